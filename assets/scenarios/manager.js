// The table in which scenarios are opened, renamed, duplicated, deleted and chosen for comparing.
import { button, iconButton } from "../common/buttons.js";
import { element, findAll, setText } from "../common/dom.js";
import { closeDialog } from "../workspace/dialogs.js";
import { showNewDialog } from "./dialogs.js";
import { nameForm } from "./name_form.js";

/** @import { Scenario } from "./record.js" */
/** @import { Scenarios } from "./scenarios.js" */
/** @import { Selection } from "./selection.js" */

const COLUMNS = ["Compare", "Name", "Feeder", "Changed", "Actions"];
const KEPT =
  "Scenarios are kept in this browser as you edit. Save downloads the open one as a file.";

export class Manager {
  #scenarios;
  #selection;
  #most;
  #rows = element("tbody");
  #hint = element("p", { class: "note", role: "status" });
  #compare;
  /**
   * The row that asks for a name, or whether to delete. It is kept, with what is typed in it.
   * @type {{id: string, row: HTMLElement} | null}
   */
  #asking = null;
  #listed = "";

  /**
   * @param {Scenarios} scenarios
   * @param {Selection} selection
   * @param {number} most How many the site compares at once.
   * @param {() => void} compare
   */
  constructor(scenarios, selection, most, compare) {
    this.#scenarios = scenarios;
    this.#selection = selection;
    this.#most = most;
    this.#compare = button("Compare", compare, "primary");
    scenarios.on("changed", () => {
      if (this.#rows.isConnected) this.#draw();
    });
  }

  show() {
    this.#asking = null;
    this.#draw();
    const headings = COLUMNS.map((words) => element("th", {}, element("span", {}, words)));
    const head = element("thead", {}, element("tr", {}, ...headings));
    const dialog = showNewDialog(
      "scenarios",
      "Scenarios",
      element("p", { class: "note" }, KEPT),
      element("div", { class: "scenario-list" }, element("table", {}, head, this.#rows)),
      element("footer", {}, this.#hint, this.#compare),
    );
    dialog.addEventListener("keydown", (event) => {
      if (event.key !== "Escape" || !this.#asking) return;
      event.preventDefault();
      this.#endAsking();
    });
  }

  #draw() {
    const chosen = this.#selection.chosen.map(({ id }) => id);
    this.#drawFooter(chosen.length);
    this.#drawRows(chosen);
  }

  /** @param {number} ticked */
  #drawFooter(ticked) {
    const isTooMany = ticked > this.#most;
    this.#compare.disabled = ticked < 2 || isTooMany;
    let hint = `${ticked} scenarios are ticked.`;
    if (ticked < 2) hint = "Tick two or more to see them side by side.";
    if (isTooMany) hint = `This site compares at most ${this.#most} at once.`;
    setText(this.#hint, hint);
  }

  /**
   * Rows are made again only if they would differ, and the focus stays on the same control.
   * @param {string[]} chosen The ids of those that are ticked.
   */
  #drawRows(chosen) {
    const { store, current } = this.#scenarios;
    const facts = store.all.map(({ id, name, feeder, changed }) => [id, name, feeder, changed]);
    const listed = JSON.stringify([facts, current?.id, this.#asking?.id]);
    if (listed === this.#listed) return;
    this.#listed = listed;
    const focused = document.activeElement;
    const rows = store.all.map((scenario) =>
      scenario.id === this.#asking?.id
        ? this.#asking.row
        : this.#row(scenario, chosen.includes(scenario.id)),
    );
    const hadFocus = this.#rows.contains(focused);
    this.#rows.replaceChildren(...rows);
    if (!hadFocus || !(focused instanceof HTMLElement)) return;
    if (focused.isConnected) focused.focus();
    else this.#focus(focused.closest("tr")?.dataset.id, focused.dataset.part);
  }

  /**
   * @param {Scenario} scenario
   * @param {boolean} isChosen
   */
  #row(scenario, isChosen) {
    const { id, name, feeder, changed } = scenario;
    const isOpen = id === this.#scenarios.current?.id;
    const tick = element("input", { type: "checkbox", "aria-label": `Compare ${name}` });
    tick.checked = isChosen;
    tick.addEventListener("change", () => this.#selection.set(id, tick.checked));
    const parts = {
      tick,
      open: button(name, () => this.#open(scenario), "name"),
      rename: iconButton(`Rename ${name}`, "rename", () => this.#askName(scenario)),
      duplicate: iconButton(`Duplicate ${name}`, "copy", () => this.#duplicate(id)),
      remove: iconButton(`Delete ${name}`, "bin", () => this.#askToDelete(scenario)),
    };
    for (const [part, control] of Object.entries(parts)) control.dataset.part = part;
    const when = new Date(changed).toLocaleString("en-GB", {
      day: "numeric",
      month: "short",
      hour: "2-digit",
      minute: "2-digit",
    });
    return element(
      "tr",
      { "data-id": id, "aria-current": isOpen },
      element("td", {}, element("label", {}, tick)),
      element("td", {}, parts.open, isOpen ? element("small", {}, "open") : ""),
      element("td", {}, feeder),
      element("td", {}, when),
      element("td", {}, parts.rename, parts.duplicate, parts.remove),
    );
  }

  /** @param {Scenario} scenario */
  #open(scenario) {
    closeDialog();
    if (scenario.id !== this.#scenarios.current?.id) this.#scenarios.open(scenario);
  }

  /** @param {string} id */
  #duplicate(id) {
    this.#focus(this.#scenarios.duplicate(id)?.id, "rename");
  }

  /** @param {Scenario} scenario */
  #askName({ id, name }) {
    const form = nameForm({
      name,
      verb: "Rename",
      objection: (typed) => this.#scenarios.objection(typed, id),
      accept: (typed) => {
        this.#scenarios.rename(id, typed);
        this.#endAsking();
      },
      cancel: () => this.#endAsking(),
    });
    this.#ask(id, "rename", form);
    form.querySelector("input")?.focus();
  }

  /** @param {Scenario} scenario */
  #askToDelete({ id, name }) {
    const cancel = button("Cancel", () => this.#endAsking());
    const remove = () => {
      this.#scenarios.remove(id);
      this.#endAsking();
    };
    const words = `Delete “${name}”? This cannot be undone.`;
    const question = element("div", { class: "question", role: "group", "aria-label": words });
    question.append(element("span", {}, words), button("Delete", remove, "danger"), cancel);
    this.#ask(id, "remove", question);
    cancel.focus();
  }

  /**
   * @param {string} id
   * @param {string} part The control that gets the focus back.
   * @param {HTMLElement} content
   */
  #ask(id, part, content) {
    const cell = element("td", { colspan: COLUMNS.length }, content);
    this.#asking = { id, row: element("tr", { class: "asking", "data-part": part }, cell) };
    this.#draw();
  }

  #endAsking() {
    const asked = this.#asking;
    this.#asking = null;
    this.#draw();
    this.#focus(asked?.id, asked?.row.dataset.part);
  }

  /**
   * If the row has gone, the focus goes to the first.
   * @param {string | undefined} id
   * @param {string | undefined} part
   */
  #focus(id, part) {
    const controls = findAll(this.#rows, "input, button");
    const wanted = controls.find(
      (control) => control.dataset.part === part && control.closest("tr")?.dataset.id === id,
    );
    (wanted ?? controls.at(0))?.focus();
  }
}
