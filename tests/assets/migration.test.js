// Version 1 of the browser's state comes over whole, and once.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { afterEach, beforeEach, mock, test } from "node:test";

import { Tab } from "./editor_tab.js";

/** @import { Study } from "../../assets/types/messages.js" */

beforeEach(() => mock.timers.enable({ apis: ["setTimeout"] }));
afterEach(() => mock.timers.reset());

/** Taken from a browser after edits on three feeders, a pin, three undos and an unanswered edit. */
const SAMPLE = JSON.parse(
  readFileSync(new URL("../formats/samples/browser-1.json", import.meta.url), "utf8"),
)["gridmend.study"];
const KEPT = { "IEEE 13": 6, "IEEE 34": 2, north: 5 };

/**
 * @param {object | null} own
 * @param {object | null} shared
 */
function tabThatKept(own, shared = own) {
  const tab = new Tab();
  if (own) tab.own.setItem("gridmend.study", JSON.stringify(own));
  if (shared) tab.shared.setItem("gridmend.study", JSON.stringify(shared));
  return tab;
}

/** @param {Study[]} studies */
const crewsOf = (studies) => studies.map(({ settings }) => settings?.crews);

test("each feeder becomes a scenario, with its share of the history", () => {
  const tab = tabThatKept(SAMPLE).open();
  assert.deepEqual(tab.kept, KEPT);
  assert.deepEqual(tab.editor.present.settings, { ...SAMPLE.present.settings, seed: 9 });
  assert.deepEqual([tab.editor.pinned, crewsOf(tab.editor.past)], [SAMPLE.pinned, [2, 4, 6]]);
  assert.deepEqual(crewsOf(tab.switchTo("north").editor.past), [1]);
  assert.equal(tab.switchTo("IEEE 34").ask("redo").answerAll().crews, 8);
});

test("not one study of the sample is left behind", () => {
  const { scenarios } = tabThatKept(SAMPLE);
  scenarios.start();
  const now = JSON.stringify(scenarios.store.all);
  for (const study of [SAMPLE.present, SAMPLE.pinned, ...SAMPLE.past, ...SAMPLE.future]) {
    assert.ok(now.includes(JSON.stringify(study)));
  }
});

test("it happens once, even if another old tab holds the same", () => {
  const tab = tabThatKept(SAMPLE).open().history(9);
  assert.deepEqual(
    [tab.own, tab.shared].map((shelf) => shelf.getItem("gridmend.study")),
    [null, null],
  );
  const other = tab.another();
  other.own.setItem("gridmend.study", JSON.stringify(SAMPLE));
  assert.deepEqual(other.open().kept, { ...KEPT, "IEEE 13": 9 });
});

test("where the tab's copy and the shared one differ, both are kept and the tab's opens", () => {
  const shared = { ...SAMPLE, present: { base: "ieee13", settings: { crews: 30 } } };
  const tab = tabThatKept(SAMPLE, shared).open();
  assert.deepEqual([tab.crews, Object.values(tab.kept)], [6, [6, 30, 2, 5]]);
  assert.equal(tabThatKept(null, shared).open().crews, 30);
});

test("the earliest form, with no titles or pin, opens", () => {
  const present = { base: "ieee13", settings: { crews: 3 } };
  const parked = { abc: { crews: 8 } };
  const tab = tabThatKept({ version: 1, present, past: [], future: [], parked, queue: [] });
  assert.deepEqual(tab.open().kept, { IEEE13: 3, "Your feeder": 8 });
});

test("a file that was waiting to open is a scenario, and the edits after it are its own", () => {
  const edit = { kind: "edit", edit: { kind: "set", field: "crews", value: 12 } };
  const queue = [{ kind: "open", base: "abc", fresh: true }, edit];
  assert.deepEqual(tabThatKept({ ...SAMPLE, queue }).open().kept, { ...KEPT, "Your feeder": 12 });
});

test("it needs no room for two copies", () => {
  const tab = tabThatKept(SAMPLE);
  tab.shared.room = tab.shared.used + 2000;
  assert.deepEqual([tab.open().kept, tab.scenarios.store.trouble], [KEPT, null]);
  assert.equal(tab.reloaded().open().editor.past.length, 3);
});

test("what finds no room stays as it was, for the next time", () => {
  const tab = tabThatKept(SAMPLE, null);
  tab.shared.setItem("other", "x".repeat(1900));
  tab.shared.room = 2000;
  assert.equal(tab.open().scenarios.store.trouble, "full");
  tab.shared.room = Infinity;
  assert.deepEqual(tab.reloaded().open().kept, KEPT);
});
