/**
 * Sets properties of a Dash component, which runs the callbacks that depend on them.
 * @param {string} id
 * @param {object} properties
 */
export function setProps(id, properties) {
  window.dash_clientside.set_props(id, properties);
}

/** @param {Record<string, object>} [page] New properties, by the id of their component. */
export function showPage(page = {}) {
  for (const [id, properties] of Object.entries(page)) setProps(id, properties);
}
