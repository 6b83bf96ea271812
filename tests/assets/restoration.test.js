import assert from "node:assert/strict";
import { test } from "node:test";

import { figure, percentRestored } from "../../assets/common/numbers.js";
import { detailsOf } from "../../assets/map/details.js";
import { AB, AD, DC, repairsOf, SA, smallStorm, statesOf } from "./small_storm.js";

test("a broken line is repaired, waits for the line above it, and then has power", () => {
  const states = statesOf(smallStorm(), AB, [0.99, 1, 2.99, 3, 3.99, 4]);
  assert.deepEqual(states, [
    "damaged",
    "repairing",
    "repairing",
    "waiting",
    "waiting",
    "energized",
  ]);
});

test("an intact line is dark until it has power, and an open tie stays open", () => {
  assert.deepEqual(statesOf(smallStorm(), AD, [3.99, 4]), ["dark", "energized"]);
  assert.deepEqual(statesOf(smallStorm(), DC, [0, 8]), ["open", "open"]);
});

test("lines open and close as the switching order says, and are back-fed in between", () => {
  const restoration = smallStorm({
    busHours: [0, 4, 4, 4, 4],
    moves: [
      [DC, 4, true],
      [DC, 8, false],
      [AD, 9, false],
      [AD, 10, true],
    ],
    backFed: [[DC, 4, 8]],
  });
  assert.deepEqual(statesOf(restoration, DC, [3.9, 4, 8]), ["open", "backfed", "open"]);
  assert.deepEqual(statesOf(restoration, AD, [8, 9, 10]), ["energized", "open", "energized"]);
});

test("a bus with no path to a source never has power", () => {
  const restoration = smallStorm({ busHours: [0, 4, 4, 8, null] });
  assert.equal(restoration.stateOf({ kind: "bus", index: 4 }, 1000), "dark");
  assert.equal(restoration.stateOf({ kind: "bus", index: 3 }, 8), "energized");
  assert.deepEqual(statesOf(restoration, AD, [1000]), ["dark"]);
});

test("harm grows with the load that is out", () => {
  const restoration = smallStorm();
  const rounded = [0, 3, 4, 6, 8].map((hour) => {
    const { restored, harm, out, repaired, criticalOn } = restoration.figuresAt(hour);
    return [restored, Math.round(harm), Math.round(out[0].amount), repaired, criticalOn];
  });
  assert.deepEqual(rounded, [
    [0, 0, 100, 0, 0],
    [0, 3 * 100, 100, 1, 0],
    [0.7, 4 * 100, 30, 2, 0],
    [0.7, 4 * 100 + 2 * 30, 30, 2, 0],
    [1, 4 * 100 + 4 * 30, 0, 3, 1],
  ]);
});

test("the events are each start and finish once, and the hour of planning again", () => {
  assert.deepEqual(smallStorm().events, [0, 1, 3, 4, 6, 8]);
  assert.deepEqual(smallStorm({ now: 10 }).events, [0, 1, 3, 4, 6, 8, 10]);
});

test("a crew drives from the depot, and later from its last repair", () => {
  const restoration = smallStorm({ depots: [{ x: 150, y: 80, name: "" }] });
  /** @param {number} hour */
  const crewsAt = (hour) =>
    restoration.crewsAt(hour).map(({ crew, x, y, progress }) => [crew, x, y, progress]);
  assert.deepEqual(crewsAt(0.5), [
    [1, 50, 0, 0.125],
    [2, 150, 40, 0],
  ]);
  assert.deepEqual(crewsAt(5), [[1, 150, 0, 0]]);
  assert.deepEqual(crewsAt(7), [[1, 250, 0, 0.5]]);
  assert.deepEqual(crewsAt(8), []);
});

test("the tooltip tells of a line's repair and of a bus's load", () => {
  assert.deepEqual(detailsOf(smallStorm(), { kind: "line", index: SA }, null), [
    "S to A, 1.5 km",
    "Crew 1, hour 0 to 4",
    "Power back at hour 4",
  ]);
  assert.deepEqual(detailsOf(smallStorm(), { kind: "bus", index: 3 }, null), [
    "Hospital",
    "30 kW",
    "Critical: counts 10 times",
    "Power back at hour 8",
  ]);
});

test("100% is kept for when everyone has power, and figures keep their whole digits", () => {
  assert.deepEqual([0.29, 0.9999999999, 1].map(percentRestored), ["29%", "99%", "100%"]);
  const figures = [0, 0.012345, 12.345, 1234567.8].map((value) => figure(value, 3));
  assert.deepEqual(figures, ["0", "0.0123", "12.3", "1,234,568"]);
});

test("outside its shift a crew rests, and its job comes no further", () => {
  const repairs = { line: [0], crew: [1], departure: [0], arrival: [0], start: [0], finish: [28] };
  const restoration = smallStorm({ repairs, shifts: [[0, 16]] });
  const seen = [8, 20, 26].map((hour) => {
    const [{ progress, isResting }] = restoration.crewsAt(hour);
    return [progress, isResting, restoration.stateOf({ kind: "line", index: 0 }, hour)];
  });
  assert.deepEqual(seen, [
    [0.4, false, "repairing"],
    [0.8, true, "damaged"],
    [0.9, false, "repairing"],
  ]);
});

test("a light that is back can go out again", () => {
  const restoration = smallStorm({
    repairs: repairsOf([
      [SA, 1, 0, 0, 4],
      [AB, 1, 10, 10, 12],
    ]),
    failed: [0, 10],
    busHours: [0, 4, 12, 12, 4],
    outages: [
      {
        spans: [
          [0, 4],
          [10, 12],
        ],
        buses: [2, 3],
      },
    ],
  });
  const bus = [3, 4, 10, 12].map((hour) => restoration.stateOf({ kind: "bus", index: 2 }, hour));
  assert.deepEqual(bus, ["dark", "energized", "dark", "energized"]);
  assert.deepEqual(statesOf(restoration, AB, [9, 10, 12]), ["energized", "repairing", "energized"]);
});

test("a line on hold is broken, with no crew", () => {
  const restoration = smallStorm({ held: [[AD, 0, 26]], busHours: [0, 4, 4, 8, 26] });
  assert.deepEqual(statesOf(restoration, AD, [0, 25]), ["damaged", "damaged"]);
  assert.deepEqual(restoration.crewsAt(25), []);
});
