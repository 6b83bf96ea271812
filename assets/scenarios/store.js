// Keeps each scenario under a key of its own. One that the browser will not take stays in memory.
import { Emitter } from "../common/emitter.js";
import { parsed } from "../common/storage.js";
import { distinct, withRemark } from "./names.js";
import { copyOf, essence, isScenario, withHistory } from "./record.js";

/** @import { BrowserStorage, Trouble } from "../common/storage.js" */
/** @import { Scenario } from "./record.js" */

const KEY = "scenario.";
const MOST_HISTORY_CHARACTERS = 1e6;

/** @extends {Emitter<{forked: [original: Scenario, copy: Scenario]}>} */
export class ScenarioStore extends Emitter {
  #storage;
  /**
   * By id. `over` is the essence of the stored scenario that it is meant to replace.
   * @type {Map<string, {scenario: Scenario, trouble: Trouble, over: string}>}
   */
  #unkept = new Map();
  /**
   * Spares parsing every scenario on every edit.
   * @type {Map<string, {text: string | null, scenario: Scenario | null}>}
   */
  #lastRead = new Map();

  /** @param {BrowserStorage} storage */
  constructor(storage) {
    super();
    this.#storage = storage;
  }

  /** @returns {Trouble | null} */
  get trouble() {
    return [...this.#unkept.values()].at(-1)?.trouble ?? null;
  }

  /** Those that would go if the tab were closed. */
  get unkept() {
    return [...this.#unkept.values()].map(({ scenario }) => scenario);
  }

  /** In order of name. */
  get all() {
    const ids = new Set([...this.#storage.keysAfter(KEY), ...this.#unkept.keys()]);
    const scenarios = [...ids].flatMap((id) => this.get(id) ?? []);
    return scenarios.sort((one, other) =>
      one.name.localeCompare(other.name, "en", { numeric: true }),
    );
  }

  /** @param {string} [except] An id. */
  names(except) {
    return this.all.filter(({ id }) => id !== except).map(({ name }) => name);
  }

  /** @param {string} id */
  get(id) {
    return this.#unkept.get(id)?.scenario ?? this.#stored(id);
  }

  /**
   * Puts it in under a name that no other has.
   * @param {Scenario} scenario
   */
  add(scenario) {
    const named = { ...scenario, name: distinct(scenario.name, this.names(scenario.id)) };
    this.put(named);
    return named;
  }

  /** @param {Scenario} scenario */
  put(scenario) {
    const { id } = scenario;
    const over = this.#unkept.get(id)?.over ?? essence(this.#stored(id));
    const trouble = this.#writeMakingRoom(scenario);
    if (trouble) this.#unkept.set(id, { scenario, trouble, over });
    else this.#unkept.delete(id);
  }

  /**
   * Keeps this tab's version beside the one that another tab has written.
   * @param {Scenario} scenario
   */
  fork(scenario) {
    this.#unkept.delete(scenario.id);
    const copy = this.add(copyOf(scenario, withRemark(scenario.name, "conflicting copy")));
    this.emit("forked", scenario, copy);
  }

  /** @param {string} id */
  remove(id) {
    this.#unkept.delete(id);
    this.#lastRead.delete(id);
    this.#storage.remove("localStorage", KEY + id);
    this.retry();
  }

  /** Tries again to store what is only in memory, but never over another tab's work. */
  retry() {
    for (const { scenario, over } of [...this.#unkept.values()]) {
      const stored = this.#stored(scenario.id);
      if (stored && essence(stored) !== over) this.fork(scenario);
      else this.put(scenario);
    }
  }

  /** @param {string} id */
  #stored(id) {
    const text = this.#storage.text("localStorage", KEY + id);
    const last = this.#lastRead.get(id);
    if (last?.text === text) return last.scenario;
    const value = parsed(text);
    const scenario = isScenario(value) ? { ...value, id } : null;
    this.#lastRead.set(id, { text, scenario });
    return scenario;
  }

  /**
   * Where room is short, every scenario gives up its oldest history. None is ever dropped.
   * @param {Scenario} scenario
   */
  #writeMakingRoom(scenario) {
    const affordable = MOST_HISTORY_CHARACTERS / JSON.stringify(scenario.present).length;
    const own = withHistory(scenario, Math.floor(affordable));
    let trouble = this.#write(own);
    if (trouble !== "full") return trouble;
    const ids = this.#storage.keysAfter(KEY).filter((id) => id !== scenario.id);
    const others = ids.flatMap((id) => this.#stored(id) ?? []);
    if (!this.#wouldFitWithoutHistory(own, others)) return trouble;
    let steps = Math.max(...[own, ...others].map(stepsOf));
    while (trouble && steps > 0) {
      steps = Math.floor(steps / 2);
      for (const other of others)
        if (stepsOf(other) > steps) this.#write(withHistory(other, steps));
      trouble = this.#write(withHistory(own, steps));
    }
    return trouble;
  }

  /**
   * Tries for the room that would still be lacking, lest history be given up for nothing.
   * @param {Scenario} own
   * @param {Scenario[]} others
   */
  #wouldFitWithoutHistory(own, others) {
    let lacking = 0;
    for (const scenario of [own, ...others]) {
      const key = KEY + scenario.id;
      const stored = this.#storage.text("localStorage", key);
      lacking += JSON.stringify(withHistory(scenario, 0)).length;
      lacking += stored === null ? key.length : -stored.length;
    }
    if (lacking <= 0) return true;
    const trouble = this.#storage.put("localStorage", "room", "x".repeat(lacking));
    this.#storage.remove("localStorage", "room");
    return !trouble;
  }

  /** @param {Scenario} scenario */
  #write(scenario) {
    return this.#storage.put("localStorage", KEY + scenario.id, JSON.stringify(scenario));
  }
}

/** @param {Scenario} scenario */
function stepsOf({ past, future }) {
  return Math.max(past.length, future.length);
}
