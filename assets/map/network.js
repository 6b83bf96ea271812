// A feeder's geometry, and what lies at or near a place on it.
import { partWay, pointsOf, squaredToPath, squaredToSegment } from "./paths.js";

/** @import { Box, Item, Kind, NetworkData, Point } from "../types/feeder.js" */

export class Network {
  /** @type {{[Key in Kind]?: Map<string, number>}} */
  #indexes = {};
  /**
   * For each bent line: how far its path strays from its first end.
   * @type {Map<number, number>}
   */
  #bulges = new Map();

  /** @param {NetworkData} data */
  constructor({ buses, lines, sources, roads }) {
    this.buses = buses;
    this.lines = lines;
    this.sources = sources;
    this.roads = roads;
    /** @type {Box} */
    this.bounds = { left: 0, top: 0, right: largest(buses.x), bottom: largest(buses.y) };
    for (const line of Object.keys(lines.bends).map(Number)) {
      const path = this.pathOf(line);
      this.#bulges.set(
        line,
        largest(path.map(({ x, y }) => Math.hypot(x - path[0].x, y - path[0].y))),
      );
      for (const { x, y } of path) {
        const { left, top, right, bottom } = this.bounds;
        this.bounds = {
          left: Math.min(left, x),
          top: Math.min(top, y),
          right: Math.max(right, x),
          bottom: Math.max(bottom, y),
        };
      }
    }
    const spans = Float64Array.from(lines.from, (_, line) => this.span(line)).sort();
    /** @type {number} */
    this.usualSpan = spans[spans.length >> 1] || spans.at(-1) || 1;
  }

  /**
   * @param {Kind} kind
   * @returns {{name: string[], label?: string[]}}
   */
  table(kind) {
    return kind === "line" ? this.lines : this.buses;
  }

  /**
   * @param {Kind} kind
   * @param {string} name
   * @returns {Item | null}
   */
  find(kind, name) {
    this.#indexes[kind] ??= new Map(this.table(kind).name.map((text, at) => [text, at]));
    const index = this.#indexes[kind].get(name);
    return index === undefined ? null : { kind, index };
  }

  /** @param {Item} item */
  nameOf({ kind, index }) {
    return this.table(kind).name[index];
  }

  /** @param {number} line */
  span(line) {
    const { x, y } = this.buses;
    const one = this.lines.from[line];
    const other = this.lines.to[line];
    return Math.hypot(x[other] - x[one], y[other] - y[one]);
  }

  /**
   * @param {number} line
   * @returns {Point[]}
   */
  pathOf(line) {
    const { from, to, bends } = this.lines;
    const [start, end] = [from[line], to[line]].map((index) =>
      this.placeOf({ kind: "bus", index }),
    );
    return [start, ...pointsOf(bends[line] ?? []), end];
  }

  /**
   * @param {number} line
   * @param {number} share
   */
  along(line, share) {
    return partWay(this.pathOf(line), share);
  }

  /** @param {number} line */
  middle(line) {
    return this.along(line, 0.5);
  }

  /**
   * @param {Item} item
   * @returns {Point}
   */
  placeOf({ kind, index }) {
    if (kind === "line") return this.middle(index);
    return { x: this.buses.x[index], y: this.buses.y[index] };
  }

  /**
   * The closest line or bus within `reach` of the point.
   * @param {Kind} kind
   * @param {Point} point
   * @param {number} reach
   * @returns {Item | null}
   */
  nearest(kind, point, reach) {
    const { x, y } = this.buses;
    const { from, to, bends } = this.lines;
    const count = this.table(kind).name.length;
    let best = -1;
    let least = reach * reach;
    for (let index = 0; index < count; index++) {
      // A bus counts as a line of no length.
      const one = kind === "line" ? from[index] : index;
      const other = kind === "line" ? to[index] : index;
      const squared =
        kind === "line" && bends[index]
          ? squaredToPath(point, this.pathOf(index))
          : squaredToSegment(point, x[one], y[one], x[other], y[other]);
      if (squared < least) {
        best = index;
        least = squared;
      }
    }
    return best < 0 ? null : { kind, index: best };
  }

  /**
   * The buses in the box, or the lines whose middle is.
   * @param {Kind} kind
   * @param {Box} box
   */
  within(kind, box) {
    return [...this.table(kind).name.keys()].filter((index) => {
      const { x, y } = this.placeOf({ kind, index });
      return x >= box.left && x <= box.right && y >= box.top && y <= box.bottom;
    });
  }

  /**
   * The lines that may cross the box.
   * @param {Box} box
   */
  linesNear({ left, top, right, bottom }) {
    const { x, y } = this.buses;
    const { from, to } = this.lines;
    const found = [];
    for (let line = 0; line < from.length; line++) {
      const one = from[line];
      const other = to[line];
      const bulge = this.#bulges.get(line) ?? 0;
      if (Math.max(x[one], x[other]) < left - bulge || Math.min(x[one], x[other]) > right + bulge)
        continue;
      if (Math.max(y[one], y[other]) < top - bulge || Math.min(y[one], y[other]) > bottom + bulge)
        continue;
      found.push(line);
    }
    return found;
  }
}

/** @param {number[]} values Too many to be the arguments of one call. */
function largest(values) {
  return values.reduce((most, value) => Math.max(most, value), 0);
}
