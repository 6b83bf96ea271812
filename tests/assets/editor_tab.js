import assert from "node:assert/strict";

import { BrowserStorage } from "../../assets/common/storage.js";
import { Scenarios } from "../../assets/scenarios/scenarios.js";
import { Editor } from "../../assets/workspace/editor.js";
import { Shelf } from "./shelf.js";
import { SCENE } from "./small_storm.js";

/** @import { EditRequest, Reply } from "../../assets/types/messages.js" */

const EXAMPLES = { ieee13: "IEEE13", ieee9500: "IEEE9500" };

/** An editor in a browser tab, with a server that answers only when it is told to. */
export class Tab {
  /** @type {EditRequest[]} */
  requests = [];
  #answered = 0;

  constructor(shared = new Shelf(), own = new Shelf()) {
    this.shared = shared;
    this.own = own;
    const storage = new BrowserStorage({ sessionStorage: own, localStorage: shared });
    this.editor = new Editor((request) => this.requests.push(request));
    this.scenarios = new Scenarios(this.editor, storage, EXAMPLES);
  }

  /**
   * Starts, and answers all that the editor asks.
   * @param {Parameters<Scenarios["start"]>[0]} [arrival]
   */
  open(arrival) {
    this.scenarios.start(arrival);
    return this.answerAll();
  }

  /** The same tab after a reload, before it has started. */
  reloaded() {
    return new Tab(this.shared, this.own);
  }

  /** A new tab in the same browser, before it has started. */
  another() {
    return new Tab(this.shared);
  }

  /** As on a storage event. */
  hear() {
    this.scenarios.refresh();
    return this.answerAll();
  }

  /** @param {string} name */
  switchTo(name) {
    const scenario = this.scenarios.store.all.find((one) => one.name === name);
    assert.ok(scenario, `There is no scenario ${name}`);
    this.scenarios.open(scenario);
    return this.answerAll();
  }

  get id() {
    return this.scenarios.current?.id ?? "";
  }

  get latest() {
    return this.requests[this.requests.length - 1];
  }

  get crews() {
    return this.editor.present.settings?.crews;
  }

  /**
   * The crews of each scenario that a new tab would find, by name.
   * @returns {Record<string, unknown>}
   */
  get kept() {
    const { all } = this.another().scenarios.store;
    return Object.fromEntries(all.map(({ name, present }) => [name, present.settings?.crews]));
  }

  /** @param {number} crews */
  setCrews(crews) {
    this.editor.edit({ kind: "set", field: "crews", value: crews });
    return this;
  }

  /** @param {("undo" | "redo" | "reset")[]} kinds */
  ask(...kinds) {
    for (const kind of kinds) this.editor.ask({ kind });
    return this;
  }

  /** Every feeder starts with 1 crew. The server knows no feeder "gone", and refuses 0 crews. */
  answer(request = this.latest) {
    const { serial, state, edit } = request;
    const settings = { crews: 1, ...state.settings };
    if (edit?.field) Object.assign(settings, { [edit.field]: edit.value });
    this.#answered = serial;
    if (state.base === "gone" || settings.crews === 0) {
      this.editor.receive({ serial, problems: ["Refused."] });
      return this;
    }
    const study = { base: state.base, settings };
    /** @type {Reply} */
    const reply = {
      serial,
      state: study,
      shown: { ...study, outcome: { serial } },
      pending: false,
      isPlain: true,
      title: state.base.toUpperCase(),
      report: { notes: [], warnings: [] },
      network: null,
      drawn: `map of ${state.base}`,
      scene: SCENE,
      controls: {},
    };
    this.editor.receive(reply);
    return this;
  }

  answerAll() {
    for (let turn = 0; this.editor.busy; turn++) {
      assert.ok(turn < 20, "The editor keeps on asking");
      assert.notEqual(this.latest.serial, this.#answered, "The editor is busy, but asks nothing");
      this.answer();
    }
    return this;
  }

  /** @param {number[]} values Each is answered before the next is set. */
  history(...values) {
    for (const crews of values) this.setCrews(crews).answerAll();
    return this;
  }
}
