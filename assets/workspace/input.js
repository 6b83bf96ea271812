// Turns clicks, changed fields and keys into actions and edits.
import { closest, findAll } from "../common/dom.js";
import { ACTIONS } from "./actions.js";
import { originOf } from "./messages.js";

/** @import { App } from "./app.js" */

const TAKES_ALL_KEYS =
  'input:not([type="radio"], [type="checkbox"], [type="range"]), textarea, dialog';
const TAKES_PLAYBACK_KEYS = "button, input, select, a, summary, .grid";
/** @type {Record<string, string | undefined>} */
const PLAYBACK_KEYS = { " ": "playOrPause", arrowright: "nextEvent", arrowleft: "previousEvent" };

/** @param {App} app */
export function listenForInput(app) {
  /** @type {(action: string, node: HTMLElement) => Promise<void>} */
  const act = async (action, node) => {
    const isAtHand = closest(node, ".stage") || node === app.root;
    if (!isAtHand && !app.late.isMounted) await app.late.mount();
    const data = /** @type {Record<string, string>} */ (node.dataset);
    ACTIONS[action](app, { node, data, origin: originOf(node) });
  };
  document.addEventListener("click", ({ target }) => {
    const button = closest(target, "[data-action]");
    if (button?.dataset.action) act(button.dataset.action, button);
  });
  document.addEventListener("change", ({ target }) => {
    const { edit, name, job } = closest(target, "[data-edit]")?.dataset ?? {};
    const { value } = /** @type {HTMLInputElement} */ (target);
    if (edit) app.editor.edit({ kind: edit, names: [name], value, job }, originOf(target));
  });
  document.addEventListener("submit", (event) => {
    const form = /** @type {HTMLFormElement} */ (event.target);
    if (!form.dataset.form) return;
    event.preventDefault();
    const fields = Object.fromEntries(new FormData(form));
    app.editor.edit({ ...form.dataset, ...fields, kind: form.dataset.form }, originOf(form));
    // It folds away, so that a second press does not do the same again.
    form.closest("details")?.removeAttribute("open");
  });
  // One question of the sidebar is open at a time, so that the others' answers stay in sight.
  document.addEventListener("click", ({ target }) => {
    const own = closest(target, ".topic > summary")?.parentElement;
    for (const other of own ? findAll(app.root, ".topic[open]") : []) {
      if (other !== own) other.removeAttribute("open");
    }
  });
  document.addEventListener("keydown", (event) => {
    const action = actionOfKey(event);
    if (!action) return;
    event.preventDefault();
    act(action, app.root);
  });
}

/** @param {KeyboardEvent} event */
function actionOfKey(event) {
  if (closest(event.target, TAKES_ALL_KEYS)) return undefined;
  const key = event.key.toLowerCase();
  if (event.ctrlKey || event.metaKey)
    return { z: event.shiftKey ? "redo" : "undo", y: "redo" }[key];
  if (key === "escape") return "deselect";
  if (event.altKey || closest(event.target, TAKES_PLAYBACK_KEYS)) return undefined;
  return PLAYBACK_KEYS[key];
}
