// Hours as the clock has them, once the storm has a start.
import { figure } from "./numbers.js";

/** @import { StormClock } from "../types/feeder.js" */

const HOUR_MS = 3600000;
/** @type {Map<string, Intl.DateTimeFormat>} */
const formats = new Map();

/**
 * "Mon 18:30", or else "hour 12.5".
 * @param {StormClock | null | undefined} clock
 * @param {number} hour
 */
export function timeWords(clock, hour) {
  const time = clock && new Date(clock.start + (Math.round(60 * hour) * HOUR_MS) / 60);
  if (!clock || !time || Number.isNaN(time.getTime())) return `hour ${figure(hour, 3)}`;
  const parts = Object.fromEntries(
    formatFor(clock.zone)
      .formatToParts(time)
      .map(({ type, value }) => [type, value]),
  );
  // After a week, a weekday could mean two days.
  const date = hour >= clock.secondWeek ? ` ${parts.day} ${parts.month}` : "";
  return `${parts.weekday}${date} ${parts.hour}:${parts.minute}`;
}

/** @param {string} timeZone */
function formatFor(timeZone) {
  const known = formats.get(timeZone);
  if (known) return known;
  const format = new Intl.DateTimeFormat("en-US", {
    timeZone,
    weekday: "short",
    day: "numeric",
    month: "short",
    hour: "2-digit",
    minute: "2-digit",
    hourCycle: "h23",
  });
  formats.set(timeZone, format);
  return format;
}
