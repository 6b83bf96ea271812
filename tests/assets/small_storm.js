// A feeder and a plan that are small enough to work out on paper.
//
//   S ──SA── A ──AB── B ──BC── C        A has 10 kW, B has 20, C has 30 and D has 40.
//            └──AD── D ┄┄┄DC┄┄┄┘        DC is an open tie.
import { Network } from "../../assets/map/network.js";
import { Restoration } from "../../assets/playback/restoration.js";

/** @import { NetworkData, Repairs, Scene } from "../../assets/types/feeder.js" */

export const [SA, AB, BC, AD, DC] = [0, 1, 2, 3, 4];

/** @type {NetworkData} */
const FEEDER = {
  buses: {
    name: ["S", "A", "B", "C", "D"],
    label: ["", "", "", "Hospital", ""],
    x: [0, 100, 200, 300, 100],
    y: [0, 0, 0, 0, 100],
    kw: [0, 10, 20, 30, 40],
    customers: null,
    size: [0, 0.5, 0.7, 0.9, 1],
  },
  lines: {
    name: ["SA", "AB", "BC", "AD", "DC"],
    from: [0, 1, 2, 1, 4],
    to: [1, 2, 3, 4, 3],
    bends: {},
    km: [1.5, null, null, null, null],
    thickness: [3, 2, 1, 1, 0],
  },
  sources: [0],
  earth: null,
  roads: null,
};

/**
 * @param {[line: number, crew: number, departure: number, start: number, finish: number][]} jobs
 * @returns {Repairs}
 */
export function repairsOf(jobs) {
  const [line, crew, departure, start, finish] = [0, 1, 2, 3, 4].map((column) =>
    jobs.map((job) => job[column]),
  );
  return { line, crew, departure, arrival: start, start, finish };
}

const CURVE = { hours: [0, 4, 8], restored: [0, 0.7, 1], total: 100 };

/**
 * Crew 1 mends SA by hour 4, which lights A, B and D, and then BC by hour 8. Crew 2 mends AB first.
 * @type {Scene}
 */
export const SCENE = {
  horizon: 8,
  repairs: repairsOf([
    [SA, 1, 0, 0, 4],
    [AB, 2, 0, 1, 3],
    [BC, 1, 4, 6, 8],
  ]),
  busHours: [0, 4, 4, 8, 4],
  outages: [],
  failed: null,
  held: [],
  ties: [DC],
  moves: [],
  backFed: [],
  hasFlows: false,
  hasHeldBack: false,
  depots: [],
  ways: [],
  closedRoads: [],
  depotOfCrew: [],
  crewNames: [],
  shifts: null,
  hasRoster: false,
  hasManyCrews: false,
  hasAreas: false,
  hasTickets: false,
  tickets: {},
  clock: null,
  doubts: [],
  now: null,
  switches: null,
  zones: null,
  critical: { 3: 10 },
  curve: { ...CURVE, harm: [0, 400, 520] },
  loads: { kW: CURVE },
  unit: "kWh",
};

/** @param {Partial<Scene>} changes */
export function smallStorm(changes = {}) {
  return new Restoration(new Network(FEEDER), { ...SCENE, ...changes });
}

/**
 * @param {Restoration} restoration
 * @param {number} line
 * @param {number[]} hours
 */
export function statesOf(restoration, line, hours) {
  return hours.map((hour) => restoration.stateOf({ kind: "line", index: line }, hour));
}
