/** Stands in for localStorage or sessionStorage. */
export class Shelf {
  /** @type {Map<string, string>} */
  items = new Map();
  /** The most characters in one item. */
  room = Infinity;

  /** @param {string} key */
  getItem(key) {
    return this.items.get(key) ?? null;
  }

  /**
   * @param {string} key
   * @param {string} text
   */
  setItem(key, text) {
    if (text.length > this.room) throw new DOMException("No room", "QuotaExceededError");
    this.items.set(key, text);
  }
}
