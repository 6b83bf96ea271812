// A plan as the browser holds it: answers what the state of things is at any hour.
import { ascending, countUpTo } from "../common/numbers.js";
import { isResting, NO_REST, shareDone } from "./shifts.js";

/** @import { Network } from "../map/network.js" */
/** @import { Curve, Item, Point, Scene, Shift } from "../types/feeder.js" */

/**
 * One crew's work on one line.
 * @typedef {object} Job
 * @property {number} line
 * @property {number} crew
 * @property {number} departure
 * @property {number} arrival
 * @property {number} start
 * @property {number} finish
 * @property {Shift} shift
 * @property {number | null} lastLine Where the crew worked before, if it did.
 */

/**
 * Where a crew is. `progress` is how far its job has come, and `line` is null on the road.
 * @typedef {Point & {crew: number, progress: number, line: number | null, isResting: boolean}} CrewPlace
 */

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
  #jobs;
  /**
   * By line, with a gap for each intact one.
   * @type {(Job[] | undefined)[]}
   */
  #jobsByLine;
  /** When each line's last job ends. */
  #mendedAt;
  #moves;
  #backFed;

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
    this.isTie = flags(to.length, scene.ties);
    this.#moves = byLine(to.length, scene.moves);
    this.#backFed = byLine(to.length, scene.backFed);
    for (const line of scene.ties) {
      const closing = this.#moves[line]?.[0][1] ?? Infinity;
      this.lineHours[line] = Math.max(this.lineHours[line], closing);
    }
    this.critical = Object.keys(scene.critical).map(Number);

    this.#jobs = jobsOf(scene);
    this.#jobsByLine = new Array(to.length);
    this.#mendedAt = new Float64Array(to.length);
    for (const job of this.#jobs) {
      this.#jobsByLine[job.line] = [...this.jobsOn(job.line), job];
      this.#mendedAt[job.line] = Math.max(this.#mendedAt[job.line], job.finish);
    }
    this.brokenLines = [...new Set(scene.repairs.line)];
    /** The hour at which each broken line is mended, in order. */
    this.finishes = ascending(this.brokenLines.map((line) => this.#mendedAt[line]));
    const { start, finish } = scene.repairs;
    /** The hours at which something changes. */
    this.events = ascending(
      new Set([0, ...start, ...finish, ...scene.moves.map(([, hour]) => hour), scene.now ?? 0]),
    );
  }

  /**
   * In the order in which they start.
   * @param {number} line
   * @returns {Job[]}
   */
  jobsOn(line) {
    return this.#jobsByLine[line] ?? [];
  }

  /**
   * An index into STATES.
   * @param {number} line
   * @param {number} hour
   */
  lineState(line, hour) {
    const jobs = this.#jobsByLine[line];
    if (jobs && hour < this.#mendedAt[line]) {
      const isInHand = jobs.some(
        ({ start, finish, shift }) => start <= hour && hour < finish && !isResting(hour, shift),
      );
      return isInHand ? REPAIRING : DAMAGED;
    }
    if (this.isOpen(line, hour)) return OPEN;
    if (hour < this.lineHours[line]) return jobs ? WAITING : DARK;
    const isBackFed = this.#backFed[line]?.some(([, from, until]) => from <= hour && hour < until);
    return isBackFed ? BACKFED : ENERGIZED;
  }

  /**
   * Whether it is a tie that is not closed, or the switching order has opened it.
   * @param {number} line
   * @param {number} hour
   */
  isOpen(line, hour) {
    const last = this.#moves[line]?.findLast(([, when]) => when <= hour);
    return last ? !last[2] : Boolean(this.isTie[line]);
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
   * Each crew that is out at this hour.
   * @param {number} hour
   */
  crewsAt(hour) {
    const underWay = this.#jobs.filter((job) => job.departure <= hour && hour < job.finish);
    return underWay.map((job) => this.#placeOn(job, hour));
  }

  /**
   * @param {Job} job
   * @param {number} hour
   * @returns {CrewPlace}
   */
  #placeOn({ line, crew, departure, arrival, start, finish, shift, lastLine }, hour) {
    const depot = this.scene.depots[this.scene.depotOfCrew[crew - 1] ?? 0];
    const who = { crew, isResting: isResting(hour, shift) };
    const site = this.network.middle(line);
    if (!depot || hour >= arrival) {
      return { ...site, ...who, line, progress: shareDone(hour, start, finish, shift) };
    }
    const origin = lastLine === null ? depot : this.network.middle(lastLine);
    const driven = shareDone(hour, departure, arrival, shift);
    return {
      x: origin.x + driven * (site.x - origin.x),
      y: origin.y + driven * (site.y - origin.y),
      ...who,
      line: driven === 0 || lastLine === line ? lastLine : null,
      progress: 0,
    };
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
 * In the order in which they start.
 * @param {Scene} scene
 */
function jobsOf({ repairs: { line, crew, departure, arrival, start, finish }, shifts }) {
  /** @type {Job[]} */
  const jobs = line.map((_, row) => ({
    line: line[row],
    crew: crew[row],
    departure: departure[row],
    arrival: arrival[row],
    start: start[row],
    finish: finish[row],
    shift: shifts?.[row] ?? NO_REST,
    lastLine: null,
  }));
  jobs.sort((one, other) => one.start - other.start);
  /** @type {Map<number, number>} */
  const lastLines = new Map();
  for (const job of jobs) {
    job.lastLine = lastLines.get(job.crew) ?? null;
    lastLines.set(job.crew, job.line);
  }
  return jobs;
}

/**
 * With a gap for each line that has none.
 * @template {[number, ...unknown[]]} Entry
 * @param {number} count
 * @param {Entry[]} entries Each starts with its line.
 */
function byLine(count, entries) {
  /** @type {(Entry[] | undefined)[]} */
  const found = new Array(count);
  for (const entry of entries) (found[entry[0]] ??= []).push(entry);
  return found;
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
