// Makes share links, and opens the one that the page was reached by.
import { setProps } from "../common/dash.js";
import { closest, element, find, findAll, setText } from "../common/dom.js";
import { ask, posting } from "./connection.js";
import { showDialog } from "./dialogs.js";
import { waitForThePlan } from "./downloads.js";
import { say } from "./messages.js";

/** @import { Place, Refusal, Shared } from "../types/messages.js" */
/** @import { App } from "./app.js" */
/** @import { Connection } from "./connection.js" */

const VIEW_CONTROLS = /** @type {const} */ (["view", "question"]);
let hasChosenView = false;

/** A view that the visitor picks while a link is loading wins over the link's. */
export function noteChoiceOfView() {
  document.addEventListener("click", ({ target }) => {
    if (closest(target, "#view")) hasChosenView = true;
  });
}

/** @param {App} app */
export async function createLink(app) {
  const { editor } = app;
  const field = element("input", {
    class: "link",
    readonly: "",
    value: "Making the link…",
    "aria-label": "Share link",
  });
  find(showDialog("share"), ".dialog-body").replaceChildren(field);
  await editor.settled();
  // In mid-storm the link holds the plan too.
  if (editor.present.settings?.record?.orders) await waitForThePlan(app, "share");
  const controls = Object.fromEntries(VIEW_CONTROLS.map((id) => [id, app.preferences[id]]));
  const place = { ...app.place, controls, zones: app.preferences["colour-zones"] };
  /** @type {Shared} */
  const shared = {
    state: editor.present,
    pinned: editor.pinned,
    place,
    name: app.desk.scenarios.name,
  };
  /** @type {{id: string} | Refusal} */
  const answer = await ask("share", posting({ ...shared, outcome: app.shown?.outcome }));
  if ("problems" in answer) {
    field.value = "";
    say("share", answer.problems);
  } else {
    field.value = new URL(`?share=${answer.id}`, location.href).href;
    field.select();
  }
}

/** @param {HTMLElement} button */
export async function copyLink(button) {
  /** @type {HTMLInputElement} */
  const field = find(document, "#share-dialog .link");
  field.select();
  try {
    await navigator.clipboard.writeText(field.value);
  } catch {
    // Only secure pages have a clipboard. Elsewhere the selected link can be copied by hand.
    return;
  }
  setText(find(button, ".button-label"), "Copied");
}

/**
 * What the page's share link holds, if it has one.
 * @param {Connection} connection
 * @returns {Promise<{link?: string, shared?: Shared, notice?: string[]}>}
 */
export async function linkInAddress(connection) {
  const id = new URLSearchParams(location.search).get("share");
  if (!id) return {};
  /** @type {Shared | Refusal | null} */
  const shared = await connection.until(`share/${encodeURIComponent(id)}`, {});
  // From here on the study is the visitor's own, and a reload must keep their edits.
  history.replaceState(null, "", location.pathname);
  return !shared || "problems" in shared ? { notice: shared?.problems } : { link: id, shared };
}

/** @param {Place} place From a link, so it may name a view that there is not. */
export function showSharedView({ controls, zones }) {
  for (const id of hasChosenView ? [] : VIEW_CONTROLS) {
    const value = controls?.[id];
    /** @type {HTMLInputElement[]} */
    const choices = findAll(document, `#${id} input`);
    if (choices.some((choice) => choice.value === value)) setProps(id, { value });
  }
  setProps("colour-zones", { checked: Boolean(zones) });
}
