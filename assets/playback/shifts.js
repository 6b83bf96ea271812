// A crew's daily shift, as gridmend/work/shifts.py has it.

/** @import { Shift } from "../types/feeder.js" */

const DAY = 24;
/** @type {Shift} */
export const NO_REST = [0, DAY];

/**
 * @param {number} hour
 * @param {Shift} shift
 */
export function isResting(hour, [begins, length]) {
  return hour - begins - DAY * Math.floor((hour - begins) / DAY) >= length;
}

/**
 * How much of the span's time on shift has passed, from 0 to 1.
 * @param {number} hour
 * @param {number} begin
 * @param {number} end
 * @param {Shift} shift
 */
export function shareDone(hour, begin, end, [begins, length]) {
  if (hour >= end) return 1;
  /** @param {number} time */
  const workedBy = (time) => {
    const days = Math.floor((time - begins) / DAY);
    return days * length + Math.min(time - begins - days * DAY, length);
  };
  const whole = workedBy(end) - workedBy(begin);
  return hour <= begin || !whole ? 0 : (workedBy(hour) - workedBy(begin)) / whole;
}
