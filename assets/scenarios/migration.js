// Turns version 1 of the browser's state, one study and its parked feeders, into scenarios.
import { parsed } from "../common/storage.js";
import { newScenario } from "./record.js";

/** @import { BrowserStorage, Shelf } from "../common/storage.js" */
/** @import { Settings, Study, Task } from "../types/messages.js" */
/** @import { Scenario } from "./record.js" */
/** @import { ScenarioStore } from "./store.js" */

/**
 * The earliest copies have no titles or pin.
 * @typedef {object} Version1
 * @property {number} version
 * @property {Study} present
 * @property {Study[]} past
 * @property {Study[]} future
 * @property {Record<string, Settings | null>} parked
 * @property {Record<string, string>} [titles]
 * @property {Study | null} [pinned]
 * @property {(Task & {base?: string, settings?: Settings | null, fresh?: boolean})[]} queue
 */

const KEY = "study";
/** @type {Shelf[]} The tab's own comes first, since that is the one that it showed. */
const SHELVES = ["sessionStorage", "localStorage"];

/**
 * @param {BrowserStorage} storage
 * @param {ScenarioStore} store
 * @param {Record<string, string>} examples The built-in feeders' titles, by base.
 * @returns {Partial<Record<Shelf, string>>} The id of the scenario that each shelf had open.
 */
export function migrate(storage, store, examples) {
  const found = SHELVES.flatMap((shelf) => {
    const kept = parsed(storage.text(shelf, KEY));
    return isVersion1(kept) ? [{ shelf, kept, ...split(kept, examples) }] : [];
  });
  // The old copies go first, since the scenarios may need their room.
  for (const { shelf } of found) storage.remove(shelf, KEY);
  for (const scenario of found.flatMap(({ scenarios }) => scenarios)) {
    if (!store.get(scenario.id)) store.add(scenario);
  }
  if (store.trouble) {
    for (const { shelf, kept } of found) storage.put(shelf, KEY, JSON.stringify(kept));
  }
  return Object.fromEntries(found.map(({ shelf, open }) => [shelf, open.id]));
}

/**
 * @param {unknown} value
 * @returns {value is Version1}
 */
function isVersion1(value) {
  const { version, present, past, future, queue } = /** @type {Version1} */ (value ?? {});
  if (version !== 1 || ![past, future, queue].every(Array.isArray)) return false;
  return [present, ...past, ...future].every((study) => typeof study?.base === "string");
}

/**
 * A scenario for each feeder, and one for each file or link that was waiting to be opened.
 * @param {Version1} kept
 * @param {Record<string, string>} examples
 */
function split(kept, examples) {
  const titles = { ...examples, ...kept.titles };
  /** @type {Scenario[]} */
  const scenarios = [];
  /** @type {(work: Partial<Scenario> & {present: Study}) => Scenario} */
  const add = (work) => {
    const feeder = titles[work.present.base] ?? "";
    const scenario = newScenario({ name: feeder || "Your feeder", feeder, ...work });
    scenarios.push(scenario);
    return scenario;
  };
  /** @param {string} base */
  const scenarioOn = (base) =>
    scenarios.findLast(({ present }) => present.base === base) ?? add(workOn(base, kept));

  let open = scenarioOn(kept.present.base);
  open.pinned = kept.pinned ?? null;
  for (const { base } of [...kept.past, ...kept.future]) scenarioOn(base);
  for (const base of Object.keys({ ...kept.parked, ...kept.titles })) scenarioOn(base);
  for (const task of kept.queue) {
    const { kind, base = open.present.base, settings = null, fresh, shared } = task;
    if (kind === "open" && (settings || fresh)) {
      open = add({ present: { base, settings }, pinned: shared?.pinned ?? null });
    } else if (kind === "open") open = scenarioOn(base);
    else if (kind !== "draw") open.queue.push(task);
  }
  for (const scenario of scenarios) scenario.id = idOf(scenario);
  return { scenarios, open };
}

/**
 * One feeder's share of a history that may span several.
 * @param {string} base
 * @param {Version1} kept
 */
function workOn(base, kept) {
  const [past, future] = [kept.past, kept.future].map((studies) =>
    studies.filter((study) => study.base === base),
  );
  let present = past.at(-1) ?? future.at(-1) ?? { base, settings: null };
  if (kept.present.base === base) present = kept.present;
  else if (kept.parked?.[base] !== undefined) present = { base, settings: kept.parked[base] };
  return { present, past: stepsTo(present, past), future: stepsTo(present, future) };
}

/**
 * Leaving a feeder and coming back to it was a step, and is none now.
 * @param {Study} present
 * @param {Study[]} studies
 */
function stepsTo(present, studies) {
  const texts = [...studies, present].map((study) => JSON.stringify(study));
  return studies.filter((_, at) => texts[at] !== texts[at + 1]);
}

/**
 * A hash (64-bit FNV-1a) of the work, so that what several tabs held alike comes over once.
 * @param {Scenario} scenario
 */
function idOf({ present, past, future, pinned, queue }) {
  const bytes = new TextEncoder().encode(JSON.stringify([present, past, future, pinned, queue]));
  let hash = 0xcbf29ce484222325n;
  for (const byte of bytes) hash = BigInt.asUintN(64, (hash ^ BigInt(byte)) * 0x100000001b3n);
  return hash.toString(36);
}
