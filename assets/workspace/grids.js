// Ties the open table to the study, the selection and the clock.
"use strict";
Gridmend.Grids = class {
  static EDITS = { repair_hours: "damage", priority: "priority", weight: "weight", cv: "cv", chance: "chance", switch: "toggle_switch" };
  #api = null;
  #refresh = 0;

  constructor(app) {
    this.app = app;
    const itemOf = (row) => (row?.line ?? row?.bus) !== undefined && app.stage.network?.find(row.line === undefined ? "bus" : "line", row.line ?? row.bus);
    Object.assign(window.dashAgGridFunctions, {
      tidyNumber: (value) => (typeof value === "number" ? Gridmend.figure(value) : (value ?? "")),
      stateClass: ({ api, data }) => {
        // Dash adds event listeners only after a grid's first rows, so a new grid is noticed here.
        if (api !== this.#api) setTimeout(() => this.highlight(app.stage.selected, true));
        this.#api = api;
        const item = itemOf(data);
        return item ? `state-${app.stage.restoration.stateOf(item, app.clock.hour)}` : "";
      },
      gridEdit: ({ data, colDef, newValue }) => {
        if (colDef.context) return app.editor.edit({ kind: colDef.context, row: data.at, field: colDef.field, value: newValue }, "table");
        if (colDef.field === "order") return app.moveRepair(data.line, newValue, "table");
        const edit = { kind: Gridmend.Grids.EDITS[colDef.field], names: [data.line ?? data.bus], value: newValue };
        app.editor.edit(edit, "table");
      },
      gridDrop: ({ node, overNode }) => {
        if (overNode && overNode !== node) app.moveRepair(node.data.line, overNode.data.order, "table");
      },
      gridFocus: ({ api, rowIndex }) => {
        const item = rowIndex !== null && itemOf(api.getDisplayedRowAtIndex(rowIndex)?.data);
        if (item) app.stage.select(item, "table");
      },
      gridFilled: () => this.highlight(app.stage.selected, false),
    });
    app.clock.on("tick", () => {
      this.#refresh ||= setTimeout(() => {
        this.#refresh = 0;
        if (!this.api?.getEditingCells().length) this.api?.refreshCells({ columns: ["line", "bus"], force: true });
      }, 250);
    });
  }

  get api() {
    return this.#api?.isDestroyed() ? null : this.#api;
  }

  highlight(item, scroll) {
    const row = item && this.api?.getRowNode(`${item.kind}:${this.app.stage.network.nameOf(item)}`);
    if (!row) return this.api?.deselectAll();
    row.setSelected(true);
    if (scroll && row.displayed) this.api.ensureNodeVisible(row, "middle");
  }

  /** The rows as they are filtered and sorted, by their place in the whole table. */
  get visibleRows() {
    const rows = [];
    this.api?.forEachNodeAfterFilterAndSort(({ data }) => rows.push(data.at));
    return rows;
  }
};
window.dashAgGridFunctions ??= {};
