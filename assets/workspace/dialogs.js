// Opens and closes the page's dialogs, one at a time.
import { find, findAll } from "../common/dom.js";

export function closeDialog() {
  /** @type {HTMLDialogElement[]} */
  const [open] = findAll(document, "dialog[open]");
  open?.close();
}

/** @param {string} name */
export function showDialog(name) {
  closeDialog();
  /** @type {HTMLDialogElement} */
  const dialog = find(document, `#${name}-dialog`);
  // A click on the backdrop has the dialog itself as its target.
  dialog.onclick = ({ target }) => {
    if (target === dialog) dialog.close();
  };
  find(dialog, "[data-slot]").replaceChildren();
  dialog.showModal();
  return dialog;
}
