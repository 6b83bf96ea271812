// Holds the study and its history, and sends changes to the server one at a time so none is lost.
import { Emitter } from "../common/emitter.js";

/** @import { Scenario, Work } from "../scenarios/record.js" */
/** @import { Edit, EditRequest, Refusal, Reply } from "../types/messages.js" */
/** @import { Study, Task } from "../types/messages.js" */

const MOST_UNDO_STEPS = 100;

/**
 * @extends {Emitter<{
 *   opened: [scenario: Scenario, title: string, task: Task],
 *   accepted: [reply: Reply, task: Task, before: Study],
 *   refused: [problems: string[], task: Task, consent?: string],
 *   status: [],
 * }>}
 */
export class Editor extends Emitter {
  /** @type {Study} */
  present = { base: "", settings: null };
  /** @type {Study[]} */
  past = [];
  /** @type {Study[]} */
  future = [];
  /**
   * The study that a what-if is compared with.
   * @type {Study | null}
   */
  pinned = null;
  #post;
  /** @type {Task[]} */
  #queue = [];
  /** Whether the first in the queue is with the server. */
  #waiting = false;
  /** Whether it has been given a scenario. What is asked before that waits. */
  #started = false;
  /**
   * The scenario whose opening is with the server.
   * @type {Scenario | undefined}
   */
  #opening;
  #serial = 0;
  /** @type {Pick<EditRequest, "drawn" | "outcome">} */
  #onScreen = {};

  /** @param {(request: EditRequest) => void} post Sends a request, whose one reply goes to `receive`. */
  constructor(post) {
    super();
    this.#post = post;
  }

  /**
   * All that belongs to the open scenario. What is asked after another is opened belongs to that.
   * @returns {Work}
   */
  get work() {
    const { present, past, future, pinned } = this;
    const end = this.#queue.findIndex(({ kind }) => kind === "open");
    const own = end < 0 ? this.#queue : this.#queue.slice(0, end);
    const queue = own.filter(({ kind }) => kind !== "draw");
    return { present, past: [...past], future: [...future], pinned, queue };
  }

  get isOpening() {
    return this.#queue.some(({ kind }) => kind === "open");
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
    if (task.kind === "open" && !this.#started) {
      this.#queue.unshift(task);
      this.#started = true;
    } else {
      this.#queue.push(task);
    }
    this.#sendNext();
  }

  /** @param {Study | null} study */
  pin(study) {
    this.pinned = study;
    this.emit("status");
  }

  /** @param {Reply | (Refusal & {serial: number})} reply */
  receive(reply) {
    if (reply.serial !== this.#serial || !this.#waiting) return;
    const [task] = this.#queue.splice(0, 1);
    this.#waiting = false;
    if ("problems" in reply) this.#refused(task, reply);
    else this.#accepted(task, reply);
    this.#sendNext();
  }

  /**
   * The study that a task starts from, unless there is nothing to undo or redo.
   * @param {Task} task
   * @returns {Study | undefined}
   */
  #studyFor({ kind, read }) {
    if (read) return read().present;
    if (!this.present.base) return undefined;
    if (kind === "undo") return this.past.at(-1);
    if (kind === "redo") return this.future.at(-1);
    if (kind === "reset") return { base: this.present.base, settings: null };
    return this.present;
  }

  #sendNext() {
    if (this.#started && !this.#waiting) {
      this.#skipImpossible();
      const [task] = this.#queue;
      this.#opening = task?.read?.();
      const study = task && (this.#opening?.present ?? this.#studyFor(task));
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
    const opened = this.#opening;
    if (opened) {
      this.past = [...opened.past];
      this.future = [...opened.future];
      this.pinned = opened.pinned;
      this.#queue.unshift(...opened.queue);
    } else if (task.kind === "undo") {
      this.past.pop();
      this.future.push(before);
    } else if (task.kind === "redo") {
      this.future.pop();
      this.past.push(before);
    } else if (task.kind !== "draw" && JSON.stringify(before) !== JSON.stringify(after)) {
      this.past = [...this.past, before].slice(-MOST_UNDO_STEPS);
      this.future = [];
    }
    this.present = after;
    this.#onScreen = { drawn: reply.drawn, outcome: reply.shown.outcome };
    this.#skipImpossible();
    if (opened) this.emit("opened", opened, reply.title, task);
    this.emit("accepted", reply, task, before);
  }

  /**
   * @param {Task} task
   * @param {Refusal} refusal
   */
  #refused(task, { problems, consent }) {
    this.#skipImpossible();
    this.emit("refused", problems, task, consent);
  }
}
