// Where the map lies on the screen.
import { clamp } from "../common/numbers.js";

/** @import { Box, Point } from "../types/feeder.js" */

/** A screen point is a map point times `zoom`, plus (x, y). */
export class View {
  /**
   * @param {number} zoom
   * @param {number} x
   * @param {number} y
   * @param {number} width
   * @param {number} height
   */
  constructor(zoom, x, y, width, height) {
    this.zoom = zoom;
    this.x = x;
    this.y = y;
    this.width = width;
    this.height = height;
  }

  /**
   * @param {Box} box
   * @param {number} width
   * @param {number} height
   */
  static fitting(box, width, height, margin = Math.min(26, width / 14)) {
    const across = (width - 2 * margin) / (box.right - box.left || 1e-6);
    const down = (height - 2 * margin) / (box.bottom - box.top || 1e-6);
    const zoom = clamp(Math.min(across, down), 1e-3, 1e4);
    const x = (width - zoom * (box.left + box.right)) / 2;
    const y = (height - zoom * (box.top + box.bottom)) / 2;
    return new View(zoom, x, y, width, height);
  }

  /**
   * Fits the box clear of the running figures and legend, which the style sheet places by width.
   * @param {Box} box
   * @param {number} width
   * @param {number} height
   */
  static beside(box, width, height) {
    const { left, right, top, bottom } =
      width > 560
        ? { left: 180, right: 24, top: 0, bottom: 0 }
        : { left: 0, right: 0, top: 30, bottom: 44 };
    const { zoom, x, y } = View.fitting(box, width - left - right, height - top - bottom);
    return new View(zoom, x + left, y + top, width, height);
  }

  /** @param {Point} point */
  toScreen({ x, y }) {
    return { x: x * this.zoom + this.x, y: y * this.zoom + this.y };
  }

  /** @param {Point} point On the screen. */
  shows({ x, y }, margin = 20) {
    return x > -margin && y > -margin && x < this.width + margin && y < this.height + margin;
  }

  /**
   * The part of the map that is on the screen.
   * @returns {Box}
   */
  get box() {
    const { zoom, x, y, width, height } = this;
    return {
      left: -x / zoom,
      top: -y / zoom,
      right: (width - x) / zoom,
      bottom: (height - y) / zoom,
    };
  }
}
