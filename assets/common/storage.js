// What the browser keeps. Storage may be blocked, full or damaged, and nothing here throws.
import { StandIn } from "./stand_in.js";

/** @typedef {"sessionStorage" | "localStorage"} Shelf The tab's own, or the one that all share. */
/** @typedef {"full" | "blocked"} Trouble */
/** @typedef {Pick<Storage, "getItem" | "setItem" | "removeItem" | "key" | "length">} Items */

const PREFIX = "gridmend.";

export class BrowserStorage {
  #host;

  /** @param {Record<Shelf, Items>} host The window. */
  constructor(host) {
    this.#host = host;
  }

  /**
   * A tab reads back its own copy, and a new tab the latest one.
   * @param {string} key
   * @returns {unknown} Null if nothing is kept.
   */
  read(key) {
    return parsed(this.text("sessionStorage", key)) ?? parsed(this.text("localStorage", key));
  }

  /**
   * @param {string} key
   * @param {unknown} value
   */
  write(key, value) {
    const text = JSON.stringify(value);
    this.put("sessionStorage", key, text);
    this.put("localStorage", key, text);
  }

  /**
   * @param {Shelf} shelf
   * @param {string} key
   */
  text(shelf, key) {
    try {
      return this.#host[shelf].getItem(PREFIX + key);
    } catch {
      return null;
    }
  }

  /**
   * @param {Shelf} shelf
   * @param {string} key
   * @param {string} text
   * @returns {Trouble | null} Why it was not kept.
   */
  put(shelf, key, text) {
    try {
      if (this.#host[shelf] instanceof StandIn) return "blocked";
      this.#host[shelf].setItem(PREFIX + key, text);
      return null;
    } catch (error) {
      const isQuota = error instanceof DOMException && error.name === "QuotaExceededError";
      // Some browsers block storage by giving it no room at all.
      return isQuota && this.#host[shelf].length > 0 ? "full" : "blocked";
    }
  }

  /**
   * @param {Shelf} shelf
   * @param {string} key
   */
  remove(shelf, key) {
    try {
      this.#host[shelf].removeItem(PREFIX + key);
    } catch {
      // Blocked storage has nothing to remove.
    }
  }

  /**
   * The rest of each shared key that starts in this way.
   * @param {string} start
   */
  keysAfter(start) {
    try {
      const items = this.#host.localStorage;
      const keys = Array.from({ length: items.length }, (_, at) => items.key(at) ?? "");
      const whole = PREFIX + start;
      return keys.filter((key) => key.startsWith(whole)).map((key) => key.slice(whole.length));
    } catch {
      return [];
    }
  }
}

/**
 * @param {string | null} text
 * @returns {unknown} Null if it is missing or damaged.
 */
export function parsed(text) {
  try {
    return JSON.parse(text ?? "null");
  } catch {
    return null;
  }
}
