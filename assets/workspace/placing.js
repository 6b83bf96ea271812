// Collects the clicks that place a storm, a depot, a tie or a closure, and makes them one edit.

/** @import { Point } from "../types/feeder.js" */
/** @import { Editor } from "./editor.js" */

/**
 * @typedef {object} Placement
 * @property {string} edit The kind of edit to make.
 * @property {string[]} steps A prompt for each click.
 * @property {"bus" | "line" | "road"} [takes] What each click must be on. Otherwise any point will do.
 * @property {string} [subject] What is being placed, if the edit must be told.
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
   * @param {string | null} name That of the bus, line or road there.
   */
  take({ x, y }, name) {
    if (!this.asked) return;
    const { edit, steps, takes, subject, origin } = this.asked;
    const place = takes ? name : { x, y };
    if (place === null) return;
    this.#taken.push(place);
    if (this.#taken.length < steps.length) {
      this.#prompt(steps[this.#taken.length]);
    } else {
      this.end();
      this.#editor.edit({ kind: edit, subject, [takes ? "names" : "points"]: this.#taken }, origin);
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
