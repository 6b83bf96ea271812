// What the browser keeps. A tab reads back its own copy, and a new tab starts from the latest one.

/** @typedef {"sessionStorage" | "localStorage"} Shelf */

export class BrowserStorage {
  #host;

  /** @param {Record<Shelf, Pick<Storage, "getItem" | "setItem">>} host The window. */
  constructor(host) {
    this.#host = host;
  }

  /**
   * @param {string} key
   * @returns {unknown} Null if nothing is kept.
   */
  read(key) {
    return this.#readFrom("sessionStorage", key) ?? this.#readFrom("localStorage", key);
  }

  /**
   * @param {string} key
   * @param {object} value
   * @returns {boolean} Whether this tab had room for it.
   */
  write(key, value) {
    const text = JSON.stringify(value);
    const kept = this.#writeTo("sessionStorage", key, text);
    this.#writeTo("localStorage", key, text);
    return kept;
  }

  /**
   * @param {Shelf} shelf
   * @param {string} key
   * @returns {unknown}
   */
  #readFrom(shelf, key) {
    try {
      return JSON.parse(this.#host[shelf].getItem(`gridmend.${key}`) ?? "null");
    } catch {
      // Storage may be blocked or damaged, and the page works without it.
      return null;
    }
  }

  /**
   * @param {Shelf} shelf
   * @param {string} key
   * @param {string} text
   */
  #writeTo(shelf, key, text) {
    try {
      this.#host[shelf].setItem(`gridmend.${key}`, text);
      return true;
    } catch {
      return false;
    }
  }
}
