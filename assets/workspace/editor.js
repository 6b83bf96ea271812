// Holds the study and its history, and sends changes to the server one at a time so none is lost.
"use strict";
Gridmend.Editor = class extends Gridmend.Emitter {
  static VERSION = 1;
  static MOST_UNDO_STEPS = 100;
  static FIRST = { base: "ieee9500", settings: null };
  static PATIENCE_MS = 6000;
  present = Gridmend.Editor.FIRST;
  past = [];
  future = [];
  /** The last settings of each other feeder, so that coming back to one finds it as it was left. */
  parked = {};
  /** The name of each feeder that this browser has opened, by base. */
  titles = {};
  /** The study that a what-if is compared with. */
  pinned = null;
  #queue = [];
  #sent = null;
  #serial = 0;
  #watchdog = 0;

  /** `arrival` is a task that takes the place of drawing the kept study, as for a share link. */
  start(arrival) {
    const kept = Gridmend.storage.read("study");
    if (kept?.version === Gridmend.Editor.VERSION) {
      ({ present: this.present, past: this.past, future: this.future, parked: this.parked, titles: this.titles = {}, pinned: this.pinned = null, queue: this.#queue } = kept);
    }
    this.#queue = [...(arrival?.shared ? [] : [arrival ?? { kind: "draw" }]), ...this.#queue.filter(({ kind }) => kind !== "draw")];
    if (arrival?.shared) this.#queue.push(arrival);
    this.#sendNext();
  }

  get busy() {
    return this.#queue.length > 0;
  }

  /** Resolves once every edit has been answered. */
  async settled() {
    while (this.busy) await new Promise((done) => setTimeout(done, 50));
  }

  /** `origin` names the message slot in which a refusal will appear. */
  edit(edit, origin) {
    const last = this.#queue.at(-1);
    if (edit.kind === "set" && last !== this.#sent?.task && last?.edit?.field === edit.field) this.#queue.pop();
    this.ask({ kind: "edit", edit, origin });
  }

  /** Queues a task: an edit, undo, redo, reset, draw, or open with a base. */
  ask(task) {
    this.#queue.push(task);
    this.#keep();
    this.#sendNext();
  }

  pin(state) {
    this.pinned = state;
    this.#keep();
  }

  #stateFor(task) {
    if (task.kind === "undo") return this.past.at(-1);
    if (task.kind === "redo") return this.future.at(-1);
    if (task.kind === "reset") return { base: this.present.base, settings: null };
    if (task.kind !== "open") return this.present;
    return { base: task.base, settings: task.settings ?? (task.fresh ? null : (this.parked[task.base] ?? null)) };
  }

  #sendNext() {
    while (!this.#sent && this.#queue.length) {
      const [task] = this.#queue;
      const state = this.#stateFor(task);
      if (state) this.#send({ task, state }, Gridmend.Editor.PATIENCE_MS);
      else this.#queue.shift();
    }
    this.emit("status");
  }

  #send(sent, patience) {
    this.#sent = sent;
    const request = { serial: ++this.#serial, state: sent.state, edit: sent.task.edit, drawn: this.drawn, outcome: this.outcome, preview: sent.task.preview };
    dash_clientside.set_props("request", { data: request });
    // The server keeps nothing between requests, so asking again is always safe.
    this.#watchdog = setTimeout(() => {
      this.emit("silent");
      this.#send(sent, Math.min(1.5 * patience, 60000));
    }, patience);
  }

  receive(reply) {
    if (reply.serial !== this.#serial || !this.#sent) return;
    clearTimeout(this.#watchdog);
    const task = this.#queue.shift();
    this.#sent = null;
    if (reply.problems) this.#refused(task, reply.problems);
    else this.#accepted(task, reply);
    this.#keep();
    this.#sendNext();
  }

  #accepted(task, reply) {
    const [before, after] = [this.present, reply.state];
    if (task.kind === "undo") {
      this.past.pop();
      this.future.push(before);
    } else if (task.kind === "redo") {
      this.future.pop();
      this.past.push(before);
    } else if (task.kind !== "draw" && JSON.stringify(before) !== JSON.stringify(after)) {
      this.past = [...this.past, before].slice(-Gridmend.Editor.MOST_UNDO_STEPS);
      this.future = [];
    }
    if (before.base !== after.base) this.parked[before.base] = before.settings;
    delete this.parked[after.base];
    this.titles[after.base] = reply.title;
    [this.present, this.drawn, this.outcome] = [after, reply.drawn, reply.shown.outcome];
    this.emit("accepted", reply, task, before);
  }

  #refused(task, problems) {
    this.emit("refused", problems, task);
    // A kept study that no longer opens stays in the history, behind a feeder that does.
    if (!task.fallback && !this.drawn) {
      this.#queue = [{ kind: "open", base: Gridmend.Editor.FIRST.base, fresh: true, fallback: true }];
    }
  }

  /** Where storage is short, the oldest history goes first and the study last. */
  #keep() {
    const { present, parked, titles, pinned } = this;
    const size = JSON.stringify(present).length;
    for (let steps = Math.min(Gridmend.Editor.MOST_UNDO_STEPS, Math.floor(1e6 / size)); ; steps >>= 1) {
      const [past, future] = [this.past, this.future].map((states) => (steps ? states.slice(-steps) : []));
      const kept = { version: Gridmend.Editor.VERSION, present, past, future, parked, titles, pinned, queue: this.#queue };
      if (Gridmend.storage.write("study", kept)) return;
      if (steps) continue;
      if (!Gridmend.storage.write("study", { ...kept, parked: {} })) this.emit("unkept");
      return;
    }
  }
};
