import assert from "node:assert/strict";
import { test } from "node:test";

import { Jobs } from "../../assets/workspace/jobs.js";

/** @import { TestContext } from "node:test" */
/** @import { JobStatus } from "../../assets/types/messages.js" */

/** Jobs in a page that notes all that is asked of it. */
class Page {
  /** @type {string[]} */
  asked = [];
  /** @type {string[]} */
  tokens = [];
  waiting = false;
  state = "idle";
  words = "";
  jobs = new Jobs({
    isWaiting: () => this.waiting,
    start: (token) => {
      this.tokens.push(token);
      this.asked.push("start");
    },
    cancel: (token) => this.asked.push(`cancel ${this.tokens.indexOf(token) + 1}`),
    fetchPlan: () => this.#fetch("plan"),
    fetchView: () => this.#fetch("view"),
  });

  /** @param {TestContext} t */
  constructor(t) {
    this.timers = t.mock.timers;
    this.timers.enable({ apis: ["setTimeout"] });
    this.jobs.on("state", (state, words) => Object.assign(this, { state, words }));
  }

  /** @param {string} what */
  #fetch(what) {
    this.asked.push(what);
    this.waiting = true;
  }

  /** @param {Partial<JobStatus>} status Of the latest job, unless it names another. */
  report(status) {
    const token = this.tokens[this.tokens.length - 1];
    this.jobs.receive({ token, title: "Searching", share: 0.5, done: 0, ...status });
  }

  /** @param {boolean} pending */
  planArrives(pending) {
    this.waiting = false;
    this.jobs.planShown(pending, false);
  }

  running() {
    this.planArrives(true);
    this.timers.tick(0);
    assert.deepEqual(this.asked.splice(0), ["start"]);
    return this;
  }
}

test("no job starts for a plan that cannot be bettered", (t) => {
  const page = new Page(t);
  page.jobs.planShown(false, true);
  page.timers.tick(60000);
  assert.deepEqual([page.asked, page.jobs.busy], [[], false]);
});

test("a run of edits starts one job, 1.1 seconds after the last", (t) => {
  const page = new Page(t);
  for (let edit = 0; edit < 3; edit++) {
    page.jobs.planShown(true, true);
    page.timers.tick(1099);
  }
  assert.deepEqual([page.state, page.jobs.busy, page.asked], ["due", true, []]);
  page.timers.tick(1);
  assert.deepEqual([page.state, page.asked], ["running", ["start"]]);
});

test("no job starts while an answer is on its way", (t) => {
  const page = new Page(t);
  page.waiting = true;
  page.jobs.viewShown(true);
  page.timers.tick(5000);
  assert.deepEqual(page.asked, []);
  page.planArrives(false);
  page.timers.tick(0);
  assert.deepEqual(page.asked, ["start"]);
});

test("each finished step is fetched once, for whatever still lacks it", (t) => {
  const page = new Page(t).running();
  page.jobs.viewShown(true);
  page.report({ done: 0 });
  assert.deepEqual([page.words, page.asked], ["Searching", []]);
  page.report({ done: 1 });
  page.report({ done: 1 });
  assert.deepEqual(page.asked.splice(0), ["plan", "view"]);
  page.planArrives(false);
  page.report({ done: 1, ended: true });
  assert.deepEqual([page.state, page.jobs.busy, page.asked], ["ended", true, ["view"]]);
  page.waiting = false;
  page.jobs.viewShown(false);
  assert.deepEqual([page.state, page.jobs.busy], ["idle", false]);
});

test("an edit cancels the running job, whose later reports count for nothing", (t) => {
  const page = new Page(t).running();
  page.jobs.planShown(true, true);
  page.timers.tick(1100);
  page.report({ token: page.tokens[0], ended: true });
  page.report({ token: page.tokens[0], problems: ["Killed."] });
  assert.deepEqual([page.state, page.asked], ["running", ["cancel 1", "start"]]);
});

test("a cancelled job stays so until the user tries again", (t) => {
  const page = new Page(t).running();
  page.jobs.cancelOrResume();
  page.planArrives(true);
  page.timers.tick(60000);
  assert.deepEqual([page.state, page.words, page.jobs.busy], ["stopped", "Cancelled.", false]);
  page.jobs.cancelOrResume();
  assert.deepEqual([page.state, page.asked], ["running", ["cancel 1", "start"]]);
});

test("a job may wait in line for as long as it takes, and its place is shown", (t) => {
  const page = new Page(t).running();
  page.report({ place: 7 });
  page.timers.tick(600000);
  assert.deepEqual(
    [page.state, page.words, page.asked],
    ["running", "Waiting: number 7 in line", []],
  );
  page.report({});
  assert.equal(page.words, "Searching");
});

test("a job's problems are shown", (t) => {
  const page = new Page(t).running();
  page.report({ ended: true, problems: ["Too many jobs.", "Wait a little."] });
  assert.deepEqual([page.state, page.words], ["stopped", "Too many jobs. Wait a little."]);
});

test("a result that the server has lost is not worked out again and again", (t) => {
  const page = new Page(t).running();
  page.report({ ended: true });
  page.planArrives(true);
  page.timers.tick(60000);
  assert.deepEqual([page.state, page.asked], ["stopped", ["plan"]]);
  assert.match(page.words, /could not keep/);
});

test("progress that arrives after the end does not bring a job back", (t) => {
  const page = new Page(t).running();
  page.report({ ended: true });
  page.report({});
  page.planArrives(false);
  page.timers.tick(60000);
  assert.deepEqual([page.state, page.asked], ["idle", ["plan"]]);
});
