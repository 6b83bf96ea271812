// What the editor keeps in the browser, and how it starts from that.
import assert from "node:assert/strict";
import { afterEach, beforeEach, mock, test } from "node:test";

import { Tab } from "./editor_tab.js";

/** @import { Study, Task } from "../../assets/types/messages.js" */

beforeEach(() => mock.timers.enable({ apis: ["setTimeout"] }));
afterEach(() => mock.timers.reset());

/** As version 1 was first written, with no titles or pin. */
const VERSION_1 = {
  version: 1,
  present: { base: "ieee13", settings: { crews: 3 } },
  past: [{ base: "ieee13", settings: { crews: 2 } }],
  future: [{ base: "ieee13", settings: { crews: 4 } }],
  parked: { ieee34: { crews: 8 } },
  queue: [],
};

/** @param {object} kept */
function tabThatKept(kept) {
  const tab = new Tab();
  tab.shelf.setItem("gridmend.study", JSON.stringify(kept));
  return tab;
}

/**
 * @param {Study} state
 * @returns {Task}
 */
function linkTo(state) {
  const place = { base: state.base, hour: 0, box: null };
  return { kind: "open", ...state, shared: { state, pinned: null, place } };
}

/** A tab whose studies each take a little over 1,000 characters, with 8 steps to undo. */
function tabWithLargeStudies() {
  const settings = { crews: 1, notes: "x".repeat(1000) };
  const present = { base: "ieee13", settings };
  const tab = tabThatKept({ ...VERSION_1, present, past: [], parked: { ieee34: settings } });
  return tab.open().history(2, 3, 4, 5, 6, 7, 8, 9);
}

test("version 1 opens, and is written back in the same form", () => {
  const tab = tabThatKept(VERSION_1).open();
  assert.deepEqual(tab.kept, { ...VERSION_1, titles: { ieee13: "IEEE13" }, pinned: null });
  assert.equal(tab.ask("redo").answerAll().crews, 4);
  assert.equal(tab.ask("undo", "undo").answerAll().crews, 2);
});

test("another version is passed over", () => {
  const { editor } = tabThatKept({ ...VERSION_1, version: 2 }).open();
  assert.deepEqual(editor.present, { base: "ieee9500", settings: { crews: 1 } });
});

test("the pin and unanswered edits outlive a reload", () => {
  const tab = new Tab().open().history(2);
  tab.editor.pin(tab.editor.present);
  tab.setCrews(3).editor.edit({ kind: "set", field: "seed", value: 7 });
  const { editor } = tab.reloaded().open();
  assert.deepEqual(editor.present.settings, { crews: 3, seed: 7 });
  assert.deepEqual(editor.pinned?.settings, { crews: 2 });
});

test("a link opens after the user's unanswered edits, and undo leads back to those", () => {
  const tab = new Tab().open().setCrews(3).reloaded();
  tab.editor.start(linkTo({ base: "ieee34", settings: { crews: 20 } }));
  assert.equal(tab.answerAll().crews, 20);
  assert.equal(tab.ask("undo").answerAll().crews, 3);
});

test("a kept study that no longer opens stays in the history, behind one that does", () => {
  const gone = { base: "gone", settings: { crews: 3 } };
  const { editor } = tabThatKept({ ...VERSION_1, present: gone }).open();
  assert.equal(editor.present.base, "ieee9500");
  assert.deepEqual(editor.past.at(-1), gone);
});

test("if even the first feeder is refused, the editor stops asking", () => {
  const { editor, requests } = new Tab();
  editor.start();
  editor.receive({ serial: 1, problems: ["No."] });
  editor.receive({ serial: 2, problems: ["No."] });
  assert.deepEqual([requests.length, editor.busy], [2, false]);
});

test("short of room, the oldest history goes first, then other feeders, then the study", (t) => {
  const tab = tabWithLargeStudies();
  const unkept = t.mock.fn();
  tab.editor.on("unkept", unkept);
  /** @type {(room: number, crews: number) => unknown[]} */
  const keptWith = (room, crews) => {
    tab.shelf.room = room;
    const { present, past, parked } = tab.history(crews).kept;
    const steps = past.map(({ settings }) => settings?.crews);
    return [present.settings?.crews, steps, Object.keys(parked)];
  };
  assert.deepEqual(keptWith(6000, 10), [10, [7, 8, 9], ["ieee34"]]);
  assert.deepEqual(keptWith(2900, 11), [11, [], ["ieee34"]]);
  assert.deepEqual(keptWith(1900, 12), [12, [], []]);
  assert.equal(unkept.mock.callCount(), 0);
  assert.deepEqual(keptWith(900, 13), [12, [], []]);
  assert.notEqual(unkept.mock.callCount(), 0);
});

test("with no room at all, the tab still has its whole history", () => {
  const tab = tabWithLargeStudies();
  tab.shelf.room = 0;
  tab.history(10).ask("undo", "undo", "undo").answerAll();
  assert.deepEqual([tab.crews, tab.editor.past.length], [7, 6]);
});

test("what is asked while a link is being fetched waits, and wipes no kept study", () => {
  const tab = tabThatKept(VERSION_1).setCrews(6);
  assert.deepEqual([tab.kept, tab.requests], [VERSION_1, []]);
  tab.editor.start(linkTo({ base: "ieee34", settings: { crews: 20 } }));
  assert.deepEqual(tab.answerAll().editor.present, { base: "ieee34", settings: { crews: 6 } });
  assert.equal(tab.ask("undo", "undo").answerAll().crews, 3);
});

test("a link that is refused leaves the user with their own study", () => {
  const tab = tabThatKept(VERSION_1);
  tab.editor.start(linkTo({ base: "gone", settings: null }));
  assert.deepEqual(tab.answerAll().editor.present, VERSION_1.present);
  assert.equal(tab.editor.titles.ieee13, "IEEE13", "It has been drawn");
});

test("a link opens even if an unanswered edit before it is refused", () => {
  const tab = new Tab().open().setCrews(0).reloaded();
  tab.editor.start(linkTo({ base: "ieee34", settings: { crews: 20 } }));
  assert.equal(tab.answerAll().crews, 20);
});
