import assert from "node:assert/strict";

import { BrowserStorage } from "../../assets/common/storage.js";
import { Editor } from "../../assets/workspace/editor.js";
import { Shelf } from "./shelf.js";
import { SCENE } from "./small_storm.js";

/** @import { EditRequest, Reply } from "../../assets/types/messages.js" */

/** An editor in a browser tab, with a server that answers only when it is told to. */
export class Tab {
  /** @type {EditRequest[]} */
  requests = [];
  #answered = 0;

  constructor(shelf = new Shelf()) {
    this.shelf = shelf;
    const storage = new BrowserStorage({ sessionStorage: shelf, localStorage: new Shelf() });
    this.editor = new Editor((request) => this.requests.push(request), storage);
  }

  /** Starts the editor and answers all that it asks. */
  open() {
    this.editor.start();
    return this.answerAll();
  }

  /** The same tab after a reload, before its editor has started. */
  reloaded() {
    return new Tab(this.shelf);
  }

  get latest() {
    return this.requests[this.requests.length - 1];
  }

  get crews() {
    return this.editor.present.settings?.crews;
  }

  /** @returns {import("../../assets/workspace/editor.js").Kept} */
  get kept() {
    return JSON.parse(this.shelf.getItem("gridmend.study") ?? "null");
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
      title: state.base.toUpperCase(),
      report: { notes: [], warnings: [] },
      network: null,
      drawn: `map of ${state.base}`,
      scene: SCENE,
      examples: {},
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
