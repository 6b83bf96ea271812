// Joins the editor, the jobs, the map, the clock and the tables.
import { button } from "../common/buttons.js";
import { setProps, showPage } from "../common/dash.js";
import { find } from "../common/dom.js";
import { BrowserStorage } from "../common/storage.js";
import { ChartCursors } from "../playback/chart_cursor.js";
import { Clock } from "../playback/clock.js";
import { Desk } from "../scenarios/desk.js";
import { Colouring } from "./colouring.js";
import { Connection, pause } from "./connection.js";
import { Controls } from "./controls.js";
import { Editor } from "./editor.js";
import { Files, showImportReport } from "./files.js";
import { Grids } from "./grids.js";
import { listenForInput } from "./input.js";
import { mountJobBar } from "./job_bar.js";
import { JobLink } from "./job_link.js";
import { Jobs } from "./jobs.js";
import { LateParts } from "./late_parts.js";
import { clearMessages, say, sayTrouble } from "./messages.js";
import { linkInAddress, showSharedView } from "./sharing.js";
import { Stage } from "./stage.js";
import { Views } from "./views.js";

/** @import { Box } from "../types/feeder.js" */
/** @import { Present } from "../present/present.js" */
/** @import { ControlProperties, Edit, EditRequest, ImportReport, Place } from "../types/messages.js" */
/** @import { Preferences, Refusal, Reply, Shown, Study, Task } from "../types/messages.js" */

/** @typedef {{kind: "area" | "ticket", row: number}} Subject `row` is in its table. */

/** The dock's tabs that callbacks/tables.py fills. */
const TABLE_TABS = [
  "repairs",
  "lines",
  "buses",
  "tickets",
  "crews",
  "estimates",
  "areas",
  "switching",
  "held",
  "tree",
  "review",
];
/** The first screen has the browser to itself for this long. */
const FIRST_SCREEN_MS = 250;
const WAIT_MS = 50;

export class App {
  root = find(document, "#app");
  storage = new BrowserStorage(window);
  clock = new Clock();
  connection = new Connection((route, options) => fetch(route, options));
  /** @type {LateParts} */
  late = new LateParts(this.connection, () => "storm-seed" in this.preferences);
  editor = new Editor((request) => this.#edit(request));
  controls = new Controls();
  /** @type {Present | null} */
  present = null;
  /**
   * The study and plan on the screen.
   * @type {Shown | null}
   */
  shown = null;
  /** @type {ImportReport | null} */
  report = null;
  /** @type {Edit | undefined} */
  lastEdit;
  #jobLink = new JobLink(this.connection, (status) => this.jobs.receive(status));
  /** @type {Colouring} */
  #colouring = new Colouring(this);
  /** @type {Subject | null} */
  #subject = null;
  #cursors = new ChartCursors(this.root, this.clock);

  /** @param {Preferences} preferences */
  constructor(preferences) {
    this.preferences = preferences;
    /** @type {Stage} */
    this.stage = new Stage(find(this.root, ".stage"), this);
    /** @type {Views} */
    this.views = new Views(this);
    /** @type {Files} */
    this.files = new Files(this);
    /** @type {Desk} */
    this.desk = new Desk(this);
    /** @type {Grids} */
    this.grids = new Grids(this);
    /** @type {Jobs} */
    this.jobs = new Jobs({
      isWaiting: () => this.editor.busy || this.views.busy,
      start: (token) => this.#jobLink.start(token, { ...this.views.asked, shown: this.shown }),
      cancel: () => this.#jobLink.cancel(),
      fetchPlan: () => this.editor.ask({ kind: "draw", preview: this.shown?.preview }),
      fetchView: () => this.views.refresh(),
    });
  }

  async start() {
    listenForInput(this);
    this.connection.on("trouble", sayTrouble);
    mountJobBar(find(this.root, ".job"), this.jobs);
    this.jobs.on("state", (state, words) => {
      if (state === "stopped") this.present?.say(words);
    });
    this.#cursors.on("line", (index) => this.stage.select({ kind: "line", index }, "timeline"));
    this.stage.on("select", (item, from) => {
      this.#subject = null;
      this.grids.highlight(item, from !== "table");
      this.#explainSelection();
    });
    this.#followEditor();
    const theme = new MutationObserver(() => this.stage.recolour());
    theme.observe(document.documentElement, { attributeFilter: ["data-mantine-color-scheme"] });
    addEventListener("pagehide", () => this.storage.write("place", this.place));
    addEventListener("pagehide", () => this.jobs.outdate());
    addEventListener("pageshow", () => this.jobs.review());
    this.#reflectPreferences();
    this.desk.scenarios.start(await linkInAddress(this.connection));
  }

  /** @returns {Place} */
  get place() {
    const box = this.stage.viewport.chosenBox;
    return { base: this.editor.present.base, hour: this.clock.hour, box };
  }

  /**
   * Asks about the study on the screen, and shows the answer's part of the page or its problems.
   * @template Answer
   * @param {string} kind
   * @param {object} request
   * @returns {Promise<Answer | Refusal | null>} Null if a newer question of its kind overtook it.
   */
  async ask(kind, request) {
    if (!this.shown) return null;
    // The server hands a repeated request its earlier answer, so each new one is marked.
    const asked = { ...request, shown: this.shown, mark: Math.random() };
    /** @type {(Answer & {page?: ControlProperties}) | Refusal | null} */
    const answer = await this.connection.latest(kind, asked);
    if (answer && "problems" in answer) say("map", answer.problems);
    else showPage(answer?.page);
    return answer;
  }

  /** Resolves once every edit has been answered, and the search and its check have ended or been stopped. */
  async planned() {
    while (this.editor.busy || this.jobs.isPlanning) await pause(WAIT_MS);
  }

  /** @param {EditRequest} request */
  async #edit(request) {
    /** @type {Reply | Refusal | null} */
    const reply = await this.connection.latest("edit", { ...request, mark: Math.random() });
    if (!reply) return;
    if ("page" in reply) showPage(reply.page);
    this.editor.receive({ ...reply, serial: request.serial });
  }

  /**
   * Moves a line's repair within the order on the screen.
   * @param {string | undefined} name
   * @param {unknown} place Counted from 1. It may be as typed, since the server checks it.
   * @param {string} origin
   */
  moveRepair(name, place, origin) {
    if (!this.stage.restoration) return;
    const { network, scene } = this.stage.restoration;
    const order = scene.repairs.line.map((line) => network.lines.name[line]);
    this.editor.edit({ kind: "move", name, order, value: place }, origin);
  }

  /** @param {Preferences} preferences */
  setPreferences(preferences) {
    const before = this.preferences;
    this.preferences = preferences;
    this.#reflectPreferences();
    if (preferences["colour-zones"] !== before["colour-zones"]) this.stage.retint();
    if (preferences.colour !== before.colour) this.#colouring.refresh();
    const crews = "timeline-crews";
    if (before[crews] && preferences[crews] !== before[crews]) this.#fillTable(true);
    if (preferences.dock !== before.dock) {
      this.#fillTable();
      this.views.tabChanged();
    }
    if (preferences.view !== before.view || preferences.question !== before.question) {
      this.views.open();
      if (this.stage.selected) this.#explainSelection();
    }
  }

  #reflectPreferences() {
    const { tool, dock, view, question } = this.preferences;
    Object.assign(this.root.dataset, { tool, dock, view, question });
  }

  #followEditor() {
    const { editor } = this;
    editor.on("accepted", (reply, task, before) => this.#show(reply, task, before));
    editor.on("refused", (problems, task, consent) => {
      const edit = task.edit && { ...task.edit, confirmed: true };
      const goOn = consent ? button(consent, () => editor.ask({ ...task, edit })) : undefined;
      say(task.origin, problems, goOn);
      this.jobs.review();
    });
    editor.on("status", () => this.#reflectHistory());
  }

  #reflectHistory() {
    const { editor, root } = this;
    root.dataset.busy = String(editor.busy);
    root.querySelector('[data-action="undo"]')?.toggleAttribute("disabled", !editor.past.length);
    root.querySelector('[data-action="redo"]')?.toggleAttribute("disabled", !editor.future.length);
  }

  async #completeThePage() {
    await pause(FIRST_SCREEN_MS);
    await this.late.mount();
    this.#reflectHistory();
    this.root.dataset.complete = "true";
  }

  /**
   * @param {Reply} reply
   * @param {Task} task
   * @param {Study} before
   */
  #show(reply, task, before) {
    const isFirst = !this.shown;
    const isChange = task.kind !== "draw";
    this.shown = { ...reply.shown, name: this.desk.scenarios.name };
    this.report = reply.report;
    const { hardening, harden_view, storm } = reply.state.settings?.options ?? {};
    this.root.dataset.threat = harden_view?.question === "case" ? "climate" : hardening?.threat;
    this.root.dataset.wind = storm?.shape;
    this.root.classList.toggle("plain", reply.isPlain);
    if (isChange) this.lastEdit = task.edit;
    // A ticket's row may be another's after a change.
    if (isChange && this.#subject?.kind === "ticket") this.showSubject(null);
    if (isChange && !task.fallback) clearMessages();

    this.#showPlan(reply, task, before);
    if (task.shared) {
      const { place } = task.shared;
      this.late.mount().then(() => showSharedView(place));
      this.#returnTo(task.shared.place);
    } else if (isFirst) {
      this.#returnTo(/** @type {Place | null} */ (this.storage.read("place")));
    }
    if (task.notice) say("map", task.notice);

    this.views.showPreview(task);
    if (isFirst) this.views.open();
    else if (isChange) this.views.refresh();
    this.jobs.planShown(reply.pending, isChange && !isFirst);
    // A control keeps what the user has typed since.
    if (!this.editor.busy) this.controls.show(reply.controls);
    if (this.stage.selected || this.#subject !== null) this.#explainSelection();
    this.#fillTable();
    const { report } = task;
    if (report) this.late.mount().then(() => showImportReport(report));
    if (isFirst) this.#completeThePage();
    this.root.dataset.plans = String(Number(this.root.dataset.plans ?? 0) + 1);
  }

  /**
   * @param {Reply} reply
   * @param {Task} task
   * @param {Study} before
   */
  #showPlan({ network, scene, state }, task, before) {
    const { stage, clock, root } = this;
    if (network) {
      const box = before.base === state.base && stage.viewport.chosenBox;
      clock.pause();
      if (this.#subject !== null) this.showSubject(null);
      stage.setNetwork(network);
      if (box) stage.viewport.show(box, 0);
    }
    // New damage is best seen before any of it has been repaired.
    const showsNewDamage = !clock.playing && damagedLines(before) !== damagedLines(state);
    if ((network && task.edit?.kind !== "label") || showsNewDamage || task.edit?.kind === "replan")
      clock.hour = scene.now ?? 0;
    root.classList.toggle("back-fed", scene.backFed.length > 0);
    root.classList.toggle("driving", scene.depots.length > 0);
    root.classList.toggle("has-roads", Boolean(stage.network?.roads));
    root.classList.toggle("has-closures", scene.closedRoads.length > 0);
    root.classList.toggle("switched", scene.moves.length > 0);
    root.classList.toggle("has-tickets", scene.hasTickets);
    root.classList.toggle("has-clock", scene.clock !== null);
    root.classList.toggle("has-roster", scene.hasRoster);
    root.classList.toggle("has-areas", scene.hasAreas);
    root.classList.toggle("many-crews", scene.hasManyCrews);
    root.classList.toggle("replanning", scene.now !== null);
    root.classList.toggle("has-past", Boolean(scene.now));
    root.classList.toggle("has-held-back", scene.hasHeldBack);
    root.classList.toggle("has-flows", scene.hasFlows);
    stage.setScene(scene);
    this.#colouring.refresh();
  }

  /** @param {Place | null} place */
  #returnTo(place) {
    if (!place || place.base !== this.shown?.base) return;
    this.clock.seek(place.hour < this.clock.horizon ? place.hour : 0);
    if (place.box) this.stage.viewport.show(place.box, 0);
  }

  /** @param {boolean} [isNewPage] Whether other crews have been chosen for the timeline. */
  #fillTable(isNewPage) {
    const table = this.preferences.dock;
    const crews = this.preferences["timeline-crews"] ?? "all";
    if (TABLE_TABS.includes(table)) this.ask("table", { table });
    else if (table === "timeline" && (crews !== "all" || isNewPage)) {
      this.ask("table", { table, crews });
    }
  }

  /**
   * Shows the card of an area or a ticket.
   * @param {Subject | null} subject Null closes the card.
   * @param {boolean} [zooms]
   */
  async showSubject(subject, zooms = true) {
    this.stage.select(null);
    this.#subject = subject;
    const answer = await this.#explainSelection();
    if (zooms && answer && "box" in answer) this.stage.showArea(answer);
  }

  /** @returns {Promise<{box: Box, buses?: number[]} | Refusal | null> | undefined} */
  #explainSelection() {
    const { selected, restoration } = this.stage;
    if (this.#subject !== null) return this.ask("selection", this.#subject);
    if (!selected || !restoration) {
      this.#cursors.outline([]);
      this.connection.forget("selection");
      setProps("selection-card", { children: null });
      return undefined;
    }
    this.#cursors.outline(selected.kind === "line" ? restoration.jobsOn(selected.index) : []);
    const name = restoration.network.nameOf(selected);
    return this.ask("selection", { kind: selected.kind, name, view: this.preferences.view });
  }
}

/** @param {Study} study */
function damagedLines({ settings }) {
  return JSON.stringify(settings?.record?.jobs.map(({ line }) => line).sort());
}
