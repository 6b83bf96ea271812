// Keeps the settings' controls in step with the study.
import { setProps } from "../common/dash.js";

/** @import { ControlProperties } from "../types/messages.js" */

export class Controls {
  /** @type {ControlProperties} */
  #shown = {};

  /**
   * Whether this value came from the user, and is not the echo of one that `show` set.
   * @param {string} id
   * @param {unknown} value
   */
  isNew(id, value) {
    if (!this.#shown[id] || this.#shown[id].value === value) return false;
    this.#shown[id].value = value;
    return true;
  }

  /** @param {ControlProperties} controls */
  show(controls) {
    for (const [id, properties] of Object.entries(controls)) {
      const before = this.#shown[id] ?? {};
      this.#shown[id] = { ...before, ...properties };
      if (JSON.stringify(this.#shown[id]) !== JSON.stringify(before)) setProps(id, properties);
    }
  }
}
