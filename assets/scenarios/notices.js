// Says, under the header and for as long as it is so, when work is at risk.
import { button, iconButton } from "../common/buttons.js";
import { element } from "../common/dom.js";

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
 * @param {{manage: () => void, chooseFeeder: () => void}} commands
 */
export function mountNotices(holder, scenarios, { manage, chooseFeeder }) {
  let conflict = "";
  /** The notice of a conflict lasts while the tab stays under this name. */
  let nameThen = "";
  let shown = "";

  const dismiss = () => {
    conflict = "";
    show();
  };

  const giveUp = () => {
    scenarios.stranded = null;
    show();
  };

  const show = () => {
    if (scenarios.name !== nameThen) conflict = "";
    const stranded = scenarios.stranded?.name;
    const { trouble } = scenarios.store;
    const deleted = scenarios.isDeleted && scenarios.name;
    const state = JSON.stringify([trouble, deleted, conflict, stranded]);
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
    if (stranded) {
      const words = `“${stranded}” did not open, but is still kept. If the server has lost its feeder, choose that feeder's file again.`;
      const choose = button("Choose the file", chooseFeeder);
      holder.append(notice(words, choose, iconButton("Dismiss", "close", giveUp)));
    }
    if (conflict) holder.append(notice(conflict, iconButton("Dismiss", "close", dismiss)));
  };

  scenarios.on("changed", show);
  scenarios.on("forked", (original, copy) => {
    nameThen = scenarios.name;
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
