// What a scenario is, as the browser keeps it.

/** @import { Study, Task } from "../types/messages.js" */

/**
 * What the editor works on.
 * @typedef {object} Work
 * @property {Study} present
 * @property {Study[]} past
 * @property {Study[]} future The last is the next to redo.
 * @property {Study | null} pinned
 * @property {Task[]} queue Edits that the server has not answered.
 */

/**
 * @typedef {object} Label
 * @property {number} version
 * @property {string} id
 * @property {string} name
 * @property {string} feeder Its feeder's title, once that is known.
 * @property {number} changed In milliseconds since 1970.
 * @property {string} [source] The built-in feeder or link that it is an untouched copy of.
 */

/** @typedef {Label & Work} Scenario */

const VERSION = 2;

/**
 * @param {Partial<Scenario> & {name: string, present: Study}} given
 * @returns {Scenario}
 */
export function newScenario(given) {
  const id = crypto.getRandomValues(new Uint32Array(2)).join("-");
  const blank = { feeder: "", past: [], future: [], pinned: null, queue: [] };
  return { version: VERSION, id, changed: Date.now(), ...blank, ...given };
}

/**
 * @param {Scenario} scenario
 * @param {string} name
 */
export function copyOf({ feeder, present, past, future, pinned, queue }, name) {
  return newScenario({ name, feeder, present, past, future, pinned, queue });
}

/**
 * Whether this release can read it.
 * @param {unknown} value
 * @returns {value is Scenario}
 */
export function isScenario(value) {
  const { version, name, present, past, future, queue } = /** @type {Scenario} */ (value ?? {});
  const hasStudy = typeof name === "string" && typeof present?.base === "string";
  return version === VERSION && hasStudy && [past, future, queue].every(Array.isArray);
}

/**
 * What two tabs must agree on. History is left out, since it may be cut short to make room.
 * @param {Work | null} work
 */
export function essence(work) {
  return work ? JSON.stringify([work.present, work.pinned, work.queue]) : "";
}

/**
 * @param {Scenario} scenario
 * @param {number} steps How many to keep, each way.
 * @returns {Scenario}
 */
export function withHistory(scenario, steps) {
  const last = (/** @type {Study[]} */ studies) => (steps ? studies.slice(-steps) : []);
  return { ...scenario, past: last(scenario.past), future: last(scenario.future) };
}

/**
 * The same work, on another upload of its feeder.
 * @param {Scenario} scenario
 * @param {string} base
 * @returns {Scenario}
 */
export function onFeeder(scenario, base) {
  const { present, past, future, pinned } = scenario;
  const moved = (/** @type {Study} */ study) =>
    study.base === present.base ? { ...study, base } : study;
  const history = { past: past.map(moved), future: future.map(moved) };
  return { ...scenario, ...history, present: moved(present), pinned: pinned && moved(pinned) };
}
