// Colours for the lines that take the place of their states' own.

/** @import { Restoration } from "../playback/restoration.js" */
/** @import { Overlay } from "../types/feeder.js" */

/** @typedef {(line: number) => string | undefined} Tint */

const ZONE_COLOURS = [
  "#0077bb",
  "#ee7733",
  "#009988",
  "#cc3311",
  "#33bbee",
  "#aa4499",
  "#999933",
  "#ee3377",
];

/**
 * @param {Overlay} overlay
 * @param {string} faint For the lines that it does not single out.
 * @returns {Tint}
 */
export function overlayTint({ classes, lines, groups, picked }, faint) {
  const group = picked === undefined ? undefined : groups?.[picked];
  if (group) {
    const own = new Set(group.lines);
    return (line) => (own.has(line) ? classes[group.kind][1] : faint);
  }
  return (line) => classes[lines[line]]?.[1] ?? faint;
}

/**
 * A colour for each line's zone, such that a zone differs from the one above it.
 * @param {Restoration} restoration
 * @returns {Tint}
 */
export function zoneTint({ network, scene, isTie }) {
  const { from, to } = network.lines;
  /** @param {number} bus */
  const zoneOf = (bus) => (scene.zones ? scene.zones[bus] : bus);
  /** @type {Map<number, number>} */
  const above = new Map();
  for (const [line, bus] of to.entries()) {
    if (zoneOf(bus) === bus && !isTie[line]) above.set(bus, zoneOf(from[line]));
  }

  /** @type {Map<number, number>} */
  const chosen = new Map();
  for (const zone of above.keys()) {
    /** @type {Set<number>} */
    const path = new Set();
    let top = zone;
    while (above.has(top) && !chosen.has(top) && !path.has(top)) {
      path.add(top);
      top = above.get(top) ?? top;
    }
    let colour = chosen.get(top) ?? 0;
    for (const below of [...path].reverse()) {
      const shift = 1 + (chosen.size % (ZONE_COLOURS.length - 1));
      colour = (colour + shift) % ZONE_COLOURS.length;
      chosen.set(below, colour);
    }
  }
  return (line) => ZONE_COLOURS[chosen.get(zoneOf(to[line])) ?? -1];
}

/**
 * Fades the lines outside an area.
 * @param {Restoration} restoration
 * @param {Set<number>} buses
 * @param {string} faint
 * @returns {Tint}
 */
export function areaTint({ network }, buses, faint) {
  return (line) => (buses.has(network.lines.to[line]) ? undefined : faint);
}
