/**
 * Sets properties of a Dash component, which runs the callbacks that depend on them.
 * @param {string} id
 * @param {object} properties
 */
export function setProps(id, properties) {
  window.dash_clientside.set_props(id, properties);
}
