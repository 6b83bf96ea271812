// Several jobs on one line.
import assert from "node:assert/strict";
import { test } from "node:test";

import { crewMarkers } from "../../assets/map/crew_markers.js";
import { detailsOf } from "../../assets/map/details.js";
import { View } from "../../assets/map/view.js";
import { AB, AD, BC, repairsOf, SA, smallStorm, statesOf } from "./small_storm.js";

/** BC is worked on from hour 1 to 5, in two jobs that overlap, and from 6 to 7. AB holds it up. */
const repairs = repairsOf([
  [BC, 3, 5.5, 6, 7],
  [BC, 1, 0, 1, 5],
  [BC, 2, 0, 2, 3],
  [AB, 2, 3, 4, 8],
]);
const VIEW = new View(2, 10, 100, 800, 600);

/** @param {{x: number, y: number}[]} markers */
function leastDistance(markers) {
  const distances = markers.flatMap((one, at) =>
    markers.slice(at + 1).map((other) => Math.hypot(one.x - other.x, one.y - other.y)),
  );
  return Math.min(...distances);
}

test("a line is under repair while any job is worked, and broken until the last one ends", () => {
  const restoration = smallStorm({ repairs });
  assert.deepEqual(statesOf(restoration, BC, [0.5, 5, 5.9]), Array(3).fill("damaged"));
  assert.deepEqual(statesOf(restoration, BC, [1, 2.5, 3, 4.9, 6]), Array(5).fill("repairing"));
  assert.deepEqual(statesOf(restoration, BC, [7, 8]), ["waiting", "energized"]);
});

test("the job that starts last need not be the one that ends last", () => {
  const nested = repairsOf([
    [SA, 1, 0, 0, 4],
    [SA, 2, 1, 1, 2],
  ]);
  const restoration = smallStorm({ repairs: nested });
  assert.deepEqual(statesOf(restoration, SA, [3, 4]), ["repairing", "energized"]);
  assert.equal(restoration.figuresAt(3).repaired, 0);
});

test("a line counts as one repair, which is done when its last job ends", () => {
  const restoration = smallStorm({ repairs });
  const done = [3, 5, 6.9, 7, 8].map((hour) => restoration.figuresAt(hour).repaired);
  assert.deepEqual(done, [0, 0, 0, 1, 2]);
  assert.deepEqual(restoration.finishes, [7, 8]);
  assert.deepEqual(restoration.brokenLines, [BC, AB]);
});

test("the clock steps to the start and the end of every job", () => {
  assert.deepEqual(smallStorm({ repairs }).events, [0, 1, 2, 3, 4, 5, 6, 7, 8]);
});

test("the tooltip names each job, in the order in which they start", () => {
  assert.deepEqual(detailsOf(smallStorm({ repairs }), { kind: "line", index: BC }, null), [
    "B to C",
    "Crew 1, hour 1 to 5",
    "Crew 2, hour 2 to 3",
    "Crew 3, hour 6 to 7",
    "Power back at hour 8",
  ]);
  assert.deepEqual(smallStorm({ repairs }).jobsOn(AD), []);
});

test("crews on one line stand side by side, each with its own progress", () => {
  const markers = crewMarkers(smallStorm({ repairs }).crewsAt(2.5), VIEW);
  const [one, two] = markers;
  assert.deepEqual([one.crew, one.progress, two.crew, two.progress], [1, 0.375, 2, 0.5]);
  // BC's middle is at (250, 0) on the map. A marker is 22 pixels wide with its ring.
  assert.deepEqual([(one.x + two.x) / 2, (one.y + two.y) / 2], [510, 100]);
  assert.ok(leastDistance(markers) >= 22);
});

test("a crew that is alone on its line stands at its middle", () => {
  const markers = crewMarkers(smallStorm({ repairs }).crewsAt(4.5), VIEW);
  assert.deepEqual(
    markers.flatMap(({ x, y }) => [x, y]),
    [510, 100, 310, 100],
  );
});

test("a crew that is about to drive off does not hide one that stays", () => {
  const restoration = smallStorm({ repairs, depots: [{ x: 0, y: 100, name: "" }] });
  const markers = crewMarkers(restoration.crewsAt(3), VIEW);
  assert.equal(markers.length, 2);
  assert.ok(leastDistance(markers) >= 22);
});

test("a dozen crews on one line keep apart, and close to it", () => {
  const dozen = repairsOf(Array.from({ length: 12 }, (_, crew) => [BC, crew + 1, 0, 0, 8]));
  const markers = crewMarkers(smallStorm({ repairs: dozen }).crewsAt(1), VIEW);
  assert.equal(markers.length, 12);
  assert.ok(leastDistance(markers) >= 22);
  assert.ok(markers.every(({ x, y }) => Math.hypot(x - 510, y - 100) < 50));
});
