/** Stands in for localStorage or sessionStorage. */
export class Shelf {
  /** @type {Map<string, string>} */
  items = new Map();
  /** The most characters in all its items. */
  room = Infinity;

  get length() {
    return this.items.size;
  }

  get used() {
    return [...this.items.values()].join("").length;
  }

  /** @param {number} at */
  key(at) {
    return [...this.items.keys()][at] ?? null;
  }

  /** @param {string} key */
  getItem(key) {
    return this.items.get(key) ?? null;
  }

  /**
   * @param {string} key
   * @param {string} text
   */
  setItem(key, text) {
    const growth = text.length - (this.items.get(key)?.length ?? 0);
    if (growth > 0 && this.used + growth > this.room) {
      throw new DOMException("No room", "QuotaExceededError");
    }
    this.items.set(key, text);
  }

  /** @param {string} key */
  removeItem(key) {
    this.items.delete(key);
  }
}
