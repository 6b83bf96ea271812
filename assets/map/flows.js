// Colours the lit lines by their loading or voltage at an hour.
import { element } from "../common/dom.js";
import { countUpTo, figure } from "../common/numbers.js";
import { keysOf } from "./overlay_key.js";

/** @import { Restoration } from "../playback/restoration.js" */
/** @import { FlowData } from "../types/feeder.js" */
/** @import { Tint } from "./tints.js" */

const LIT = ["energized", "backfed"];

export class Flows {
  #data;
  #scale;
  #codes;

  /**
   * @param {FlowData} data
   * @param {"loading" | "voltage"} quantity
   */
  constructor(data, quantity) {
    this.#data = data;
    this.#scale = data[quantity];
    this.#codes = Uint8Array.from(atob(this.#scale.codes), (letter) => letter.charCodeAt(0));
  }

  /**
   * The number of the state that holds at this hour.
   * @param {number} hour
   */
  stateAt(hour) {
    return Math.max(0, countUpTo(this.#data.hours, hour + 1e-6) - 1);
  }

  /**
   * @param {number} line
   * @param {number} hour
   * @returns {number | null}
   */
  valueOf(line, hour) {
    const lines = this.#codes.length / this.#data.hours.length;
    const code = this.#codes[this.stateAt(hour) * lines + line];
    const { least, step, decimals } = this.#scale;
    return code ? Number((least + step * (code - 1)).toFixed(decimals)) : null;
  }

  /** @param {number | null} value */
  colourOf(value) {
    const { limits, classes } = this.#scale;
    if (value === null) return classes[classes.length - 1][1];
    const rises = limits[0] < limits[limits.length - 1];
    return classes[limits.filter((limit) => (rises ? value > limit : value < limit)).length][1];
  }

  /**
   * @param {Restoration} restoration
   * @param {() => number} hourNow
   * @returns {Tint}
   */
  tint(restoration, hourNow) {
    return (index) => {
      const isLit = LIT.includes(restoration.stateOf({ kind: "line", index }, hourNow()));
      return isLit ? this.colourOf(this.valueOf(index, hourNow())) : undefined;
    };
  }

  /**
   * For the tooltip.
   * @param {number} line
   * @param {number} hour
   */
  detail(line, hour) {
    const value = this.valueOf(line, hour);
    const { title, unit, decimals } = this.#scale;
    if (value === null) return "";
    const isOffTheScale = this.#scale.least + 253.5 * this.#scale.step < value;
    return `${title}: ${isOffTheScale ? "over " : ""}${value.toFixed(decimals)}${unit}`;
  }

  /** @param {number} hour */
  key(hour) {
    const { title, classes, how } = this.#scale;
    const { hours, isThinned } = this.#data;
    const when = isThinned ? `, as at hour ${figure(hours[this.stateAt(hour)], 3)}` : "";
    const isKnown = this.#codes.some(Boolean);
    const words = isKnown ? how + when : `This feeder lacks the data for ${title.toLowerCase()}.`;
    return [...keysOf(title, isKnown ? classes : []), element("small", {}, words)];
  }
}
