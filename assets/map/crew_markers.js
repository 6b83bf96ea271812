// Where crews' markers go on the screen.

/** @import { CrewPlace } from "../playback/restoration.js" */
/** @import { View } from "./view.js" */

export const CREW_RADIUS = 8;
/** From centre to centre, with room for the ring of progress round each. */
const SPACING = 2 * CREW_RADIUS + 7;

/**
 * Crews that are on one line stand in a block round its middle, so that none hides another.
 * @param {CrewPlace[]} crews
 * @param {View} view
 * @returns {CrewPlace[]}
 */
export function crewMarkers(crews, view) {
  const markers = crews.map((crew) => ({ ...crew, ...view.toScreen(crew) }));
  /** @type {Map<number, CrewPlace[]>} */
  const byLine = new Map();
  for (const marker of markers) {
    if (marker.line === null) continue;
    const together = byLine.get(marker.line) ?? [];
    together.push(marker);
    byLine.set(marker.line, together);
  }
  for (const together of byLine.values()) {
    const columns = Math.ceil(Math.sqrt(together.length));
    const rows = Math.ceil(together.length / columns);
    together.sort((one, other) => one.crew - other.crew);
    for (const [at, marker] of together.entries()) {
      marker.x += SPACING * ((at % columns) - (columns - 1) / 2);
      marker.y += SPACING * (Math.floor(at / columns) - (rows - 1) / 2);
    }
  }
  return markers;
}
