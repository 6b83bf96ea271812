// Sets the properties of Dash's components.

/**
 * For components that are not in the page yet, by id. Null once all are.
 * @type {Record<string, object> | null}
 */
let held = {};
/** @type {Map<string, string>} */
const shownByServer = new Map();

/**
 * It runs the callbacks that depend on these properties.
 * @param {string} id
 * @param {object} properties
 */
export function setProps(id, properties) {
  if (held && !document.getElementById(id)) held[id] = { ...held[id], ...properties };
  else window.dash_clientside.set_props(id, properties);
}

export function releaseHeldProps() {
  const waiting = held ?? {};
  held = null;
  for (const [id, properties] of Object.entries(waiting)) setProps(id, properties);
}

/**
 * Each update makes Dash look at every component, so notes that read as before are left alone.
 * @param {Record<string, {children?: unknown}>} [page] New properties, by their component's id.
 */
export function showPage(page = {}) {
  for (const [id, properties] of Object.entries(page)) {
    const { children } = properties;
    if (typeof children === "string" && shownByServer.get(id) === children) continue;
    if (typeof children === "string") shownByServer.set(id, children);
    else shownByServer.delete(id);
    setProps(id, properties);
  }
}
