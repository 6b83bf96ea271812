// The tooltip that follows the pointer over the map.
import { element } from "../common/dom.js";
import { detailsOf } from "./details.js";

/** @import { Restoration, State } from "../playback/restoration.js" */
/** @import { Item, Overlay, Point } from "../types/feeder.js" */

/** @type {Record<State, string>} */
const STATE_WORDS = {
  open: "Open",
  backfed: "Power on, through a tie",
  dark: "Without power",
  damaged: "Damaged",
  repairing: "Crew at work",
  waiting: "Repaired, waiting for power",
  energized: "Power on",
};
const GAP = 14;

/**
 * @param {HTMLElement} tooltip
 * @param {Restoration} restoration
 * @param {Item | null} item
 * @param {number} hour
 * @param {Point} point On the screen.
 * @param {Overlay | null} overlay
 * @param {string} [reading] Its loading or voltage.
 */
export function showHover(tooltip, restoration, item, hour, point, overlay, reading) {
  tooltip.hidden = !item;
  if (!item) return;
  const title = `${item.kind === "line" ? "Line" : "Bus"} ${restoration.network.nameOf(item)}`;
  const state = restoration.stateOf(item, hour);
  tooltip.replaceChildren(
    element("strong", {}, title),
    overlay ? "" : element("div", { class: `state-${state}` }, STATE_WORDS[state]),
    reading ? element("div", {}, reading) : "",
    ...detailsOf(restoration, item, overlay).map((text) => element("div", {}, text)),
  );
  const map = /** @type {HTMLElement} */ (tooltip.parentElement);
  const x = beside(point.x, tooltip.offsetWidth, map.clientWidth);
  const y = beside(point.y, tooltip.offsetHeight, map.clientHeight);
  tooltip.style.transform = `translate(${x}px,${y}px)`;
}

/**
 * After the pointer if there is room, and otherwise before it.
 * @param {number} pointer
 * @param {number} size
 * @param {number} room
 */
function beside(pointer, size, room) {
  const fits = pointer + GAP + size < room;
  return Math.max(4, fits ? pointer + GAP : pointer - GAP - size);
}
