// Keeps the open view's panel, tabs and map overlay current, and plays the plans that it offers.
"use strict";
Gridmend.Views = class {
  busy = false;
  /** The analyses that have been looked at, which a report then includes. */
  opened = new Set();
  #watchdog = 0;
  #serial = 0;
  #opening = false;
  #previews = {};
  #tables = [];
  #openedOn = null;

  constructor(app) {
    this.app = app;
  }

  get asked() {
    if (this.app.present?.deckName) return { view: "present", question: this.app.present.deckName };
    return { view: this.app.preferences.view, pinned: this.app.editor.pinned, question: this.app.preferences.question };
  }

  open() {
    const { app } = this;
    if (!app.shown) return;
    if (app.shown.preview) app.editor.ask({ kind: "draw" });
    this.#opening = this.#serial > 0 || this.asked.view !== "restore";
    app.root.classList.toggle("pinned", Boolean(app.editor.pinned));
    app.stage.setOverlay(null);
    for (const panel of app.root.querySelectorAll(".sections, .results")) panel.scrollTop = 0;
    const { view, question } = this.asked;
    this.opened.add(view === "uncertainty" ? { times: "simulate", storms: "risk" }[question] : view);
    if (this.#opening) app.jobs.outdate();
    this.refresh();
  }

  refresh(why = "refresh") {
    if (this.asked.view === "restore" && !this.#opening) return;
    this.busy = true;
    clearTimeout(this.#watchdog);
    this.#watchdog = setTimeout(() => this.refresh(why), 15000);
    this.app.send("view-request", { ...this.asked, serial: ++this.#serial, why: this.#opening ? "opening" : why, tab: this.app.preferences.dock });
  }

  receive(reply) {
    if (reply.serial !== this.#serial) return;
    const { app } = this;
    this.busy = false;
    clearTimeout(this.#watchdog);
    if ("deck" in reply) {
      if (reply.deck && app.present.deckName) app.present.receive(reply.deck);
      return app.jobs.viewShown(reply.pending);
    }
    app.root.classList.toggle("stale", Boolean(reply.stale));
    if (this.#opening) dash_clientside.set_props("dock", { value: (this.#openedOn = reply.tabs[0]) });
    if (!reply.stale) {
      [this.#previews, this.#tables] = [reply.previews, reply.tables];
      if (reply.overlay && !app.stage.overlay && !app.clock.playing && !app.shown.preview) app.clock.seek(0);
      app.stage.setOverlay(reply.overlay);
      if (!app.editor.busy) app.controls.show(reply.controls);
    }
    this.#opening = false;
    this.#reflectTab();
    app.jobs.viewShown(reply.pending);
  }

  get hasTable() {
    return this.#tables.includes(this.app.preferences.dock);
  }

  tabChanged() {
    const { dock } = this.app.preferences;
    if (["first", "second", "third", "fourth", "fifth"].includes(dock) && dock !== this.#openedOn) this.refresh("tab");
    this.#openedOn = null;
    this.#reflectTab();
  }

  #reflectTab() {
    this.app.root.querySelector(".dock").classList.toggle("has-table", this.hasTable);
  }

  pin(state) {
    this.app.editor.pin(state);
    this.app.root.classList.toggle("pinned", Boolean(state));
    this.app.jobs.outdate();
    this.refresh();
  }

  preview(name) {
    let preview = this.#previews[name];
    if (preview?.runs) {
      const run = Math.floor(Math.random() * preview.runs);
      preview = { ...preview, run, title: `${preview.title} (number ${run + 1})` };
    }
    if (preview && !this.app.root.classList.contains("stale")) this.app.editor.ask({ kind: "draw", preview, play: true });
  }

  showPreview({ preview, play }) {
    const { root, clock, stage } = this.app;
    const ended = !preview && root.classList.contains("previewing-plan");
    root.classList.toggle("previewing-plan", Boolean(preview));
    root.querySelector(".previewing span").textContent = preview?.title ?? "";
    if (ended) clock.pause();
    if (play || (ended && stage.overlay)) clock.seek(0);
    if (play && !matchMedia("(prefers-reduced-motion: reduce)").matches) clock.play();
  }
};
