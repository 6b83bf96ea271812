// What the tooltip says of a line or bus.
import { figure } from "../common/numbers.js";
import { timeWords } from "../common/times.js";

/** @import { Restoration } from "../playback/restoration.js" */
/** @import { Item, Overlay } from "../types/feeder.js" */

/**
 * Under an overlay, what that has to say replaces all but the first row.
 * @param {Restoration} restoration
 * @param {Item} item
 * @param {Overlay | null} overlay
 * @returns {string[]}
 */
export function detailsOf(restoration, { kind, index }, overlay) {
  const isLine = kind === "line";
  const rows = isLine ? lineDetails(restoration, index) : busDetails(restoration, index);
  const back = isLine ? restoration.lineHours[index] : restoration.busHours[index];
  if (back > 0 && back < Infinity)
    rows.push(`Power back at ${timeWords(restoration.scene.clock, back)}`);
  if (!overlay) return rows;
  const own = isLine && (overlay.details[index] ?? overlay.classes[overlay.lines[index]]?.[0]);
  return own ? [rows[0], own] : rows.slice(0, 1);
}

/**
 * @param {Restoration} restoration
 * @param {number} line
 */
function lineDetails(restoration, line) {
  const { buses, lines } = restoration.network;
  const ends = `${buses.name[lines.from[line]]} to ${buses.name[lines.to[line]]}`;
  const km = lines.km[line];
  const rows = [km ? `${ends}, ${figure(km, 3)} km` : ends];
  const { clock } = restoration.scene;
  for (const { crew, start, finish } of restoration.jobsOn(line)) {
    const name = restoration.scene.crewNames[crew - 1] ?? `Crew ${crew}`;
    rows.push(
      `${name}, ${timeWords(clock, start)} to ${clock ? timeWords(clock, finish) : figure(finish, 3)}`,
    );
  }
  if (restoration.scene.held.some(([own]) => own === line)) rows.push("On hold");
  return rows;
}

/**
 * @param {Restoration} restoration
 * @param {number} bus
 */
function busDetails({ network, scene }, bus) {
  const { label, kw, customers } = network.buses;
  const rows = [];
  if (label[bus]) rows.push(label[bus]);
  if (kw?.[bus]) rows.push(`${figure(kw[bus])} kW`);
  if (customers?.[bus]) rows.push(`${figure(customers[bus])} customers`);
  if (scene.critical[bus] > 1) rows.push(`Critical: counts ${figure(scene.critical[bus])} times`);
  return rows;
}
