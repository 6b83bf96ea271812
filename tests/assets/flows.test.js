import assert from "node:assert/strict";
import { test } from "node:test";
import { Flows } from "../../assets/map/flows.js";
import { BC, SA, smallStorm } from "./small_storm.js";

/** @import { FlowScale } from "../../assets/types/feeder.js" */

/**
 * Two states of five lines.
 * @param {number[]} codes
 * @param {Partial<FlowScale>} own
 * @returns {FlowScale}
 */
function scale(codes, own) {
  return {
    title: "Loading",
    how: "",
    codes: btoa(String.fromCharCode(...codes)),
    least: 0,
    step: 1,
    unit: "%",
    decimals: 0,
    limits: [50, 100],
    classes: [
      ["", "easy"],
      ["", "tight"],
      ["", "over"],
      ["", "unknown"],
    ],
    ...own,
  };
}

const DATA = {
  hours: [0, 4],
  isThinned: false,
  loading: scale([0, 0, 0, 0, 0, 101, 102, 0, 0, 0], {}),
  voltage: scale([0, 0, 0, 0, 0, 151, 150, 0, 0, 0], {
    least: 0.6,
    step: 0.002,
    decimals: 3,
    limits: [0.95, 0.9],
  }),
};

test("a value at its limit is within it, and the next one is not", () => {
  for (const flows of [new Flows(DATA, "loading"), new Flows(DATA, "voltage")]) {
    const colours = [0, 1, 3].map((line) => flows.colourOf(flows.valueOf(line, 4)));
    assert.deepEqual(colours, ["tight", "over", "unknown"]);
  }
});

test("only lit lines are coloured, by the state at the clock's hour", () => {
  let hour = 3.9;
  const flows = new Flows(DATA, "loading");
  const tint = flows.tint(smallStorm(), () => hour);
  assert.equal(tint(SA), undefined);
  hour = 4;
  assert.deepEqual(
    [tint(SA), tint(BC), flows.detail(SA, hour)],
    ["tight", undefined, "Loading: 100%"],
  );
});
