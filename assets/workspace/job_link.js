// Takes a job to the server's queue, and asks how it is doing until it ends.
import { pause, posting } from "./connection.js";

/** @import { JobStatus, Refusal } from "../types/messages.js" */
/** @import { Connection } from "./connection.js" */

/** @typedef {Omit<JobStatus, "token"> & {unknown?: boolean}} Answer */

/**
 * Most searches take a second or two. Far back in the line, nothing will change soon.
 * @param {number} polls How many there have been.
 * @param {number} [place]
 */
export function millisecondsToNextPoll(polls, place = 0) {
  return Math.min(3000, Math.min(1500, 400 + 100 * polls) + 250 * Math.max(0, place - 1));
}

export class JobLink {
  #connection;
  #receive;
  /** @type {string | null} */
  #token = null;

  /**
   * @param {Connection} connection
   * @param {(status: JobStatus) => void} receive
   */
  constructor(connection, receive) {
    this.#connection = connection;
    this.#receive = receive;
  }

  /**
   * @param {string} token
   * @param {object} request
   */
  async start(token, request) {
    this.#token = token;
    const isWanted = () => this.#token === token;
    /** @type {RequestInit} */
    let options = posting(request);
    for (let polls = 0; ; polls++) {
      /** @type {Answer | Refusal | null} */
      const answer = await this.#connection.until(`jobs/${token}`, options, isWanted);
      if (!answer) return;
      /** @type {Answer} */
      const status = { title: "", share: 0, done: 0, ...answer };
      const isOver = status.ended || status.problems;
      if (isOver) this.#token = null;
      if (!status.unknown) this.#receive({ ...status, token });
      if (isOver) return;
      // A server that has restarted no longer knows the job, and is given it again.
      options = status.unknown ? posting(request) : {};
      await pause(millisecondsToNextPoll(polls, status.place));
    }
  }

  /** The request outlives the page, so that closing a tab frees its place. */
  cancel() {
    const token = this.#token;
    this.#token = null;
    if (token) this.#connection.once(`jobs/${token}`, { method: "DELETE", keepalive: true });
  }
}
