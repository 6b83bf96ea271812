// A plan as the browser holds it: answers what the state of things is at any hour.
import { ascending, countUpTo } from "../common/numbers.js";

/** @import { Network } from "../map/network.js" */
/** @import { Curve, Item, Point, Scene } from "../types/feeder.js" */

/** In the order in which they are painted. */
export const STATES = /** @type {const} */ ([
  "open",
  "dark",
  "damaged",
  "repairing",
  "waiting",
  "energized",
  "backfed",
]);
/** @typedef {(typeof STATES)[number]} State */

const OPEN = STATES.indexOf("open");
const DARK = STATES.indexOf("dark");
const DAMAGED = STATES.indexOf("damaged");
const REPAIRING = STATES.indexOf("repairing");
const WAITING = STATES.indexOf("waiting");
const ENERGIZED = STATES.indexOf("energized");
const BACKFED = STATES.indexOf("backfed");

export class Restoration {
  /**
   * @param {Network} network
   * @param {Scene} scene
   */
  constructor(network, scene) {
    const { from, to } = network.lines;
    this.network = network;
    this.scene = scene;
    /** When each bus has power. */
    this.busHours = Float64Array.from(scene.busHours, (hour) => hour ?? Infinity);
    /** When each line has power. */
    this.lineHours = Float64Array.from(to, (bus, line) =>
      Math.max(this.busHours[bus], this.busHours[from[line]]),
    );
    for (const line of scene.ties) this.lineHours[line] = Infinity;
    this.isTie = flags(to.length, scene.ties);
    this.isBackFed = flags(to.length, scene.backFed);
    this.isClosing = flags(to.length, scene.closing);
    this.critical = Object.keys(scene.critical).map(Number);

    // Each drive begins at the crew's last repair, or at the depot.
    const lastPlace = new Map();
    this.origins = scene.repairs.line.map((line, repair) => {
      const crew = scene.repairs.crew[repair];
      const origin = scene.depot && (lastPlace.get(crew) ?? scene.depot);
      lastPlace.set(crew, network.middle(line));
      return origin;
    });
    this.repairOf = new Int32Array(to.length).fill(-1);
    for (const [repair, line] of scene.repairs.line.entries()) this.repairOf[line] = repair;
    this.finishes = ascending(scene.repairs.finish);
    const { start, finish } = scene.repairs;
    /** The hours at which something changes. */
    this.events = ascending(new Set([0, ...start, ...finish, scene.now ?? 0]));
  }

  /**
   * An index into STATES.
   * @param {number} line
   * @param {number} hour
   */
  lineState(line, hour) {
    const repair = this.repairOf[line];
    if (repair >= 0) {
      if (hour < this.scene.repairs.start[repair]) return DAMAGED;
      if (hour < this.scene.repairs.finish[repair]) return REPAIRING;
    }
    if (hour >= this.lineHours[line]) return this.isBackFed[line] ? BACKFED : ENERGIZED;
    if (this.isTie[line] || this.isClosing[line]) return OPEN;
    return repair >= 0 ? WAITING : DARK;
  }

  /**
   * @param {Item} item
   * @param {number} hour
   * @returns {State}
   */
  stateOf({ kind, index }, hour) {
    if (kind === "line") return STATES[this.lineState(index, hour)];
    return hour >= this.busHours[index] ? "energized" : "dark";
  }

  /**
   * Each crew that is out at this hour: its number, its place, and how far its job has come.
   * @param {number} hour
   * @returns {(Point & {crew: number, progress: number})[]}
   */
  crewsAt(hour) {
    const { line, crew, departure, start, finish } = this.scene.repairs;
    const crews = [];
    for (let repair = 0; repair < line.length; repair++) {
      if (hour < departure[repair] || hour >= finish[repair]) continue;
      const site = this.network.middle(line[repair]);
      const origin = this.origins[repair] ?? site;
      const driven = shareOfSpan(hour, departure[repair], start[repair]);
      crews.push({
        crew: crew[repair],
        progress: shareOfSpan(hour, start[repair], finish[repair]),
        x: origin.x + driven * (site.x - origin.x),
        y: origin.y + driven * (site.y - origin.y),
      });
    }
    return crews;
  }

  /** @param {number} hour */
  figuresAt(hour) {
    const { curve, loads } = this.scene;
    /** @param {Curve} steps */
    const stepOf = (steps) => countUpTo(steps.hours, hour) - 1;
    const step = stepOf(curve);
    const restored = curve.restored[step];
    return {
      restored,
      harm: curve.harm[step] + curve.total * (1 - restored) * (hour - curve.hours[step]),
      out: Object.entries(loads).map(([unit, load]) => ({
        unit,
        amount: load.total * (1 - load.restored[stepOf(load)]),
      })),
      repaired: countUpTo(this.finishes, hour),
      criticalOn: this.critical.filter((bus) => hour >= this.busHours[bus]).length,
    };
  }
}

/**
 * @param {number} count
 * @param {number[]} raised
 */
function flags(count, raised) {
  const all = new Uint8Array(count);
  for (const index of raised) all[index] = 1;
  return all;
}

/**
 * How much of the span has passed, from 0 to 1.
 * @param {number} hour
 * @param {number} begin
 * @param {number} end
 */
function shareOfSpan(hour, begin, end) {
  if (hour >= end) return 1;
  return hour <= begin ? 0 : (hour - begin) / (end - begin);
}
