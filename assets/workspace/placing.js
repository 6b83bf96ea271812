// Collects the clicks that place a storm, a depot or a tie, and makes them one edit.

/** @import { Point } from "../types/feeder.js" */
/** @import { Editor } from "./editor.js" */

/**
 * @typedef {object} Placement
 * @property {string} edit The kind of edit to make.
 * @property {string[]} steps A prompt for each click.
 * @property {boolean} buses Whether each click must be on a bus.
 * @property {string} origin
 */

export class Placing {
  /** @type {Placement | null} */
  asked = null;
  /** @type {(string | Point)[]} */
  #taken = [];
  #hint;
  #editor;

  /**
   * @param {HTMLElement} hint
   * @param {Editor} editor
   */
  constructor(hint, editor) {
    this.#hint = hint;
    this.#editor = editor;
  }

  /** @param {Placement} asked */
  begin(asked) {
    this.asked = asked;
    this.#taken = [];
    this.#hint.parentElement?.scrollIntoView({ block: "nearest" });
    this.#prompt(asked.steps[0]);
  }

  /**
   * @param {Point} point
   * @param {string | null} bus The name of the bus there.
   */
  take({ x, y }, bus) {
    if (!this.asked) return;
    const { edit, steps, buses, origin } = this.asked;
    const place = buses ? bus : { x, y };
    if (place === null) return;
    this.#taken.push(place);
    if (this.#taken.length < steps.length) {
      this.#prompt(steps[this.#taken.length]);
    } else {
      this.end();
      this.#editor.edit({ kind: edit, [buses ? "names" : "points"]: this.#taken }, origin);
    }
  }

  end() {
    this.asked = null;
    this.#hint.textContent = "";
  }

  /** @param {string} step */
  #prompt(step) {
    this.#hint.textContent = `${step} Escape cancels.`;
  }
}
