// Keeps the settings' controls in step with the study.
import { setProps } from "../common/dash.js";

/** @import { ControlProperties } from "../types/messages.js" */

/** A field passes its value on after a pause, which a busy page can stretch to this. */
const ECHO_MS = 3000;

export class Controls {
  /** @type {ControlProperties} */
  #shown = {};
  /**
   * The value that each control had before `show` last changed it, and when that was.
   * @type {Record<string, {value: unknown, at: number}>}
   */
  #replaced = {};

  /**
   * Whether this value came from the user, and is not the echo of one that `show` set.
   * @param {string} id
   * @param {unknown} value
   */
  isNew(id, value) {
    if (!this.#shown[id] || this.#shown[id].value === value) return false;
    if (this.#isLateEcho(id, value)) {
      setProps(id, { value: this.#shown[id].value });
      return false;
    }
    this.#shown[id].value = value;
    return true;
  }

  /**
   * Whether a field that nobody is typing in has passed on the value of the study before.
   * @param {string} id
   * @param {unknown} value
   */
  #isLateEcho(id, value) {
    const [field, old] = [document.getElementById(id), this.#replaced[id]];
    const isLeftAlone = field instanceof HTMLInputElement && field !== document.activeElement;
    return isLeftAlone && old?.value === value && performance.now() - old.at < ECHO_MS;
  }

  /** @param {ControlProperties} controls */
  show(controls) {
    for (const [id, properties] of Object.entries(controls)) {
      const before = this.#shown[id] ?? {};
      this.#shown[id] = { ...before, ...properties };
      if (this.#shown[id].value !== before.value)
        this.#replaced[id] = { value: before.value, at: performance.now() };
      if (JSON.stringify(this.#shown[id]) !== JSON.stringify(before)) setProps(id, properties);
    }
  }
}
