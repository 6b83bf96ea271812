/** @import { Point } from "../types/feeder.js" */

/** Hands out cells of the screen, so that markers and labels do not pile up. */
export class Room {
  /** @type {Set<number>} */
  #taken = new Set();
  #size;

  /** @param {number} size The side of a cell, in pixels. */
  constructor(size) {
    this.#size = size;
  }

  /**
   * Takes the cells right of and below the point, if they are all free.
   * @param {Point} point
   */
  claim({ x, y }, width = 0, height = 0) {
    const size = this.#size;
    const cells = [];
    for (let row = Math.floor(y / size); row <= (y + height) / size; row++) {
      for (let column = Math.floor(x / size); column <= (x + width) / size; column++) {
        cells.push(row * 0x10000 + column);
      }
    }
    if (cells.some((cell) => this.#taken.has(cell))) return false;
    for (const cell of cells) this.#taken.add(cell);
    return true;
  }
}
