// Holds the study and its history, and sends changes to the server one at a time so none is lost.
import { Emitter } from "../common/emitter.js";

/** @import { BrowserStorage } from "../common/storage.js" */
/** @import { Edit, EditRequest, Refusal, Reply } from "../types/messages.js" */
/** @import { Settings, Study, Task } from "../types/messages.js" */

/**
 * What the browser keeps. The earliest copies of version 1 have no titles or pin.
 * @typedef {object} Kept
 * @property {number} version
 * @property {Study} present
 * @property {Study[]} past
 * @property {Study[]} future
 * @property {Record<string, Settings | null>} parked
 * @property {Record<string, string>} [titles]
 * @property {Study | null} [pinned]
 * @property {Task[]} queue
 */

const VERSION = 1;
const FIRST_BASE = "ieee9500";
const MOST_UNDO_STEPS = 100;
const MOST_KEPT_HISTORY_CHARACTERS = 1e6;

/**
 * @extends {Emitter<{
 *   accepted: [reply: Reply, task: Task, before: Study],
 *   refused: [problems: string[], task: Task],
 *   unkept: [],
 *   status: [],
 * }>}
 */
export class Editor extends Emitter {
  /** @type {Study} */
  present = { base: FIRST_BASE, settings: null };
  /** @type {Study[]} */
  past = [];
  /** @type {Study[]} */
  future = [];
  /**
   * The last settings of each other feeder, so that coming back to one finds it as it was left.
   * @type {Record<string, Settings | null>}
   */
  parked = {};
  /**
   * The name of each feeder that this browser has opened, by base.
   * @type {Record<string, string>}
   */
  titles = {};
  /**
   * The study that a what-if is compared with.
   * @type {Study | null}
   */
  pinned = null;
  #post;
  #storage;
  /** @type {Task[]} */
  #queue = [];
  /** Whether the first in the queue is with the server. */
  #waiting = false;
  /** Until it has started, it must not write over what the browser has kept. */
  #started = false;
  #serial = 0;
  /** @type {Pick<EditRequest, "drawn" | "outcome">} */
  #onScreen = {};

  /**
   * @param {(request: EditRequest) => void} post Sends a request, whose one reply goes to `receive`.
   * @param {BrowserStorage} storage
   */
  constructor(post, storage) {
    super();
    this.#post = post;
    this.#storage = storage;
  }

  /** @param {Task | null} [arrival] Takes the place of drawing the kept study, as for a link. */
  start(arrival) {
    const unanswered = this.#restore().filter(({ kind }) => kind !== "draw");
    const opening = arrival ?? { kind: "draw" };
    const first = opening.shared ? [...unanswered, opening] : [opening, ...unanswered];
    this.#queue.unshift(...first);
    this.#started = true;
    this.#sendNext();
  }

  get busy() {
    return this.#queue.length > 0;
  }

  /** Resolves once every edit has been answered. */
  async settled() {
    while (this.busy) await new Promise((done) => setTimeout(done, 50));
  }

  /**
   * Of a run of values for one setting, only the last that is still unsent goes.
   * @param {Edit} edit
   * @param {string} [origin] The message slot in which a refusal will appear.
   */
  edit(edit, origin) {
    const unsent = this.#queue.slice(this.#waiting ? 1 : 0);
    if (edit.kind === "set" && unsent.at(-1)?.edit?.field === edit.field) this.#queue.pop();
    this.ask({ kind: "edit", edit, origin });
  }

  /** @param {Task} task */
  ask(task) {
    this.#queue.push(task);
    this.#keep();
    this.#sendNext();
  }

  /** @param {Study | null} study */
  pin(study) {
    this.pinned = study;
    this.#keep();
  }

  /** @param {Reply | (Refusal & {serial: number})} reply */
  receive(reply) {
    if (reply.serial !== this.#serial || !this.#waiting) return;
    const [task] = this.#queue.splice(0, 1);
    this.#waiting = false;
    if ("problems" in reply) this.#refused(task, reply.problems);
    else this.#accepted(task, reply);
    this.#keep();
    this.#sendNext();
  }

  /**
   * The study that a task starts from, unless there is nothing to undo or redo.
   * @param {Task} task
   * @returns {Study | undefined}
   */
  #studyFor({ kind, base = this.present.base, settings, fresh }) {
    if (kind === "undo") return this.past.at(-1);
    if (kind === "redo") return this.future.at(-1);
    if (kind === "reset") return { base, settings: null };
    if (kind !== "open") return this.present;
    if (settings || fresh) return { base, settings: settings ?? null };
    if (base === this.present.base) return this.present;
    return { base, settings: this.parked[base] ?? null };
  }

  #sendNext() {
    if (this.#started && !this.#waiting) {
      this.#skipImpossible();
      const [task] = this.#queue;
      const study = task && this.#studyFor(task);
      if (study) this.#send(task, study);
    }
    this.emit("status");
  }

  /** An undo or redo with nowhere to go gets no reply, so no listener must be left waiting. */
  #skipImpossible() {
    while (this.#queue.length && !this.#studyFor(this.#queue[0])) this.#queue.shift();
  }

  /**
   * @param {Task} task
   * @param {Study} state
   */
  #send(task, state) {
    const { edit, preview } = task;
    this.#waiting = true;
    this.#serial += 1;
    this.#post({ serial: this.#serial, state, edit, preview, ...this.#onScreen });
  }

  /**
   * @param {Task} task
   * @param {Reply} reply
   */
  #accepted(task, reply) {
    const before = this.present;
    const after = reply.state;
    if (task.kind === "undo") {
      this.past.pop();
      this.future.push(before);
    } else if (task.kind === "redo") {
      this.future.pop();
      this.past.push(before);
    } else if (task.kind !== "draw" && JSON.stringify(before) !== JSON.stringify(after)) {
      this.past = [...this.past, before].slice(-MOST_UNDO_STEPS);
      this.future = [];
    }
    if (before.base !== after.base) this.parked[before.base] = before.settings;
    delete this.parked[after.base];
    this.titles[after.base] = reply.title;
    this.present = after;
    this.#onScreen = { drawn: reply.drawn, outcome: reply.shown.outcome };
    this.#skipImpossible();
    this.emit("accepted", reply, task, before);
  }

  /**
   * @param {Task} task
   * @param {string[]} problems
   */
  #refused(task, problems) {
    this.#skipImpossible();
    this.emit("refused", problems, task);
    if (this.#onScreen.drawn || task.fallback) return;
    if (task.kind === "draw") {
      // A kept study that no longer opens stays in the history, behind a feeder that does.
      this.#queue = [{ kind: "open", base: FIRST_BASE, fresh: true, fallback: true }];
    } else if (!this.busy) {
      this.#queue.push({ kind: "draw" });
    }
  }

  /** @returns {Task[]} What was still unanswered when the page was left. */
  #restore() {
    const kept = /** @type {Kept | null} */ (this.#storage.read("study"));
    if (kept?.version !== VERSION) return [];
    this.present = kept.present;
    this.past = kept.past;
    this.future = kept.future;
    this.parked = kept.parked;
    this.titles = kept.titles ?? {};
    this.pinned = kept.pinned ?? null;
    return kept.queue;
  }

  /** Where storage is short, the oldest history goes first and the study last. */
  #keep() {
    if (!this.#started) return;
    const affordable = MOST_KEPT_HISTORY_CHARACTERS / JSON.stringify(this.present).length;
    for (let steps = Math.min(MOST_UNDO_STEPS, Math.floor(affordable)); steps > 0; steps >>= 1) {
      if (this.#write(this.past.slice(-steps), this.future.slice(-steps), this.parked)) return;
    }
    if (this.#write([], [], this.parked) || this.#write([], [], {})) return;
    this.emit("unkept");
  }

  /**
   * @param {Kept["past"]} past
   * @param {Kept["future"]} future
   * @param {Kept["parked"]} parked
   */
  #write(past, future, parked) {
    const { present, titles, pinned } = this;
    /** @type {Kept} */
    const kept = {
      version: VERSION,
      present,
      past,
      future,
      parked,
      titles,
      pinned,
      queue: this.#queue,
    };
    return this.#storage.write("study", kept);
  }
}
