// Dash throws if it so much as looks at blocked storage, and the page would stay blank.

/** Storage that lasts only as long as the page. */
export class StandIn {
  /** @type {Map<string, string>} */
  #items = new Map();

  /** @param {string} key */
  getItem(key) {
    return this.#items.get(key) ?? null;
  }

  /**
   * @param {string} key
   * @param {string} text
   */
  setItem(key, text) {
    this.#items.set(key, text);
  }

  /** @param {string} key */
  removeItem(key) {
    this.#items.delete(key);
  }
}

/** @param {Window} host */
export function standInForBlockedStorage(host) {
  for (const shelf of /** @type {const} */ (["localStorage", "sessionStorage"])) {
    try {
      host[shelf].getItem("");
    } catch {
      Object.defineProperty(host, shelf, { value: new StandIn() });
    }
  }
}
