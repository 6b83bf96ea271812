// Has the server write a file, and saves it.
import { element } from "../common/dom.js";
import { posting } from "./connection.js";
import { clearMessages, say } from "./messages.js";

/** @import { Refusal } from "../types/messages.js" */
/** @import { App } from "./app.js" */

const KEEP_MS = 60000;

/**
 * @param {App} app
 * @param {{origin: string, [detail: string]: unknown}} request As callbacks/downloads.py takes it.
 */
export async function download(app, request) {
  const { connection, root } = app;
  if (!app.shown) return;
  root.classList.add("downloading");
  await (needsThePlan(app, request.what)
    ? waitForThePlan(app, request.origin)
    : app.editor.settled());
  const asked = posting({ ...request, shown: app.shown, mark: Math.random() });
  /** @type {{name: string, base64: string} | Refusal | null} */
  const file = await connection.until("ask/download", asked);
  root.classList.remove("downloading");
  if (!file) return;
  if ("problems" in file) {
    say(request.origin, file.problems);
    return;
  }
  const text = atob(file.base64);
  const bytes = new Uint8Array(text.length).map((_, at) => text.charCodeAt(at));
  saveBlob(new Blob([bytes], { type: "application/octet-stream" }), file.name);
}

/**
 * Gives out the plan once it is final, and then saves the file that is asked for, if any is.
 * @param {App} app
 * @param {{origin: string, [detail: string]: unknown}} request
 */
export async function giveOut(app, request) {
  const { editor } = app;
  await waitForThePlan(app, request.origin);
  editor.edit({ kind: "give_out" }, request.origin);
  await editor.settled();
  if (request.what && editor.present.settings?.record?.kept) await download(app, request);
}

/**
 * A study file holds a plan only in mid-storm.
 * @param {App} app
 * @param {unknown} what
 */
function needsThePlan({ editor }, what) {
  return (
    what === "export" || (what === "study" && Boolean(editor.present.settings?.record?.orders))
  );
}

/**
 * @param {App} app
 * @param {string} origin The message slot that says so.
 */
export async function waitForThePlan(app, origin) {
  await app.editor.settled();
  if (!app.jobs.isPlanning) return;
  say(origin, ["Waiting for the search and its check…"]);
  await app.planned();
  clearMessages();
}

/**
 * @param {Blob} blob
 * @param {string} name
 */
export function saveBlob(blob, name) {
  const href = URL.createObjectURL(blob);
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEEP_MS);
}
