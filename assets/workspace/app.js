// Joins the editor, the map, the clock and the tables, and takes the events that Dash forwards.
"use strict";
Gridmend.App = class {
  clock = new Gridmend.Clock();
  storage = Gridmend.storage;
  editor = new Gridmend.Editor((data) => dash_clientside.set_props("request", { data }), Gridmend.storage);
  controls = new Gridmend.Controls();
  /** The values of the controls that are not part of the study, by id. */
  preferences = {};

  start() {
    if (!Gridmend.Viewport.isReady(document.getElementById("map"))) return requestAnimationFrame(() => this.start());
    const { editor, clock } = this;
    const { say } = Gridmend;
    this.root = document.getElementById("app");
    this.stage = new Gridmend.Stage(this.root.querySelector(".stage"), this);
    this.jobs = new Gridmend.Jobs({
      isWaiting: () => editor.busy || this.views.busy,
      start: (token) => this.send("job-request", { token, ...this.views.asked }),
      cancel: (token) => dash_clientside.set_props("job-cancel", { data: token }),
      fetchPlan: () => editor.ask({ kind: "draw", preview: this.shown.preview }),
      fetchView: () => this.views.refresh(),
    });
    Gridmend.mountJobBar(this.root.querySelector(".job"), this.jobs);
    this.jobs.on("state", (state, words) => state === "stopped" && this.present?.say(words));
    this.views = new Gridmend.Views(this);
    this.files = new Gridmend.Files(this);
    this.grids = new Gridmend.Grids(this);
    this.cursors = new Gridmend.ChartCursors(this.root, clock);
    Gridmend.listenForActions(this);

    this.cursors.on("line", (index) => this.stage.select({ kind: "line", index }, "timeline"));
    this.stage.on("select", (item, from) => {
      this.grids.highlight(item, from !== "table");
      this.#explainSelection();
    });
    editor.on("accepted", (...details) => this.#show(...details));
    editor.on("refused", (problems, task) => {
      say(task.origin, problems);
      this.jobs.review();
      if (task.kind === "open" && this.shownControls) this.controls.show(this.shownControls);
    });
    editor.on("silent", () => say("map", [Gridmend.SILENT]));
    editor.on("unkept", () => say("map", ["This browser has no room to keep the study, so a reload would lose your edits."]));
    editor.on("status", () => {
      this.root.dataset.busy = editor.busy;
      this.root.querySelector('[data-action="undo"]').disabled = !editor.past.length;
      this.root.querySelector('[data-action="redo"]').disabled = !editor.future.length;
    });
    new MutationObserver(() => this.stage.recolour()).observe(document.documentElement, { attributeFilter: ["data-mantine-color-scheme"] });
    addEventListener("pagehide", () => Gridmend.storage.write("place", this.place));
    this.#reflectPreferences();
    Gridmend.taskInAddress().then((arrival) => editor.start(arrival));
  }

  /** Where the user is in the storm and on the map. */
  get place() {
    return { base: this.editor.present.base, hour: this.clock.hour, box: this.stage.viewport.chosenBox };
  }

  /** Asks a server callback about the study on the screen. */
  send(store, request) {
    if (this.shown) dash_clientside.set_props(store, { data: { ...request, shown: this.shown, asked: Date.now() } });
  }

  /** Moves a line's repair to this place in the order on the screen, counted from 1. */
  moveRepair(name, place, origin) {
    const { network, restoration } = this.stage;
    const order = restoration.scene.repairs.line.map((line) => network.lines.name[line]);
    this.editor.edit({ kind: "move", name, order, value: place }, origin);
  }

  setPreferences(values) {
    const changed = (id) => values[id] !== this.preferences[id];
    const [retint, refill, switched] = [changed("colour-zones"), changed("dock"), changed("view") || changed("question")];
    this.preferences = values;
    if (!this.stage) return;
    this.#reflectPreferences();
    if (retint) this.stage.retint();
    if (refill) this.#fillTable();
    if (refill) this.views.tabChanged();
    if (switched) this.views.open();
    if (switched && this.stage.selected) this.#explainSelection();
  }

  #reflectPreferences() {
    Object.assign(this.root.dataset, { tool: this.preferences.tool, dock: this.preferences.dock, view: this.preferences.view, question: this.preferences.question });
  }

  #show(reply, task, before) {
    const { stage, clock } = this;
    const first = !this.shown;
    reply.controls.feeder = { value: reply.state.base, data: this.#feeders(reply.examples) };
    this.report = reply.report;
    this.root.dataset.threat = reply.state.settings.hardening.threat;
    [this.shown, this.shownControls] = [reply.shown, reply.controls];
    if (task.kind !== "draw") this.lastEdit = task.edit;
    if (!task.fallback && task.kind !== "draw") Gridmend.clearMessages();
    if (reply.network) {
      clock.pause();
      const box = before.base === reply.state.base && stage.viewport.chosenBox;
      stage.setNetwork(reply.network);
      if (box) stage.viewport.show(box, 0);
    }
    // New damage is best seen before any of it has been repaired.
    const damageOf = ({ settings }) => JSON.stringify(Object.keys(settings?.damage ?? {}));
    if (reply.network || (!clock.playing && damageOf(before) !== damageOf(reply.state))) clock.hour = reply.scene.now ?? 0;
    if (task.edit?.kind === "replan") clock.hour = reply.scene.now;
    const { closing, depot, now } = reply.scene;
    for (const [name, on] of [["back-fed", closing.length], ["driving", depot], ["replanning", now !== null]]) this.root.classList.toggle(name, Boolean(on));
    stage.setScene(reply.scene);
    if (task.shared) this.editor.pin(task.shared.pinned);
    if (task.shared) Gridmend.showSharedView(task.shared.place);
    if (task.notice) Gridmend.say("map", task.notice);
    if (first || task.shared) this.#returnTo(task.shared?.place ?? Gridmend.storage.read("place"));
    this.views.showPreview(task);
    if (first) this.views.open();
    if (!first && task.kind !== "draw") this.views.refresh();
    this.jobs.planShown(reply.pending, !first && task.kind !== "draw");
    // A control keeps what the user has typed since.
    if (!this.editor.busy) this.controls.show(reply.controls);
    if (stage.selected) this.#explainSelection();
    this.#fillTable();
    if (task.report) Gridmend.showImportReport(task.report);
    this.root.dataset.plans = Number(this.root.dataset.plans ?? 0) + 1;
  }

  /** The built-in feeders, then the user's own. Namesakes are numbered. */
  #feeders(examples) {
    const uses = new Map();
    return Object.entries({ ...examples, ...this.editor.titles }).map(([value, title]) => {
      uses.set(title, (uses.get(title) ?? 0) + 1);
      return { value, label: uses.get(title) > 1 ? `${title} (${uses.get(title)})` : title };
    });
  }

  #returnTo(place) {
    if (place?.base !== this.shown.base) return;
    this.clock.seek(place.hour < this.clock.horizon ? place.hour : 0);
    if (place.box) this.stage.viewport.show(place.box, 0);
  }

  #fillTable() {
    if (["repairs", "lines", "buses", "switching", "tree"].includes(this.preferences.dock)) this.send("table-request", { table: this.preferences.dock });
  }

  #explainSelection() {
    const { selected, network, restoration } = this.stage;
    const repair = selected?.kind === "line" ? restoration.repairOf[selected.index] : -1;
    const { crew, start, finish } = restoration.scene.repairs;
    this.cursors.outline(repair < 0 ? null : { crew: crew[repair], start: start[repair], finish: finish[repair] });
    if (selected) this.send("selection", { kind: selected.kind, name: network.nameOf(selected), view: this.preferences.view });
    else dash_clientside.set_props("selection", { data: null });
  }
};

Gridmend.watchRequests((words) => Gridmend.app?.stage && Gridmend.say("map", [words]));
window.dash_clientside ??= {};
window.dash_clientside.gridmend = {
  preferences() {
    const { inputs_list: inputs } = dash_clientside.callback_context;
    const starting = !Gridmend.app;
    Gridmend.app ??= new Gridmend.App();
    Gridmend.app.setPreferences(Object.fromEntries(inputs.map(({ id, value }) => [id, value])));
    if (starting) Gridmend.app.start();
  },

  reply(reply) {
    Gridmend.app.editor.receive(reply);
  },

  view(reply) {
    Gridmend.app.views.receive(reply);
  },

  job(status) {
    if (status) Gridmend.app.jobs.receive(status);
  },

  treeTap({ line }) {
    if (line !== undefined) Gridmend.app.stage.select({ kind: "line", index: line }, "tree");
  },

  notice({ origin, problems }) {
    Gridmend.say(origin, problems);
  },

  feeder(base) {
    const { controls, editor } = Gridmend.app;
    if (controls.isNew("feeder", base)) editor.ask({ kind: "open", base });
  },

  setting() {
    const { controls, editor } = Gridmend.app;
    for (const { prop_id: property, value } of dash_clientside.callback_context.triggered) {
      const [id] = property.split(".");
      const node = document.getElementById(id);
      // An empty field is on its way to another value, unless it may stay empty.
      if (!controls.isNew(id, value) || (value === "" && !node?.closest("[data-optional]"))) continue;
      editor.edit({ kind: "set", field: id.replace(/^\w+-/, ""), value }, Gridmend.originOf(node));
    }
  },
};
