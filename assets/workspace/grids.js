// Ties the open table to the study, the selection and the clock.
import { figure } from "../common/numbers.js";
import { timeWords } from "../common/times.js";

/** @import { Item } from "../types/feeder.js" */
/** @import { GridApi, Row, RowNode } from "../types/libraries.js" */
/** @import { App } from "./app.js" */

/**
 * A column's `context` is the kind of edit for a table that is not of lines or buses.
 * @typedef {{data: Row, colDef: {field: string, context?: string}, newValue: unknown}} CellEdit
 * @typedef {{api: GridApi, rowIndex: number | null}} Cell
 */

/**
 * The kind of edit for each column of the line and bus tables.
 * @type {Record<string, string>}
 */
const EDITS = {
  repair_hours: "damage",
  priority: "priority",
  weight: "weight",
  cv: "cv",
  chance: "chance",
  tree_exposure: "trees",
  amps: "rating",
  switch: "toggle_switch",
  crew_kind: "job_kind",
  so_far: "mark",
};
const RECOLOUR_MS = 250;

export class Grids {
  #app;
  /** @type {GridApi | null} */
  #lastSeen = null;
  #recolouring = false;
  /** A finger focuses a cell even when it only means to scroll, so its click counts instead. */
  #byTouch = false;

  /** @param {App} app */
  constructor(app) {
    this.#app = app;
    // layouts/grids.py calls these by name.
    window.dashAgGridFunctions = {
      tidyNumber,
      fixedNumber,
      choicesFrom,
      clockTime: (/** @type {unknown} */ hour) =>
        typeof hour === "number" ? timeWords(app.clock.storm, hour) : "",
      isDone: (/** @type {Row | undefined} */ row) => row?.taken?.startsWith("done"),
      stateClass: this.#stateClass.bind(this),
      gridEdit: this.#edited.bind(this),
      gridDrop: this.#dropped.bind(this),
      gridFocus: (/** @type {Cell} */ cell) => this.#byTouch || this.#focused(cell),
      gridClick: (/** @type {Cell} */ cell) => this.#byTouch && this.#focused(cell),
      gridFilled: () => this.highlight(app.stage.selected, false),
    };
    window.dashAgGridComponentFunctions = { RemoveCrew };
    app.clock.on("tick", () => this.#recolourSoon());
    addEventListener(
      "pointerdown",
      (event) => (this.#byTouch = event.pointerType === "touch"),
      true,
    );
    addEventListener("keydown", () => (this.#byTouch = false), true);
  }

  /**
   * @param {Item | null} item
   * @param {boolean} scroll
   */
  highlight(item, scroll) {
    const name = item && this.#app.stage.network?.nameOf(item);
    const row = item && this.#api?.getRowNode(`${item.kind}:${name}`);
    if (!row) {
      this.#api?.deselectAll();
      return;
    }
    row.setSelected(true);
    if (scroll && row.displayed) this.#api?.ensureNodeVisible(row, "middle");
  }

  scrollToTop() {
    const first = this.#api?.getDisplayedRowAtIndex(0);
    if (first) this.#api?.ensureNodeVisible(first, "top");
  }

  /** The rows as they are filtered and sorted, by their place in the whole table. */
  get visibleRows() {
    /** @type {number[]} */
    const rows = [];
    this.#api?.forEachNodeAfterFilterAndSort(({ data }) => rows.push(data.at));
    return rows;
  }

  get #api() {
    return this.#lastSeen?.isDestroyed() ? null : this.#lastSeen;
  }

  /**
   * @param {Row | undefined} row
   * @returns {Item | null}
   */
  #itemOf(row) {
    const { network } = this.#app.stage;
    if (!network || !row) return null;
    if (row.line !== undefined) return network.find("line", row.line);
    return row.bus === undefined ? null : network.find("bus", row.bus);
  }

  /** @param {{api: GridApi, data?: Row}} cell */
  #stateClass({ api, data }) {
    const { stage, clock } = this.#app;
    // Dash adds event listeners only after a grid's first rows, so a new grid is noticed here.
    if (api !== this.#lastSeen) setTimeout(() => this.highlight(stage.selected, true));
    this.#lastSeen = api;
    const item = this.#itemOf(data);
    return item ? `state-${stage.restoration?.stateOf(item, clock.hour)}` : "";
  }

  /** @param {CellEdit} cell */
  #edited({ data, colDef: { field, context }, newValue: value }) {
    const { editor } = this.#app;
    if (context) editor.edit({ kind: context, row: data.at, field, value }, "table");
    else if (field === "order") this.#app.moveRepair(data.line, value, "table");
    else {
      // A row of the repairs or the tickets is one job, of which a line may have several.
      const kind = data.job_id && field === "repair_hours" ? "job_hours" : EDITS[field];
      editor.edit({ kind, names: [data.line ?? data.bus], id: data.job_id, value }, "table");
    }
  }

  /** @param {{node: RowNode, overNode?: RowNode}} drag */
  #dropped({ node, overNode }) {
    if (!overNode || overNode === node) return;
    this.#app.moveRepair(node.data.line, overNode.data.order, "table");
  }

  /** @param {Cell} cell */
  #focused({ api, rowIndex }) {
    if (rowIndex === null) return;
    const row = api.getDisplayedRowAtIndex(rowIndex)?.data;
    const item = this.#itemOf(row);
    if (row?.by) this.#app.showSubject({ kind: "area", row: row.at });
    if (row?.project) this.#app.stage.pickOut(row.project - 1);
    if (row?.check) {
      this.#app.showSubject({ kind: "ticket", row: row.at });
      return;
    }
    // A switching step, or a line that is held open, is shown at its hour.
    const hour = item && (row?.hour ?? row?.from_hour);
    if (typeof hour === "number") this.#app.clock.seek(hour);
    if (item) this.#app.stage.select(item, "table");
  }

  #recolourSoon() {
    if (this.#recolouring) return;
    this.#recolouring = true;
    setTimeout(() => {
      this.#recolouring = false;
      if (this.#api?.getEditingCells().length) return;
      this.#api?.refreshCells({ columns: ["line", "bus"], force: true });
    }, RECOLOUR_MS);
  }
}

/** @param {{data: Row}} cell */
function RemoveCrew({ data }) {
  const button = {
    type: "button",
    className: "button square quiet small",
    "aria-label": `Remove ${data.crew}`,
    "data-action": "edit",
    "data-edit": "remove_crew",
    "data-name": data.crew,
  };
  const { createElement } = window.React;
  return createElement("button", button, createElement("span", { className: "icon icon-close" }));
}

/**
 * @param {string} present
 * @param {string[]} choices
 */
function choicesFrom(present, choices) {
  return { values: [...new Set([present, ...choices])] };
}

/** @param {unknown} value */
function tidyNumber(value) {
  return typeof value === "number" ? figure(value) : (value ?? "");
}

/**
 * @param {unknown} value
 * @param {number} decimals
 */
function fixedNumber(value, decimals) {
  return typeof value === "number" ? value.toFixed(decimals) : "";
}
