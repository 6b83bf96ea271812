// Keeps the open view's panel, tabs and map overlay current, and plays the plans that it offers.
import { setProps } from "../common/dash.js";
import { find, findAll } from "../common/dom.js";

/** @import { PanelReply, Preview, Study, Task } from "../types/messages.js" */
/** @import { Refusal, ViewContent, ViewReply } from "../types/messages.js" */
/** @import { App } from "./app.js" */

/** The dock's tabs whose content the open view supplies. */
const VIEW_TABS = ["first", "second", "third", "fourth", "fifth"];
/** @type {Record<string, string>} */
const UNCERTAINTY_ANALYSES = { times: "simulate", storms: "risk" };

export class Views {
  busy = false;
  /**
   * The analyses that have been looked at, which a report then includes.
   * @type {Set<string>}
   */
  opened = new Set();
  #app;
  #hasAsked = false;
  #opening = false;
  /** @type {Record<string, Preview | undefined>} */
  #previews = {};
  /** @type {string[]} */
  #tables = [];
  /**
   * The tab whose content came with the view, and so need not be asked for.
   * @type {string | null}
   */
  #openedOn = null;

  /** @param {App} app */
  constructor(app) {
    this.#app = app;
  }

  /** @returns {{view: string, question: string, pinned?: Study | null, scenarios?: object[]}} */
  get asked() {
    const { present, preferences, editor, desk } = this.#app;
    if (present?.deckName) return { view: "present", question: present.deckName };
    const { view, question } = preferences;
    const scenarios = view === "compare" ? desk.selection.compared : [];
    return { view, question, pinned: editor.pinned, scenarios };
  }

  /** @returns {boolean} */
  get hasTable() {
    return this.#tables.includes(this.#app.preferences.dock);
  }

  open() {
    const { shown, editor, root, stage, jobs } = this.#app;
    if (!shown) return;
    const { view, question } = this.asked;
    if (shown.preview) editor.ask({ kind: "draw" });
    // The page is served with the Restore view in place.
    this.#opening = this.#hasAsked || view !== "restore";
    stage.setOverlay(null);
    for (const panel of findAll(root, ".sections, .results")) panel.scrollTop = 0;
    this.opened.add(view === "uncertainty" ? UNCERTAINTY_ANALYSES[question] : view);
    if (this.#opening) jobs.outdate();
    // On a phone the results lie under the map, where a new view would seem to have changed nothing.
    if (view !== "restore" && matchMedia("(max-width: 680px)").matches)
      find(root, ".results").scrollIntoView();
    this.refresh();
  }

  /** @param {"refresh" | "tab"} why */
  async refresh(why = "refresh") {
    if (this.asked.view === "restore" && !this.#opening) return;
    const app = this.#app;
    this.busy = true;
    this.#hasAsked = true;
    if (!app.late.isMounted) await app.late.mount();
    /** @type {ViewReply | Refusal | null} */
    const reply = await app.ask("view", {
      ...this.asked,
      why: this.#opening ? "opening" : why,
      tab: app.preferences.dock,
      // A result that comes while a cell is being typed in must not take the cell away.
      isTyping: Boolean(document.querySelector("#view-tab .ag-cell-inline-editing")),
    });
    if (!reply) return;
    this.busy = false;
    if ("problems" in reply) {
      app.jobs.viewShown(false);
      return;
    }
    if (!("deck" in reply)) this.#showPanel(reply);
    else if (reply.deck && app.present?.deckName) app.present.receive(reply.deck);
    app.jobs.viewShown(reply.pending);
  }

  tabChanged() {
    const { dock } = this.#app.preferences;
    if (VIEW_TABS.includes(dock) && dock !== this.#openedOn) this.refresh("tab");
    this.#openedOn = null;
    this.#reflectTab();
  }

  /** @param {Study | null} study */
  pin(study) {
    const { editor, jobs } = this.#app;
    editor.pin(study);
    jobs.outdate();
    this.refresh();
  }

  /** @param {string} name */
  preview(name) {
    const { editor, root } = this.#app;
    let preview = this.#previews[name];
    if (!preview || root.classList.contains("stale")) return;
    if (preview.runs) {
      const run = Math.floor(Math.random() * preview.runs);
      preview = { ...preview, run, title: `${preview.title} (number ${run + 1})` };
    }
    editor.ask({ kind: "draw", preview, play: true });
  }

  /** @param {Task} task The one that has just been drawn. */
  showPreview({ preview, play }) {
    const { root, clock, stage } = this.#app;
    const ended = !preview && root.classList.contains("previewing-plan");
    root.classList.toggle("previewing-plan", Boolean(preview));
    find(root, ".previewing span").textContent = preview?.title ?? "";
    if (ended) clock.pause();
    if (play || (ended && stage.overlay)) clock.seek(0);
    if (play && !matchMedia("(prefers-reduced-motion: reduce)").matches) clock.play();
  }

  /** @param {PanelReply} reply */
  #showPanel(reply) {
    this.#app.root.classList.toggle("stale", "stale" in reply);
    if (this.#opening) {
      this.#openedOn = reply.tabs[0];
      setProps("dock", { value: this.#openedOn });
    }
    if (!("stale" in reply)) this.#showContent(reply);
    this.#opening = false;
    this.#reflectTab();
  }

  /** @param {ViewContent} content */
  #showContent({ previews, tables, overlay, controls }) {
    const app = this.#app;
    this.#previews = previews;
    this.#tables = tables;
    // An overlay shows only at hour 0.
    const isNewOverlay = overlay && !app.stage.overlay;
    if (isNewOverlay && !app.clock.playing && !app.shown?.preview) app.clock.seek(0);
    app.stage.setOverlay(overlay);
    if (!app.editor.busy) app.controls.show(controls);
  }

  #reflectTab() {
    find(this.#app.root, ".dock").classList.toggle("has-table", this.hasTable);
  }
}
