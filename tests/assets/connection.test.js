import assert from "node:assert/strict";
import { test } from "node:test";

import { Connection, SILENT } from "../../assets/workspace/connection.js";
import { JobLink, millisecondsToNextPoll } from "../../assets/workspace/job_link.js";

/** @import { TestContext } from "node:test" */

/** A connection to a server that answers only when it is told to. */
class Server {
  /** @type {{what: string, body: unknown, settle: (response: Response | Error) => void}[]} */
  requests = [];
  /** @type {string[]} */
  troubles = [];
  connection = new Connection(
    (route, { method = "GET", body } = {}) =>
      new Promise((resolve, reject) => {
        /** @param {Response | Error} given */
        const settle = (given) => (given instanceof Error ? reject(given) : resolve(given));
        this.requests.push({ what: `${method} ${route}`, body, settle });
      }),
  );

  /** @param {TestContext} t */
  constructor(t) {
    this.timers = t.mock.timers;
    this.timers.enable({ apis: ["setTimeout", "setInterval"] });
    this.connection.on("trouble", (words) => this.troubles.push(words));
  }

  get asked() {
    return this.requests.map(({ what }) => what);
  }

  /** @param {number} milliseconds */
  async wait(milliseconds) {
    this.timers.tick(milliseconds);
    await new Promise(setImmediate);
  }

  /**
   * @param {object} answer
   * @param {{status?: number, at?: number}} [how] It answers the latest request unless told.
   */
  async answer(answer, { status = 200, at = -1 } = {}) {
    const response = answer instanceof Error ? answer : Response.json(answer, { status });
    this.requests.at(at)?.settle(response);
    await this.wait(0);
  }
}

test("a slow answer is waited for, asked for once, and is no trouble", async (t) => {
  const server = new Server(t);
  const reply = server.connection.latest("edit", {});
  for (let check = 0; check < 12; check++) {
    await server.wait(5000);
    await server.answer({});
  }
  await server.answer({ harm: 7 }, { at: 0 });
  assert.deepEqual(await reply, { harm: 7 });
  assert.deepEqual(server.asked, ["POST ask/edit", ...Array(12).fill("GET health")]);
  assert.deepEqual(server.troubles, []);
});

test("a frozen server is reported until its late answer comes", async (t) => {
  const server = new Server(t);
  const reply = server.connection.latest("edit", {});
  await server.wait(5000);
  await server.answer(new Error("Timed out"));
  assert.deepEqual(server.troubles, [SILENT]);
  await server.answer({ harm: 7 }, { at: 0 });
  assert.deepEqual([await reply, server.troubles], [{ harm: 7 }, [SILENT, ""]]);
});

test("the very same request is sent after a loss, a proxy's error and a 'not yet'", async (t) => {
  const server = new Server(t);
  const reply = server.connection.latest("edit", { crews: 2 });
  await server.answer(new Error("Refused"));
  await server.wait(250);
  await server.answer({}, { status: 502 });
  await server.wait(500);
  await server.answer({}, { status: 202 });
  assert.deepEqual(server.troubles, [SILENT, ""]);
  await server.wait(250);
  await server.answer({ harm: 7 });
  assert.deepEqual(await reply, { harm: 7 });
  const bodies = server.requests.map(({ body }) => body);
  assert.deepEqual(bodies, Array(4).fill('{"crews":2}'));
});

test("a rate cap is shown in its own words, and waited out", async (t) => {
  const server = new Server(t);
  server.connection.latest("edit", {});
  const refusal = { status: 429, headers: { "Retry-After": "7" } };
  server.requests[0].settle(new Response("Too often.", refusal));
  await server.wait(0);
  await server.wait(6999);
  assert.deepEqual([server.troubles, server.requests.length], [["Too often."], 1]);
  await server.wait(1);
  await server.answer({});
  assert.deepEqual(server.troubles, ["Too often.", ""]);
});

test("an overtaken question gives nothing", async (t) => {
  const server = new Server(t);
  const replies = [1, 2].map((tab) => server.connection.latest("view", { tab }));
  await server.answer({ tab: 2 });
  await server.answer({ tab: 1 }, { at: 0 });
  assert.deepEqual(await Promise.all(replies), [null, { tab: 2 }]);
});

test("a job is given again to a server that has forgotten it, and followed to its end", async (t) => {
  const server = new Server(t);
  /** @type {unknown[]} */
  const heard = [];
  const link = new JobLink(server.connection, ({ place, ended }) => heard.push(place ?? ended));
  link.start("a", {});
  for (const answer of [{ place: 2 }, { unknown: true }, { place: 1 }, { ended: true }]) {
    await server.answer(answer);
    await server.wait(3000);
  }
  link.cancel();
  assert.deepEqual(server.asked, ["POST jobs/a", "GET jobs/a", "POST jobs/a", "GET jobs/a"]);
  assert.deepEqual(heard, [2, 1, true]);
});

test("a cancelled job is asked after no more", async (t) => {
  const server = new Server(t);
  const link = new JobLink(server.connection, () => assert.fail("It was heard from"));
  link.start("a", {});
  link.cancel();
  await server.answer({ place: 1 }, { at: 0 });
  await server.wait(3000);
  assert.deepEqual(server.asked, ["POST jobs/a", "DELETE jobs/a"]);
});

test("a long job costs at most 45 requests a minute, and fewer from far back in line", () => {
  const polls = (place = 0) => {
    let count = 0;
    for (let time = 0; time < 60000; count++) time += millisecondsToNextPoll(count, place);
    return count;
  };
  assert.ok(polls() <= 45 && polls(20) <= 20);
});
