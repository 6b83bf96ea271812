// The dialog that saves a scenario under a new name, and the frame of the one that lists them all.
import { iconButton } from "../common/buttons.js";
import { element, find } from "../common/dom.js";
import { closeDialog, showDialog } from "../workspace/dialogs.js";
import { nameForm } from "./name_form.js";
import { distinct, withRemark } from "./names.js";

/** @import { Scenarios } from "./scenarios.js" */

/**
 * Shows a dialog that is made now, and is gone once it closes.
 * @param {string} name
 * @param {string} title
 * @param {...Node} content
 */
export function showNewDialog(name, title, ...content) {
  const close = iconButton("Close", "close", closeDialog);
  const header = element("header", {}, element("h2", {}, title), close);
  const slot = element("div", { class: "message", role: "alert", "data-slot": name });
  const attributes = { id: `${name}-dialog`, "aria-label": title };
  const dialog = element("dialog", attributes, element("div", {}, header, ...content, slot));
  dialog.addEventListener("close", () => dialog.remove());
  document.body.prepend(dialog);
  return showDialog(name);
}

/** @param {Scenarios} scenarios */
export function askToSaveAs(scenarios) {
  const form = nameForm({
    name: distinct(withRemark(scenarios.name, "copy"), scenarios.store.names()),
    verb: "Save as",
    objection: (name) => scenarios.objection(name),
    accept(name) {
      scenarios.saveAs(name);
      closeDialog();
    },
    cancel: closeDialog,
  });
  const words = `You carry on under the new name, and “${scenarios.name}” stays as it is now.`;
  showNewDialog("save-as", "Save as a new scenario", form, element("p", { class: "note" }, words));
  find(form, "input").focus();
}
