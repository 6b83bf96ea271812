// The header's button that names the open scenario, and its menu.
import { element, findAll, icon, setText } from "../common/dom.js";

/** @import { Scenarios } from "./scenarios.js" */

const MARGIN = 8;

/**
 * @param {HTMLElement} holder
 * @param {Scenarios} scenarios
 * @param {{saveAs: () => void, manage: () => void}} commands
 */
export function mountPicker(holder, scenarios, commands) {
  const label = element("span");
  const button = element(
    "button",
    { id: "scenario", class: "button", type: "button", popovertarget: "scenario-menu" },
    label,
    icon("forward"),
  );
  const menu = element("div", { id: "scenario-menu", popover: "", role: "group" });
  menu.setAttribute("aria-label", "Scenarios");
  holder.replaceChildren(button, menu);
  let listed = "";

  /** @type {(words: string, act: () => void, isOpen?: boolean) => HTMLElement} */
  const item = (words, act, isOpen = false) => {
    const attributes = { type: "button", title: words, "aria-current": isOpen };
    const made = element("button", attributes, element("span", {}, words));
    if (isOpen) made.append(icon("check"));
    made.addEventListener("click", () => {
      menu.hidePopover();
      button.focus();
      if (!isOpen) act();
    });
    return made;
  };

  const show = () => {
    const { name, current, store, examples } = scenarios;
    setText(label, name || "Opening…");
    button.title = name;
    button.setAttribute("aria-label", `Scenario: ${label.textContent}`);
    if (name) document.title = `${name} – Gridmend`;
    // Drawing it again for nothing would take the focus away.
    const list = JSON.stringify([current?.id, store.all.map((one) => [one.id, one.name])]);
    if (list === listed) return;
    listed = list;
    const own = store.all.map((one) =>
      item(one.name, () => scenarios.open(one), one.id === current?.id),
    );
    const builtIn = Object.entries(examples).map(([base, title]) =>
      item(title, () => scenarios.openExample(base)),
    );
    menu.replaceChildren(
      group("own", "Your scenarios", own),
      group("built-in", "Start from a built-in feeder", builtIn),
      element(
        "div",
        {},
        item("Save as…", commands.saveAs),
        item("Manage and compare…", commands.manage),
      ),
    );
  };
  scenarios.on("changed", show);
  show();

  menu.addEventListener("beforetoggle", () => {
    const { left, bottom } = button.getBoundingClientRect();
    menu.style.setProperty("--left", `${left + scrollX}px`);
    menu.style.top = `${bottom + scrollY + MARGIN / 2}px`;
    menu.style.maxHeight = `${innerHeight - bottom - 2 * MARGIN}px`;
  });
  holder.addEventListener("keydown", (event) => moveFocus(event, menu));
  holder.addEventListener("focusout", ({ relatedTarget }) => {
    if (relatedTarget instanceof Node && !holder.contains(relatedTarget)) menu.hidePopover();
  });
}

/**
 * @param {string} kind
 * @param {string} title
 * @param {HTMLElement[]} items
 */
function group(kind, title, items) {
  const heading = element("p", { class: "note", "aria-hidden": true }, title);
  return element("div", { class: kind, role: "group", "aria-label": title }, heading, ...items);
}

/**
 * @param {KeyboardEvent} event
 * @param {HTMLElement} menu
 */
function moveFocus(event, menu) {
  const isShown = menu.matches(":popover-open");
  // The page would take Escape for itself, and the menu would stay.
  if (event.key === "Escape" && isShown) event.stopPropagation();
  if (event.key !== "ArrowDown" && event.key !== "ArrowUp") return;
  event.preventDefault();
  if (!isShown) menu.showPopover();
  const items = findAll(menu, "button");
  const at = items.findIndex((one) => one === document.activeElement);
  const next = event.key === "ArrowDown" ? (at + 1) % items.length : Math.max(at, 0) - 1;
  items.at(next)?.focus();
}
