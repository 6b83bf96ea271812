// Starts, follows and cancels the one background job that improves the plan and feeds the view.
import { Emitter } from "../common/emitter.js";

/** @import { JobStatus } from "../types/messages.js" */

/**
 * A job is `due` while it waits for edits to calm down, and `ended` until its results have been
 * fetched. Once `stopped`, by the user or by a fault, only the user or a new wish starts it again.
 * @typedef {"idle" | "due" | "running" | "ended" | "stopped"} JobState
 */

/**
 * What jobs need of the rest of the page.
 * @typedef {object} JobHost
 * @property {() => boolean} isWaiting Whether a plan or a view is on its way from the server.
 * @property {(token: string) => void} start
 * @property {(token: string) => void} cancel
 * @property {() => void} fetchPlan
 * @property {() => void} fetchView
 */

/** Edits often come in runs, and only the last one is worth a search. */
const CALM_MS = 1100;

/** @extends {Emitter<{state: [state: JobState, words: string], progress: [share: number]}>} */
export class Jobs extends Emitter {
  #host;
  /** @type {JobState} */
  #state = "idle";
  #pending = { plan: false, view: false };
  /**
   * Tells this job's reports from those of earlier ones.
   * @type {string | null}
   */
  #token = null;
  #done = 0;
  #delay = 0;
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  #timer;

  /** @param {JobHost} host */
  constructor(host) {
    super();
    this.#host = host;
  }

  get busy() {
    return ["due", "running", "ended"].includes(this.#state);
  }

  /** Whether a job is still to improve the plan, and has not been stopped. */
  get isPlanning() {
    return this.#pending.plan && this.#state !== "stopped";
  }

  /**
   * @param {boolean} pending Whether a job could improve it.
   * @param {boolean} studyChanged
   */
  planShown(pending, studyChanged) {
    this.#pending.plan = pending;
    if (studyChanged) this.outdate(CALM_MS);
    this.review();
  }

  /** @param {boolean} pending Whether a job has more to add. */
  viewShown(pending) {
    this.#pending.view = pending;
    this.review();
  }

  /** What is wanted has changed, so the running job is of no more use. */
  outdate(delay = 0) {
    this.#delay = delay;
    if (this.#state === "running" && this.#token) this.#host.cancel(this.#token);
    this.#token = null;
    this.#enter("idle");
  }

  cancelOrResume() {
    if (this.#state === "stopped") this.#start();
    else this.#stop("Cancelled.");
  }

  /** @param {JobStatus} status */
  receive({ token, title, share, done, place, ended, problems }) {
    if (token !== this.#token || this.#state !== "running") return;
    if (problems) {
      this.#stop(problems.join(" "));
      return;
    }
    if (ended) this.#enter("ended");
    else this.#follow(place ? `Waiting: number ${place} in line` : title, share);
    if (!ended && done === this.#done) return;
    this.#done = done;
    if (this.#pending.plan) this.#host.fetchPlan();
    if (this.#pending.view) this.#host.fetchView();
    this.review();
  }

  /** Decides what comes next, unless an answer that bears on that is still on its way. */
  review() {
    if (this.#host.isWaiting()) return;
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
    this.#token = crypto.getRandomValues(new Uint32Array(4)).join("-");
    this.#done = 0;
    this.#host.start(this.#token);
    this.#follow("Starting", 0);
  }

  /** @param {string} words */
  #stop(words) {
    this.outdate();
    this.#enter("stopped", words);
  }

  /**
   * @param {string} title
   * @param {number} share
   */
  #follow(title, share) {
    this.#enter("running", title);
    this.emit("progress", share);
  }

  /** @param {JobState} state */
  #enter(state, words = "") {
    clearTimeout(this.#timer);
    this.#state = state;
    this.emit("state", state, words);
  }
}
