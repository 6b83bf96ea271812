// Mounts the sidebar, the dock, the charts and the dialogs, once the map and the sentence show.
import { releaseHeldProps, setProps } from "../common/dash.js";
import { element, findAll } from "../common/dom.js";
import { pause } from "./connection.js";

/** @import { Refusal } from "../types/messages.js" */
/** @import { Connection } from "./connection.js" */

const RETRY_MS = 2000;
const POLL_MS = 10;

export class LateParts {
  isMounted = false;
  /**
   * What callbacks/late_parts.py puts into the page.
   * @type {unknown[]}
   */
  components = [];
  #connection;
  #hasPreferences;
  /** @type {Promise<void> | null} */
  #mounting = null;

  /**
   * @param {Connection} connection
   * @param {() => boolean} hasPreferences Whether Dash has passed on the late controls' values.
   */
  constructor(connection, hasPreferences) {
    this.#connection = connection;
    this.#hasPreferences = hasPreferences;
  }

  /** Resolves once they are in the page. */
  mount() {
    this.#mounting ??= this.#mount();
    return this.#mounting;
  }

  async #mount() {
    /** @type {HTMLDataElement[]} */
    const libraries = findAll(document, "data.late-library");
    await Promise.all([this.#fetchComponents(), ...libraries.map(({ value }) => load(value))]);
    setProps("dialogs", { n_clicks_timestamp: Date.now() });
    while (!["dock", "set-crews", "open-dialog"].every((id) => document.getElementById(id))) {
      await pause(POLL_MS);
    }
    setProps("sidebar", { n_clicks_timestamp: Date.now() });
    while (!this.#hasPreferences()) await pause(POLL_MS);
    this.isMounted = true;
    releaseHeldProps();
  }

  async #fetchComponents() {
    for (;;) {
      /** @type {{parts: unknown[]} | Refusal | null} */
      const answer = await this.#connection.until("parts", {});
      if (answer && "parts" in answer) {
        this.components = answer.parts;
        return;
      }
      await pause(RETRY_MS);
    }
  }
}

/** @param {string} src Of a library's script, which is tried until it comes. */
async function load(src) {
  for (;;) {
    const script = element("script", { src });
    const event = await new Promise((done) => {
      script.onload = done;
      script.onerror = done;
      document.body.append(script);
    });
    if (event.type === "load") return;
    await pause(RETRY_MS);
  }
}
