/**
 * Tells listeners of events.
 * @template {Record<string, unknown[]>} Events The details that come with each event.
 */
export class Emitter {
  /** @type {{[Name in keyof Events]?: ((...details: Events[Name]) => void)[]}} */
  #listeners = {};

  /**
   * @template {keyof Events} Name
   * @param {Name} event
   * @param {(...details: Events[Name]) => void} listener
   */
  on(event, listener) {
    this.#listeners[event] ??= [];
    this.#listeners[event].push(listener);
  }

  /**
   * @template {keyof Events} Name
   * @param {Name} event
   * @param {Events[Name]} details
   */
  emit(event, ...details) {
    for (const listener of this.#listeners[event] ?? []) listener(...details);
  }
}
