import assert from "node:assert/strict";
import { test } from "node:test";

import { Clock } from "../../assets/playback/clock.js";

/** A clock for a storm of 48 hours, which plays at 2 hours a second. */
function setUp() {
  /** @type {Map<number, FrameRequestCallback>} */
  const waiting = new Map();
  let requests = 0;
  let now = 5000;
  const clock = new Clock({
    requestAnimationFrame(callback) {
      requests += 1;
      waiting.set(requests, callback);
      return requests;
    },
    cancelAnimationFrame: (request) => waiting.delete(request),
  });
  clock.setSpan(48, [0, 5, 20]);

  /** @param {number[]} gaps The milliseconds before each frame. */
  function frames(...gaps) {
    for (const gap of gaps) {
      const due = [...waiting.values()];
      waiting.clear();
      now += gap;
      for (const callback of due) callback(now);
    }
  }
  return { clock, frames };
}

test("a storm plays in 24 seconds, times the speed", () => {
  const { clock, frames } = setUp();
  clock.play();
  frames(16, 250, 250);
  assert.equal(clock.hour, 1);
  clock.speed = 4;
  frames(125);
  assert.equal(clock.hour, 2);
});

test("a tab that was hidden for a minute moves on by a quarter of a second", () => {
  const { clock, frames } = setUp();
  clock.play();
  frames(16, 60000);
  assert.equal(clock.hour, 0.5);
});

test("a paused clock stands still, and playing twice does not double the speed", () => {
  const { clock, frames } = setUp();
  clock.toggle();
  frames(16, 250);
  clock.toggle();
  frames(250, 250);
  assert.equal(clock.hour, 0.5);
  clock.play();
  clock.play();
  frames(16, 250);
  assert.equal(clock.hour, 1);
});

test("it pauses at the end, and then plays from the start", (t) => {
  const { clock, frames } = setUp();
  const paused = t.mock.fn();
  clock.on("pause", paused);
  clock.seek(47.9);
  clock.play();
  frames(16, 250, 250);
  assert.deepEqual([clock.hour, clock.playing, paused.mock.callCount()], [48, false, 1]);
  clock.play();
  assert.deepEqual([clock.hour, clock.playing], [0, true]);
});

test("a step pauses, and goes from event to event as far as either end", () => {
  const { clock } = setUp();
  clock.seek(3);
  clock.play();
  const hours = /** @type {const} */ ([1, 1, 1, 1, -1, -1, -1, -1]).map((direction) => {
    clock.step(direction);
    return clock.hour;
  });
  assert.deepEqual(hours, [5, 20, 48, 48, 20, 5, 0, 0]);
  assert.equal(clock.playing, false);
});

test("a new plan keeps the hour and the playing, as far as its span allows", () => {
  const { clock } = setUp();
  /** @type {number[]} */
  const ticks = [];
  clock.seek(30);
  clock.play();
  clock.on("tick", (hour) => ticks.push(hour));
  clock.setSpan(40, []);
  clock.setSpan(10, []);
  clock.seek(-1);
  assert.deepEqual(ticks, [30, 10, 0]);
  assert.equal(clock.playing, true);
});

test("with nothing broken there is nothing to play", () => {
  const { clock } = setUp();
  clock.setSpan(0, [0]);
  clock.play();
  assert.equal(clock.playing, false);
});
