// Asks the server, waits for as long as an answer takes, and says when the server is not there.
import { Emitter } from "../common/emitter.js";

/** @import { Refusal } from "../types/messages.js" */

/** @typedef {(route: string, options?: RequestInit) => Promise<Response>} Fetch */

export const SILENT = "The server is not answering. Your edits are kept, and will be sent again.";
const NOT_YET = 202;
const TOO_OFTEN = 429;
/** A proxy's ways of saying that the server behind it is gone. */
const GONE = [502, 503, 504];
const PAUSES_MS = [250, 500, 1000, 2000, 4000];
const SLOW_MS = 5000;

/** @param {Response} response */
async function problemOf(response) {
  const explainsItself = [413, TOO_OFTEN].includes(response.status);
  if (explainsItself) return response.text();
  return "The server could not do that. Your edits are kept.";
}

/**
 * The JSON answer of one of the site's own routes, or its problems. It is tried only once.
 * @template Answer
 * @param {string} route
 * @param {RequestInit} [options]
 * @returns {Promise<Answer | Refusal>}
 */
export async function ask(route, options) {
  try {
    const response = await fetch(route, options);
    return response.ok ? await response.json() : { problems: [await problemOf(response)] };
  } catch {
    return { problems: ["The server did not answer."] };
  }
}

/** @param {unknown} request */
export function posting(request) {
  const headers = { "Content-Type": "application/json" };
  return { method: "POST", headers, body: JSON.stringify(request) };
}

/** @param {number} milliseconds */
export function pause(milliseconds) {
  return new Promise((done) => setTimeout(done, milliseconds));
}

/**
 * `trouble` comes with words, and with none once it is over.
 * @extends {Emitter<{trouble: [words: string]}>}
 */
export class Connection extends Emitter {
  #fetch;
  #trouble = "";
  #waiting = 0;
  /** @type {Record<string, number>} */
  #asked = {};

  /** @param {Fetch} fetcher */
  constructor(fetcher) {
    super();
    this.#fetch = fetcher;
  }

  /**
   * Goes on until there is an answer. The server works a repeated request out only once.
   * @template Answer
   * @param {string} route
   * @param {RequestInit} options
   * @param {() => boolean} [isWanted] It gives null once this says no.
   * @returns {Promise<Answer | Refusal | null>}
   */
  async until(route, options, isWanted = () => true) {
    for (let turn = 0; isWanted(); turn++) {
      const { answer, wait } = await this.#attempt(route, options);
      if (answer) return isWanted() ? answer : null;
      await pause(wait ?? PAUSES_MS[Math.min(turn, PAUSES_MS.length - 1)]);
    }
    return null;
  }

  /**
   * One of the questions in callbacks/questions.py. It gives null if a newer one overtakes it.
   * @template Answer
   * @param {string} kind
   * @param {object} request
   * @returns {Promise<Answer | Refusal | null>}
   */
  latest(kind, request) {
    const number = this.forget(kind);
    return this.until(`ask/${kind}`, posting(request), () => this.#asked[kind] === number);
  }

  /**
   * For a request whose loss does no harm.
   * @param {string} route
   * @param {RequestInit} options
   */
  once(route, options) {
    this.#fetch(route, options).catch(() => {});
  }

  /** @param {string} kind Of question, whose answer is no longer wanted. */
  forget(kind) {
    this.#asked[kind] = (this.#asked[kind] ?? 0) + 1;
    return this.#asked[kind];
  }

  /**
   * @param {string} route
   * @param {RequestInit} options
   * @returns {Promise<{answer?: any, wait?: number}>}
   */
  async #attempt(route, options) {
    const watch = setInterval(() => this.#checkHealth(), SLOW_MS);
    this.#waiting += 1;
    try {
      const response = await this.#fetch(route, options);
      if (GONE.includes(response.status)) throw new Error("The server is gone");
      if (response.status === TOO_OFTEN) {
        this.#report(await response.text());
        return { wait: 1000 * (Number(response.headers.get("Retry-After")) || 10) };
      }
      const answer = response.ok
        ? await response.json()
        : { problems: [await problemOf(response)] };
      this.#report("");
      return response.status === NOT_YET ? { wait: PAUSES_MS[0] } : { answer };
    } catch {
      this.#report(SILENT);
      return {};
    } finally {
      clearInterval(watch);
      this.#waiting -= 1;
    }
  }

  /** A slow answer is no fault of the server's if it still answers this. */
  async #checkHealth() {
    const signal = AbortSignal.timeout(SLOW_MS - 500);
    const response = await this.#fetch("health", { signal, cache: "no-store" }).catch(() => null);
    if (response?.ok) this.#report("");
    else if (this.#waiting > 0) this.#report(SILENT);
  }

  /** @param {string} words */
  #report(words) {
    if (words === this.#trouble) return;
    this.#trouble = words;
    this.emit("trouble", words);
  }
}
