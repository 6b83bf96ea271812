// A feeder's geometry, and what lies at or near a place on it.
"use strict";
Gridmend.Network = class {
  constructor(data) {
    Object.assign(this, data);
    const largest = (values) => values.reduce((most, value) => Math.max(most, value), 0);
    this.bounds = { left: 0, top: 0, right: largest(this.buses.x), bottom: largest(this.buses.y) };
    const spans = Float64Array.from(this.lines.from, (_, line) => this.span(line)).sort();
    this.usualSpan = spans[spans.length >> 1] || spans.at(-1) || 1;
  }

  table(kind) {
    return kind === "line" ? this.lines : this.buses;
  }

  /** The line or bus of this name, as {kind, index}, or null. */
  find(kind, name) {
    const table = this.table(kind);
    table.index ??= new Map(table.name.map((text, index) => [text, index]));
    return table.index.has(name) ? { kind, index: table.index.get(name) } : null;
  }

  nameOf({ kind, index }) {
    return this.table(kind).name[index];
  }

  span(line) {
    const [{ x, y }, one, other] = [this.buses, this.lines.from[line], this.lines.to[line]];
    return Math.hypot(x[other] - x[one], y[other] - y[one]);
  }

  along(line, share) {
    const [{ x, y }, one, other] = [this.buses, this.lines.from[line], this.lines.to[line]];
    return { x: x[one] + share * (x[other] - x[one]), y: y[one] + share * (y[other] - y[one]) };
  }

  middle(line) {
    return this.along(line, 0.5);
  }

  placeOf({ kind, index }) {
    return kind === "line" ? this.middle(index) : { x: this.buses.x[index], y: this.buses.y[index] };
  }

  /** The closest line or bus within `reach` of the point, or null. */
  nearest(kind, point, reach) {
    const [{ x, y }, { from, to }] = [this.buses, this.lines];
    let [best, least] = [-1, reach * reach];
    for (let index = 0, count = this.table(kind).name.length; index < count; index++) {
      const one = kind === "line" ? from[index] : index;
      const other = kind === "line" ? to[index] : index;
      const dx = x[other] - x[one], dy = y[other] - y[one];
      const px = point.x - x[one], py = point.y - y[one];
      const share = Math.max(0, Math.min(1, (px * dx + py * dy) / (dx * dx + dy * dy || 1)));
      const squared = (px - share * dx) ** 2 + (py - share * dy) ** 2;
      if (squared < least) [best, least] = [index, squared];
    }
    return best < 0 ? null : { kind, index: best };
  }

  /** The buses in the box, or the lines whose middle is. */
  within(kind, box) {
    return [...this.table(kind).name.keys()].filter((index) => {
      const { x, y } = this.placeOf({ kind, index });
      return x >= box.left && x <= box.right && y >= box.top && y <= box.bottom;
    });
  }

  /** The lines that may cross the box. */
  linesNear(box) {
    const [{ x, y }, { from, to }, found] = [this.buses, this.lines, []];
    for (let line = 0; line < from.length; line++) {
      const one = from[line], other = to[line];
      if (Math.max(x[one], x[other]) < box.left || Math.min(x[one], x[other]) > box.right) continue;
      if (Math.max(y[one], y[other]) < box.top || Math.min(y[one], y[other]) > box.bottom) continue;
      found.push(line);
    }
    return found;
  }
};

/** Where the map lies on the screen: a screen point is a map point times `zoom`, plus (x, y). */
Gridmend.View = class {
  constructor(zoom, x, y, width, height) {
    Object.assign(this, { zoom, x, y, width, height });
  }

  static fitting(box, width, height, margin = Math.min(26, width / 14)) {
    const [across, down] = [box.right - box.left, box.bottom - box.top];
    const zoom = Math.max(1e-3, Math.min((width - 2 * margin) / (across || 1e-6), (height - 2 * margin) / (down || 1e-6), 1e4));
    const [x, y] = [(width - zoom * (box.left + box.right)) / 2, (height - zoom * (box.top + box.bottom)) / 2];
    return new Gridmend.View(zoom, x, y, width, height);
  }

  /** Fits the box clear of the running figures and legend, which the style sheet places by width. */
  static beside(box, width, height) {
    const [left, top, bottom] = width > 560 ? [180, 0, 0] : [0, 30, 44];
    const { zoom, x, y } = Gridmend.View.fitting(box, width - left - (left && 24), height - top - bottom);
    return new Gridmend.View(zoom, x + left, y + top, width, height);
  }

  toScreen({ x, y }) {
    return { x: x * this.zoom + this.x, y: y * this.zoom + this.y };
  }

  shows({ x, y }, margin = 20) {
    return x > -margin && y > -margin && x < this.width + margin && y < this.height + margin;
  }

  get box() {
    const { zoom, x, y, width, height } = this;
    return { left: -x / zoom, top: -y / zoom, right: (width - x) / zoom, bottom: (height - y) / zoom };
  }
};
