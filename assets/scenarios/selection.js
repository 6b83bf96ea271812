// Which scenarios this tab compares.

/** @import { BrowserStorage } from "../common/storage.js" */
/** @import { Compared } from "../types/messages.js" */
/** @import { Scenarios } from "./scenarios.js" */

export class Selection {
  #scenarios;
  #storage;
  /** @type {Set<unknown>} */
  #ids;

  /**
   * @param {Scenarios} scenarios
   * @param {BrowserStorage} storage
   */
  constructor(scenarios, storage) {
    this.#scenarios = scenarios;
    this.#storage = storage;
    const kept = storage.read("compared");
    this.#ids = new Set(Array.isArray(kept) ? kept : []);
  }

  get chosen() {
    return this.#scenarios.store.all.filter(({ id }) => this.#ids.has(id));
  }

  /**
   * For a view's request, which holds the open scenario's study already.
   * @returns {Compared[]}
   */
  get compared() {
    const { chosen } = this;
    if (chosen.length < 2) return [];
    const openId = this.#scenarios.current?.id;
    return chosen.map(({ id, name, present, queue }) =>
      id === openId ? { name, state: null } : { name, state: present, unanswered: queue.length },
    );
  }

  /**
   * @param {string} id
   * @param {boolean} isChosen
   */
  set(id, isChosen) {
    if (isChosen) this.#ids.add(id);
    else this.#ids.delete(id);
    this.#storage.write("compared", [...this.#ids]);
    this.#scenarios.emit("changed");
  }
}
