// Scenarios in one tab, in two, and where storage fails.
import assert from "node:assert/strict";
import { afterEach, beforeEach, mock, test } from "node:test";

import { distinct, nameOfFiles, withRemark } from "../../assets/scenarios/names.js";
import { newScenario } from "../../assets/scenarios/record.js";
import { Tab } from "./editor_tab.js";
import { Shelf } from "./shelf.js";

/** @import { Study } from "../../assets/types/messages.js" */

beforeEach(() => mock.timers.enable({ apis: ["setTimeout"] }));
afterEach(() => mock.timers.reset());

const COPY = "IEEE9500 (conflicting copy)";

/** @param {Study} state */
function linkTo(state, name = "Monday") {
  const place = { base: state.base, hour: 0, box: null };
  return { link: "abc", shared: { state, pinned: state, place, name } };
}

/** Two tabs on one scenario, which has 2 crews. */
function twoTabs() {
  const first = new Tab().open().history(2);
  return [first, first.another().open()];
}

/** Scenarios "A" and then "B" are open, with studies of 1,000 characters and 8 steps to undo. */
function tabWithLargeStudies() {
  const tab = new Tab().open();
  tab.editor.edit({ kind: "set", field: "notes", value: "x".repeat(1000) });
  tab.answerAll().history(2, 3, 4, 5, 6, 7, 8, 9);
  tab.scenarios.rename(tab.id, "A");
  tab.scenarios.saveAs("B");
  return tab;
}

test("tabs on different scenarios leave each other alone", () => {
  const [first, second] = twoTabs();
  first.scenarios.openUpload("abc", "north", {});
  first.answerAll().history(5);
  second.history(7);
  assert.deepEqual(first.hear().kept, { IEEE9500: 7, north: 5 });
  assert.equal(first.reloaded().open().crews, 5);
  assert.equal(first.another().open().crews, 5, "The reload was the last use");
  assert.equal(second.reloaded().open().crews, 7);
});

test("each scenario has its own history and pin", () => {
  const tab = new Tab().open().history(2, 3);
  tab.editor.pin(tab.editor.present);
  tab.scenarios.openExample("ieee13");
  assert.equal(tab.answerAll().history(8).ask("undo", "undo").answerAll().crews, 1);
  assert.deepEqual([tab.editor.present.base, tab.editor.pinned], ["ieee13", null]);
  assert.equal(tab.switchTo("IEEE9500").ask("undo").answerAll().crews, 2);
  assert.equal(tab.editor.pinned?.settings?.crews, 3);
});

test("edits on either side of a switch go to their own scenario", () => {
  const tab = new Tab().open().setCrews(2);
  tab.scenarios.openExample("ieee13");
  assert.deepEqual(tab.setCrews(3).answerAll().kept, { IEEE13: 3, IEEE9500: 2 });
});

test("a tab follows another on the same scenario, history and all, and then leads", () => {
  const [first, second] = twoTabs();
  first.setCrews(3);
  assert.equal(second.hear().requests.length, 1, "It does not make the other's edit again");
  first.answerAll();
  assert.equal(second.hear().crews, 3);
  second.ask("undo").answerAll();
  assert.deepEqual([first.hear().crews, first.kept], [2, { IEEE9500: 2 }]);
});

test("an edit made while following goes on top of the other tab's", () => {
  const [first, second] = twoTabs();
  first.history(3);
  second.scenarios.refresh();
  second.editor.edit({ kind: "set", field: "seed", value: 7 });
  second.answerAll();
  assert.deepEqual(first.hear().editor.present.settings, { crews: 3, seed: 7 });
});

test("edits at the same time are both kept, and the later tab says so", (t) => {
  const [first, second] = twoTabs();
  const forked = t.mock.fn();
  second.scenarios.on("forked", forked);
  first.setCrews(3);
  second.setCrews(4).answerAll();
  assert.deepEqual(first.answerAll().hear().kept, { IEEE9500: 3, [COPY]: 4 });
  assert.deepEqual(forked.mock.calls[0].arguments, ["IEEE9500", COPY]);
  assert.equal(second.reloaded().open().scenarios.name, COPY);
});

test("renaming in one tab is no conflict with editing in the other", () => {
  const [first, second] = twoTabs();
  first.setCrews(3);
  second.scenarios.rename(second.id, "  Monday \n storm ");
  assert.deepEqual(first.answerAll().kept, { "Monday storm": 3 });
  assert.equal(first.scenarios.name, "Monday storm");
});

test("unanswered edits outlive the tab, and are made once", () => {
  const first = new Tab().open().setCrews(3);
  const second = first.another().open();
  assert.deepEqual(first.answerAll().kept, { IEEE9500: 3 });
  assert.deepEqual([second.crews, second.editor.past.length], [3, 1]);
});

test("a scenario deleted elsewhere outlives a reload, and can be kept or edited back", () => {
  for (const crews of [2, 6]) {
    const [first, second] = twoTabs();
    first.scenarios.rename(first.id, "Mine");
    second.hear();
    first.scenarios.remove(first.id);
    assert.deepEqual([first.answerAll().scenarios.isDeleted, first.kept], [false, { IEEE9500: 1 }]);
    const tab = second.hear().reloaded().open();
    assert.deepEqual([tab.scenarios.isDeleted, tab.crews], [true, 2]);
    if (crews === 2) tab.scenarios.keep();
    else tab.history(crews);
    assert.deepEqual([tab.scenarios.isDeleted, tab.kept], [false, { IEEE9500: 1, Mine: crews }]);
  }
});

test("a tab that slept through the deletion is told on waking", () => {
  const [first, second] = twoTabs();
  first.scenarios.remove(first.id);
  const woken = second.reloaded();
  let said = "";
  woken.editor.on("accepted", (_, { notice }) => (said += notice));
  woken.open();
  assert.match(said, /no longer kept/);
});

test("save as moves to the copy, and duplicate stays", () => {
  const tab = new Tab().open().history(2);
  tab.scenarios.saveAs("More");
  tab.history(5).scenarios.duplicate(tab.id);
  assert.deepEqual(tab.history(6).kept, { IEEE9500: 2, More: 6, "More (copy)": 5 });
  assert.match(tab.scenarios.objection(" more"), /has that name/);
  assert.match(tab.scenarios.objection(" "), /needs a name/);
  assert.equal(tab.scenarios.objection("MORE", tab.id), "");
});

test("a built-in feeder starts afresh, but an untouched copy serves again", () => {
  const tab = new Tab().open().history(2);
  for (const base of ["ieee13", "ieee9500", "ieee13", "ieee9500"]) {
    tab.scenarios.openExample(base);
    tab.answerAll();
  }
  assert.deepEqual(Object.values(tab.kept), [1, 2, 1]);
  assert.match(tab.scenarios.name, /^IEEE9500, \d+ \w+ \d\d:\d\d$/);
});

test("a link opens as a new scenario, with its pin", () => {
  const state = { base: "ieee9500", settings: { crews: 20 } };
  const tab = new Tab().open().history(3).reloaded().open(linkTo(state));
  assert.deepEqual(tab.kept, { IEEE9500: 3, "Monday (shared)": 20 });
  assert.deepEqual(tab.editor.pinned, state);
  assert.equal(new Tab().open(linkTo(state, "")).scenarios.name, "IEEE9500 (shared)");
});

test("what does not open stays in the list, and the tab shows what does", () => {
  const link = linkTo({ base: "gone", settings: { crews: 20 } });
  const tab = new Tab().open().history(3).reloaded().open(link);
  assert.equal(tab.switchTo("Monday (shared)").crews, 3);
  assert.deepEqual(new Tab().open(link).kept, { IEEE9500: 1, "Monday (shared)": 20 });
});

test("scenarios on a lost feeder move to its new upload, history and all", () => {
  const tab = new Tab().open();
  const on = (/** @type {number} */ crews) => ({ base: "gone", settings: { crews } });
  tab.scenarios.store.add(newScenario({ name: "A", present: on(3), past: [on(2)] }));
  tab.scenarios.store.add(newScenario({ name: "B", present: on(4) }));
  assert.equal(tab.switchTo("A").scenarios.stranded?.name, "A");
  tab.scenarios.reattach("again");
  assert.deepEqual([tab.answerAll().crews, tab.scenarios.stranded], [3, null]);
  assert.equal(tab.ask("undo").answerAll().crews, 2);
  assert.deepEqual(tab.kept, { A: 2, B: 4, IEEE9500: 1 });
  assert.equal(tab.switchTo("B").editor.present.base, "again");
});

test("if even the first feeder is refused, the editor stops asking", () => {
  const { editor, scenarios, requests } = new Tab();
  scenarios.start();
  editor.receive({ serial: 1, problems: ["No."] });
  editor.receive({ serial: 2, problems: ["No."] });
  assert.deepEqual([requests.length, editor.busy], [2, false]);
});

test("what is asked while a link is being fetched waits for it", () => {
  const tab = new Tab().setCrews(6);
  assert.deepEqual(tab.requests, []);
  assert.deepEqual(tab.open(linkTo({ base: "ieee13", settings: null })).kept, {
    "Monday (shared)": 6,
  });
});

test("short of room, every history goes before any scenario", () => {
  const tab = tabWithLargeStudies();
  const steps = () => tab.another().scenarios.store.all.map(({ past }) => past.length);
  tab.shared.room = 12000;
  tab.history(10);
  assert.deepEqual(steps(), [4, 5]);
  assert.equal(tab.another().open().ask("undo").answerAll().crews, 9, "The newest steps stay");
  tab.hear().shared.room = 4300;
  tab.scenarios.saveAs("C");
  assert.deepEqual(tab.kept, { A: 9, B: 9, C: 9 });
  assert.deepEqual(steps(), [0, 0, 0]);
  assert.equal(tab.scenarios.store.trouble, null);
});

test("full storage says so until a deletion makes room, and the tab loses nothing", () => {
  const tab = tabWithLargeStudies();
  tab.shared.room = 2900;
  tab.history(10).scenarios.saveAs("C");
  assert.deepEqual(tab.history(11).kept, { A: 9, B: 10 });
  assert.equal(tab.switchTo("A").scenarios.store.trouble, "full");
  assert.equal(tab.switchTo("C").ask("undo").answerAll().crews, 10);
  tab.scenarios.remove(tab.scenarios.store.all[0].id);
  assert.deepEqual([tab.scenarios.store.trouble, tab.kept], [null, { B: 10, C: 10 }]);
});

test("history stays where giving it up would not help, and any room is soon used", () => {
  const tab = tabWithLargeStudies();
  tab.shared.room = tab.shared.used + 100;
  tab.editor.edit({ kind: "set", field: "notes", value: "x".repeat(50000) });
  assert.equal(tab.answerAll().scenarios.store.trouble, "full");
  const steps = tab.another().scenarios.store.all.map(({ past }) => past.length);
  assert.deepEqual(steps, [9, 9]);
  tab.shared.room = Infinity;
  assert.equal(tab.switchTo("A").history(2).scenarios.store.trouble, null);
});

test("work that waited for room never overwrites another tab's", () => {
  const [first, second] = twoTabs();
  first.shared.room = first.shared.used;
  first.editor.edit({ kind: "set", field: "notes", value: "x".repeat(1000) });
  assert.equal(first.answerAll().scenarios.store.trouble, "full");
  first.shared.room = Infinity;
  second.history(4);
  assert.deepEqual(first.hear().kept, { IEEE9500: 4, [COPY]: 2 });
});

test("with storage blocked, scenarios work for as long as the tab does", () => {
  const blocked = Object.assign(new Shelf(), { room: 0 });
  const tab = new Tab(blocked, blocked).open().history(2);
  tab.scenarios.saveAs("More");
  assert.equal(tab.history(5).switchTo("IEEE9500").crews, 2);
  assert.equal(tab.scenarios.store.trouble, "blocked");
});

test("damaged scenarios and those of a later release are passed over and left alone", () => {
  const tab = new Tab().open().history(2);
  const later = JSON.stringify({ ...tab.scenarios.current, version: 3, name: "Later" });
  tab.shared.setItem("gridmend.scenario.later", later);
  tab.shared.setItem("gridmend.scenario.cut", '{"version":2');
  assert.deepEqual(tab.reloaded().open().history(3).kept, { IEEE9500: 3 });
  assert.equal(tab.shared.getItem("gridmend.scenario.later"), later);
});

test("names", () => {
  const now = new Date(2026, 0, 5, 6, 7);
  assert.equal(distinct("a", ["A", "a, 5 Jan 06:07"], now), "a, 5 Jan 06:07 #2");
  const long = withRemark("x".repeat(200), "shared");
  assert.match(distinct(long, [long], now), /^x+ \(shared\), 5 Jan 06:07$/);
  assert.equal(nameOfFiles(["Storm 2.1.gridmend.json"]), "Storm 2.1");
  assert.equal(nameOfFiles(["/ckt.5/a.dss", "/ckt.5/b.dss"]), "ckt.5");
  assert.equal(nameOfFiles(["lines.csv", "buses.csv"]), "");
});
