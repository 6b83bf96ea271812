// A plan as the browser holds it: answers what the state of things is at any hour.
import { ascending, countUpTo } from "../common/numbers.js";
import { partWay, pointsOf } from "../map/paths.js";
import { isResting, NO_REST, shareDone } from "./shifts.js";

/** @import { Network } from "../map/network.js" */
/** @import { Curve, Item, Point, Scene, Shift, Span } from "../types/feeder.js" */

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
 * @property {number[]} way The x and y of each point on the road by which it comes.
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
  /**
   * When each broken line is down, with a gap for each intact one.
   * @type {([line: number, ...Span][] | undefined)[]}
   */
  #downByLine;
  /**
   * When each bus is without power, for those that lose it after hour 0.
   * @type {(Span[] | undefined)[]}
   */
  #outages;
  /** When each tie is first closed. */
  #closedAt;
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
    /** When each bus has power for good. */
    this.busHours = Float64Array.from(scene.busHours, (hour) => hour ?? Infinity);
    /** When each line has power for good. */
    this.lineHours = Float64Array.from(to, (bus, line) =>
      Math.max(this.busHours[bus], this.busHours[from[line]]),
    );
    this.isTie = flags(to.length, scene.ties);
    this.#moves = byLine(to.length, scene.moves);
    this.#backFed = byLine(to.length, scene.backFed);
    this.#closedAt = new Float64Array(to.length);
    for (const line of scene.ties) {
      this.#closedAt[line] = this.#moves[line]?.[0][1] ?? Infinity;
      this.lineHours[line] = Math.max(this.lineHours[line], this.#closedAt[line]);
    }
    this.#outages = new Array(this.busHours.length);
    for (const { spans, buses } of scene.outages)
      for (const bus of buses) this.#outages[bus] = spans;
    this.critical = Object.keys(scene.critical).map(Number);

    this.#jobs = jobsOf(scene);
    this.#jobsByLine = new Array(to.length);
    for (const job of this.#jobs) this.#jobsByLine[job.line] = [...this.jobsOn(job.line), job];
    const { line, start, finish } = scene.repairs;
    /** @type {[number, ...Span][]} */
    const down = line.map((own, row) => [own, scene.failed?.[row] ?? 0, finish[row]]);
    this.#downByLine = byLine(to.length, [...down, ...scene.held]);
    this.brokenLines = [...new Set([...line, ...scene.held.map(([own]) => own)])];
    /** The hour at which each broken line is repaired for good, in order. */
    this.finishes = ascending(
      this.brokenLines.map((own) =>
        Math.max(...(this.#downByLine[own] ?? []).map((span) => span[2])),
      ),
    );
    const moves = scene.moves.map(([, hour]) => hour);
    /** The hours at which something changes. */
    this.events = ascending(
      new Set([0, ...start, ...finish, ...moves, ...(scene.failed ?? []), scene.now ?? 0]),
    );
  }

  /** Whether a light can go out as the clock runs forward. */
  get hasLaterOutages() {
    return this.scene.outages.length > 0 || this.scene.failed !== null;
  }

  /**
   * @param {number} bus
   * @param {number} hour
   */
  hasPower(bus, hour) {
    if (hour >= this.busHours[bus]) return true;
    return this.#outages[bus]?.every(([from, until]) => hour < from || hour >= until) ?? false;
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
    const down = this.#downByLine[line];
    if (down?.some(([, from, until]) => from <= hour && hour < until)) {
      const isInHand = this.jobsOn(line).some(
        ({ start, finish, shift }) => start <= hour && hour < finish && !isResting(hour, shift),
      );
      return isInHand ? REPAIRING : DAMAGED;
    }
    if (this.isOpen(line, hour)) return OPEN;
    if (hour < this.lineHours[line] && !this.#hasPowerMeanwhile(line, hour)) {
      return down?.some(([, , until]) => until <= hour) ? WAITING : DARK;
    }
    const isBackFed = this.#backFed[line]?.some(([, from, until]) => from <= hour && hour < until);
    return isBackFed ? BACKFED : ENERGIZED;
  }

  /**
   * Whether a line has power at an hour before it has that for good.
   * @param {number} line
   * @param {number} hour
   */
  #hasPowerMeanwhile(line, hour) {
    if (!this.scene.outages.length || hour < this.#closedAt[line]) return false;
    const { from, to } = this.network.lines;
    return this.hasPower(from[line], hour) && this.hasPower(to[line], hour);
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
    return this.hasPower(index, hour) ? "energized" : "dark";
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
  #placeOn({ line, crew, departure, arrival, start, finish, shift, lastLine, way }, hour) {
    const depot = this.scene.depots[this.scene.depotOfCrew[crew - 1] ?? 0];
    const who = { crew, isResting: isResting(hour, shift) };
    const site = this.network.middle(line);
    if (!depot || hour >= arrival) {
      return { ...site, ...who, line, progress: shareDone(hour, start, finish, shift) };
    }
    const origin = lastLine === null ? depot : this.network.middle(lastLine);
    const driven = shareDone(hour, departure, arrival, shift);
    return {
      ...partWay([origin, ...pointsOf(way), site], driven),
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
      criticalOn: this.critical.filter((bus) => this.hasPower(bus, hour)).length,
    };
  }
}

/**
 * In the order in which they start.
 * @param {Scene} scene
 */
function jobsOf({ repairs: { line, crew, departure, arrival, start, finish }, shifts, ways }) {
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
    way: ways[row] ?? [],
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
