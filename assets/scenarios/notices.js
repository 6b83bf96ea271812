// Says, under the header and for as long as it is so, when work is at risk.
import { element } from "../common/dom.js";
import { button, iconButton } from "./controls.js";

/** @import { Scenarios } from "./scenarios.js" */

const TROUBLES = {
  full:
    "This browser's storage is full, so your latest changes will go when this tab closes. " +
    "Delete a scenario to make room, or press Save to download the open one as a file.",
  blocked:
    "This browser blocks storage, so your scenarios will go when this tab closes or reloads. " +
    "Allow this site to keep data, or press Save to download the open one as a file.",
};

/**
 * @param {HTMLElement} holder
 * @param {Scenarios} scenarios
 * @param {() => void} manage
 */
export function mountNotices(holder, scenarios, manage) {
  let conflict = "";
  let shown = "";

  const dismiss = () => {
    conflict = "";
    show();
  };

  const show = () => {
    const { trouble } = scenarios.store;
    const deleted = scenarios.isDeleted && scenarios.name;
    const state = JSON.stringify([trouble, deleted, conflict]);
    if (state === shown) return;
    shown = state;
    holder.replaceChildren();
    if (trouble) {
      const save = { class: "button", type: "button", "data-action": "download" };
      const buttons = [element("button", { ...save, "data-what": "study" }, "Save")];
      if (trouble === "full") buttons.push(button("Scenarios", manage));
      holder.append(notice(TROUBLES[trouble], ...buttons));
    }
    if (deleted) {
      const words = `“${deleted}” was deleted in another tab. It will go when you leave it, unless you keep or edit it.`;
      const keep = button("Keep it", () => scenarios.keep());
      holder.append(notice(words, keep));
    }
    if (conflict) holder.append(notice(conflict, iconButton("Dismiss", "close", dismiss)));
  };

  scenarios.on("changed", show);
  scenarios.on("forked", (original, copy) => {
    conflict = `Another tab changed “${original}” at the same time. Both are kept: this tab's version is now “${copy}”.`;
    show();
  });
}

/**
 * @param {string} words
 * @param {...HTMLElement} buttons
 */
function notice(words, ...buttons) {
  return element("div", {}, element("p", {}, words), ...buttons);
}
