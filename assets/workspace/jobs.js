// Starts, follows and cancels the one background job that improves the plan and feeds the open view.
"use strict";
Gridmend.Jobs = class {
  /** Edits often come in runs, and only the last one is worth a search. */
  static CALM_MS = 1100;
  static SILENCE_MS = 10000;
  #state = "idle";
  #pending = { plan: false, view: false };
  #token = null;
  #done = 0;
  #delay = 0;
  #timer = 0;

  constructor(app) {
    this.app = app;
    this.node = app.root.querySelector(".job");
  }

  get busy() {
    return ["due", "running", "ended"].includes(this.#state);
  }

  planShown(pending, studyChanged) {
    this.#pending.plan = pending;
    if (studyChanged) this.outdate(Gridmend.Jobs.CALM_MS);
    this.review();
  }

  viewShown(pending) {
    this.#pending.view = pending;
    this.review();
  }

  /** What is wanted has changed, so the running job is of no more use. */
  outdate(delay = 0) {
    this.#delay = delay;
    if (this.#state === "running") dash_clientside.set_props("job-cancel", { data: this.#token });
    this.#token = null;
    this.#enter("idle");
  }

  cancelOrResume() {
    if (this.#state === "stopped") return this.#start();
    this.#stop("Cancelled.");
  }

  #stop(words) {
    this.outdate();
    this.#enter("stopped", words);
    this.app.present?.say(words);
  }

  receive({ token, title, share, done, ended, problems }) {
    if (token !== this.#token) return;
    if (problems) return this.#stop(problems.join(" "));
    if (ended) this.#enter("ended");
    else this.#follow(title, share);
    if (!ended && done === this.#done) return;
    this.#done = done;
    if (this.#pending.plan) this.app.editor.ask({ kind: "draw", preview: this.app.shown.preview });
    if (this.#pending.view) this.app.views.refresh();
    this.review();
  }

  review() {
    const { editor, views } = this.app;
    if (editor.busy || views.busy) return;
    if (!this.#pending.plan && !this.#pending.view) {
      if (this.#state !== "running") this.#enter("idle");
    } else if (this.#state === "idle") {
      this.#enter("due");
      this.#timer = setTimeout(() => this.#start(), this.#delay);
    } else if (this.#state === "ended") {
      this.#stop("The server could not keep the result.");
    }
  }

  #start() {
    [this.#token, this.#done] = [crypto.getRandomValues(new Uint32Array(4)).join("-"), 0];
    this.app.send("job-request", { token: this.#token, ...this.app.views.asked });
    this.#follow("Starting", 0);
  }

  #follow(title, share) {
    this.#enter("running", title);
    this.node.querySelector(".meter div").style.transform = `scaleX(${share})`;
    this.#timer = setTimeout(() => this.#stop("The calculation stopped, or found no worker."), Gridmend.Jobs.SILENCE_MS);
  }

  #enter(state, words = "") {
    clearTimeout(this.#timer);
    this.node.dataset.state = this.#state = state;
    Gridmend.setText(this.node.firstChild, words);
    this.node.firstChild.title = words;
    Gridmend.setText(this.node.querySelector(".button-label"), state === "stopped" ? "Try again" : "Cancel");
  }
};
