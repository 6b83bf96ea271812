// Has the server write a file, and saves it.
import { element } from "../common/dom.js";
import { posting } from "./connection.js";
import { say } from "./messages.js";

/** @import { Refusal } from "../types/messages.js" */
/** @import { App } from "./app.js" */

const KEEP_MS = 60000;

/**
 * @param {App} app
 * @param {{origin: string, [detail: string]: unknown}} request As callbacks/downloads.py takes it.
 */
export async function download({ connection, shown, root }, request) {
  if (!shown) return;
  root.classList.add("downloading");
  const asked = posting({ ...request, shown, mark: Math.random() });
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
 * @param {Blob} blob
 * @param {string} name
 */
export function saveBlob(blob, name) {
  const href = URL.createObjectURL(blob);
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEEP_MS);
}
