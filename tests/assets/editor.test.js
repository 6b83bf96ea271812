import assert from "node:assert/strict";
import { test } from "node:test";

import { Tab } from "./editor_tab.js";

test("edits go one at a time, each on the result of the one before", () => {
  const tab = new Tab().open().setCrews(2);
  tab.editor.edit({ kind: "set", field: "seed", value: 7 });
  assert.equal(tab.requests.length, 2);
  tab.answer();
  assert.deepEqual(tab.latest.state.settings, { crews: 2 });
  assert.deepEqual([tab.latest.drawn, tab.latest.outcome], ["map of ieee9500", { serial: 2 }]);
  tab.answer();
  assert.deepEqual([tab.editor.present.settings, tab.editor.busy], [{ crews: 2, seed: 7 }, false]);
});

test("of a run of values for one setting, only the first and the last are sent", () => {
  const tab = new Tab().open().setCrews(2).setCrews(3).setCrews(4).setCrews(5).answerAll();
  assert.deepEqual(
    tab.requests.map(({ edit }) => edit?.value),
    [undefined, 2, 5],
  );
});

test("clicks are never merged", () => {
  const tab = new Tab().open();
  for (const name of "abc") tab.editor.edit({ kind: "toggle_damage", names: [name] });
  const sent = tab.answerAll().requests.flatMap(({ edit }) => edit?.names ?? []);
  assert.deepEqual(sent, ["a", "b", "c"]);
});

test("undo and redo walk the history, and a new edit ends what could be redone", () => {
  const tab = new Tab().open().history(2, 3, 4);
  assert.equal(tab.ask("undo", "undo").answerAll().crews, 2);
  assert.equal(tab.ask("redo").answerAll().crews, 3);
  assert.equal(tab.history(9).ask("redo").answerAll().crews, 9);
  assert.equal(tab.ask("undo").answerAll().crews, 3);
});

test("an undo that is asked for at once takes back the edit before it", () => {
  const tab = new Tab().open().history(2);
  assert.equal(tab.setCrews(3).ask("undo").answerAll().crews, 2);
});

test("a reset can be undone", () => {
  const tab = new Tab().open().history(5);
  assert.equal(tab.ask("reset").answerAll().crews, 1);
  assert.equal(tab.ask("undo").answerAll().crews, 5);
});

test("an edit that changes nothing is no step in the history", () => {
  assert.equal(new Tab().open().history(2, 2, 2).editor.past.length, 1);
});

test("the history holds the last 100 steps", () => {
  const tab = new Tab().open();
  for (let crews = 2; crews <= 150; crews++) tab.history(crews);
  for (let step = 0; step < 120; step++) tab.ask("undo").answerAll();
  assert.equal(tab.crews, 50);
});

test("a refusal changes nothing, names its origin and holds up no later edit", () => {
  const tab = new Tab().open().history(2);
  /** @type {unknown[]} */
  const refusals = [];
  tab.editor.on("refused", (problems, { origin }) => refusals.push([problems, origin]));
  tab.editor.edit({ kind: "set", field: "crews", value: 0 }, "sidebar");
  tab.editor.edit({ kind: "set", field: "seed", value: 7 });
  assert.deepEqual(tab.answerAll().editor.present.settings, { crews: 2, seed: 7 });
  assert.deepEqual(refusals, [[["Refused."], "sidebar"]]);
  assert.equal(tab.editor.past.length, 2);
});

test("a repeated reply is not taken for the answer to the next edit", () => {
  const tab = new Tab().open().setCrews(2).setCrews(3);
  const first = tab.latest;
  tab.answer(first).answer(first);
  assert.deepEqual([tab.crews, tab.editor.busy], [2, true]);
  tab.answer().answer();
  assert.deepEqual([tab.crews, tab.editor.past.length], [3, 2]);
});

test("after one undo too many, the last plan to arrive is known to be the last", () => {
  const tab = new Tab().open().history(2);
  /** @type {boolean[]} */
  const busyOnArrival = [];
  tab.editor.on("accepted", () => busyOnArrival.push(tab.editor.busy));
  tab.ask("undo", "undo", "undo").answerAll();
  assert.deepEqual(busyOnArrival, [false]);
});
