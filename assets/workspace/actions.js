// What each button with a data-action does, and the keys that stand for some of them.
"use strict";
Gridmend.actions = {
  undo: (app) => app.editor.ask({ kind: "undo" }),
  redo: (app) => app.editor.ask({ kind: "redo" }),
  reset: (app) => app.editor.ask({ kind: "reset" }),
  edit: (app, { edit, name, value }, origin) => app.editor.edit({ kind: edit, names: [name], value }, origin),
  clearDamage: (app, _, origin) => app.editor.edit({ kind: "clear_damage" }, origin),
  randomStorm: (app, _, origin) => Gridmend.drawStorm(app, { kind: "random_storm", percent: app.preferences["storm-percent"] }, origin),
  thesisStorm: (app, _, origin) => Gridmend.drawStorm(app, { kind: "thesis_storm" }, origin),
  replanNow: (app, _, origin) => app.editor.edit({ kind: "replan", value: Number(app.clock.hour.toFixed(2)) }, origin),
  present: (app, { deck }) => (app.present ??= new Gridmend.Present(app)).open(deck),
  nextSlide: (app) => app.present.turn(1),
  previousSlide: (app) => app.present.turn(-1),
  share: (app) => Gridmend.createLink(app),
  copyLink: (app, _, origin, node) => Gridmend.copyLink(node),
  saveMap: (app) => Gridmend.saveMap(app),
  saveChart: (app, _, origin, node) => Gridmend.saveChart(node.closest(".chart")),
  downloadReport: (app, _, origin) => app.send("download-request", { what: "report", opened: [...app.views.opened], pinned: app.editor.pinned, origin }),
  windStorm: (app, _, origin) => Gridmend.drawStorm(app, { kind: "wind_storm" }, origin),
  place: (app, data, origin) => app.stage.placing.begin({ edit: data.edit, steps: data.steps.split("|"), buses: Boolean(data.buses), origin }),
  zoomIn: (app) => app.stage.viewport.zoomBy(1.6),
  zoomOut: (app) => app.stage.viewport.zoomBy(1 / 1.6),
  fit: (app) => app.stage.viewport.fit(),
  deselect: (app) => (app.stage.placing.asked ? app.stage.placing.end() : app.stage.select(null)),
  resizeDock: (app) => app.root.classList.toggle("tall-dock"),
  downloadTable: (app) => {
    const which = app.views.hasTable ? { what: "view-table", ...app.views.asked } : { what: "table", rows: app.grids.visibleRows };
    app.send("download-request", { ...which, table: app.preferences.dock, origin: "table" });
  },
  set: (app, { field, value }, origin) => app.editor.edit({ kind: "set", field, value: JSON.parse(value) }, origin),
  merge: (app, { settings }, origin) => app.editor.edit({ kind: "merge", settings: JSON.parse(settings) }, origin),
  repairFirst: (app, { name }, origin) => app.moveRepair(name, 1, origin),
  cancelOrResume: (app) => app.jobs.cancelOrResume(),
  preview: (app, { name }) => app.views.preview(name),
  endPreview: (app) => app.editor.ask({ kind: "draw" }),
  pin: (app) => app.views.pin(app.editor.present),
  unpin: (app) => app.views.pin(null),
  download: (app, data, origin) => app.send("download-request", { ...data, origin }),
  showDialog: (_, { dialog }) => Gridmend.showDialog(dialog),
  closeDialog: () => document.querySelector("dialog[open]")?.close(),
  showReport: (app) => Gridmend.showImportReport(app.report),
  chooseFiles: (app, data, origin) => app.files.choose(data, origin),
  toggleStreets: (app) => app.stage.tiles.toggle(),
  playOrPause: (app) => app.clock.toggle(),
  nextEvent: (app) => app.clock.step(1),
  previousEvent: (app) => app.clock.step(-1),
};

/** Asking for the same storm twice in a row moves on to the next seed. */
Gridmend.drawStorm = (app, storm, origin) => {
  const edit = { ...storm, seed: app.preferences["storm-seed"] };
  if (JSON.stringify(edit) === JSON.stringify(app.lastEdit)) {
    app.preferences["storm-seed"] = ++edit.seed;
    dash_clientside.set_props("storm-seed", { value: edit.seed });
  }
  app.editor.edit(edit, origin);
};

Gridmend.listenForActions = (app) => {
  const { actions, originOf } = Gridmend;
  document.addEventListener("click", ({ target }) => {
    const node = target.closest("[data-action]");
    if (node) actions[node.dataset.action](app, node.dataset, originOf(node), node);
  });
  document.addEventListener("change", ({ target }) => {
    const { edit, name } = target.closest("[data-edit]")?.dataset ?? {};
    if (edit) app.editor.edit({ kind: edit, names: [name], value: target.value }, originOf(target));
  });
  document.addEventListener("keydown", (event) => {
    if (event.target.closest('input:not([type="radio"], [type="checkbox"], [type="range"]), textarea, dialog')) return;
    const key = event.key.toLowerCase();
    const ownsKeys = event.target.closest("button, input, select, a, summary, .grid");
    let action = key === "escape" ? "deselect" : null;
    if (event.ctrlKey || event.metaKey) action = { z: event.shiftKey ? "redo" : "undo", y: "redo" }[key];
    else if (!ownsKeys && !event.altKey) action ??= { " ": "playOrPause", arrowright: "nextEvent", arrowleft: "previousEvent" }[key];
    if (!action) return;
    event.preventDefault();
    actions[action](app);
  });
};
