// Paints lines and lit loads. On a large feeder it repaints only what has changed.
"use strict";
Gridmend.LinePainter = class {
  static MOST_TO_REPAINT_WHOLE = 700;
  static CELL = 1.25;

  constructor(glowCanvas, lineCanvas) {
    this.canvases = [glowCanvas, lineCanvas];
  }

  /** Works out what is worth drawing in this view. `tint` may give a line a colour of its own.
   * Under a view's `overlay`, lines are solid and those that it singles out are bolder. */
  layOut(restoration, view, brush, tint, overlay) {
    Object.assign(this, { restoration, view, brush, tint, overlay });
    const { network } = restoration;
    const { from, to } = network.lines;
    this.x = Float32Array.from(network.buses.x, (x) => x * view.zoom + view.x);
    this.y = Float32Array.from(network.buses.y, (y) => y * view.zoom + view.y);
    this.detail = Math.max(0.5, Math.min(1.35, Math.sqrt((network.usualSpan * view.zoom) / 22)));
    this.lines = network.linesNear(view.box);

    // Zoomed out, lines that join the same two small cells of the screen look like one line.
    if (this.lines.length > 4000) {
      const size = Gridmend.LinePainter.CELL * Math.sqrt(this.lines.length / 4000);
      const cellOf = (bus) => (Math.floor(this.x[bus] / size) & 0xfff) * 0x1000 + (Math.floor(this.y[bus] / size) & 0xfff);
      for (const axis of [this.x, this.y]) axis.forEach((place, bus) => (axis[bus] = (Math.floor(place / size) + 0.5) * size));
      const seen = new Set();
      this.lines = this.lines.filter((line) => {
        const [one, other] = [cellOf(from[line]), cellOf(to[line])];
        const pair = Math.min(one, other) * 0x1000000 + Math.max(one, other);
        return one !== other && !seen.has(pair) && seen.add(pair);
      });
    }
    const room = new Gridmend.Room(this.lines.length > 1500 ? Math.sqrt(this.lines.length) / 7.5 : 1);
    this.loads = [...network.buses.size.keys()].filter((bus) => {
      if (!network.buses.size[bus]) return false;
      const point = { x: this.x[bus], y: this.y[bus] };
      return view.shows(point) && room.claim(point);
    });
    this.states = null;
  }

  paint(hour) {
    const { restoration, lines, view } = this;
    const states = Uint8Array.from(lines, (line) => this.#stateOf(line, hour));
    const changed = [...lines.keys()].filter((at) => states[at] !== this.states?.[at]);
    const lit = (bus, when) => when >= restoration.busHours[bus];
    const newlyLit = this.loads.filter((bus) => lit(bus, hour) !== lit(bus, this.hour));
    if (this.states && !changed.length && !newlyLit.length) return;

    const whole = !this.states || hour < this.hour || lines.length <= Gridmend.LinePainter.MOST_TO_REPAINT_WHOLE;
    const [glow, pen] = this.canvases.map((canvas) =>
      whole ? Gridmend.Brush.prepare(canvas, view.width, view.height) : canvas.getContext("2d"),
    );
    [this.states, this.hour] = [states, hour];
    this.#strokeLines(pen, whole ? [...lines.keys()] : changed);
    this.#dotLoads(glow, pen, whole ? this.loads : newlyLit, (bus) => lit(bus, hour));
  }

  #stateOf(line, hour) {
    const { restoration, overlay } = this;
    if (!overlay) return restoration.lineState(line, hour);
    return Gridmend.STATES.indexOf(overlay.lines[line] >= 0 ? "energized" : restoration.isTie[line] ? "open" : "dark");
  }

  #strokeLines(pen, places) {
    const { from, to, thickness } = this.restoration.network.lines;
    const groups = new Map();
    for (const at of places) {
      const [line, state] = [this.lines[at], this.states[at]];
      const colour = state ? this.tint?.(line) : null;
      const key = `${state}${thickness[line]}${colour}`;
      if (!groups.has(key)) groups.set(key, { state, colour, thickness: thickness[line], lines: [] });
      groups.get(key).lines.push(line);
    }
    for (const group of [...groups.values()].sort((one, other) => one.state - other.state)) {
      const bolder = this.overlay && Gridmend.STATES[group.state] === "energized" ? this.overlay.bolder : 0;
      const width = Math.max(1, this.detail * (1.9 + 0.95 * group.thickness)) + bolder;
      // Short paths rasterize much faster than one long one.
      for (let first = 0; first < group.lines.length; first += 24) {
        pen.beginPath();
        for (const line of group.lines.slice(first, first + 24)) {
          pen.moveTo(this.x[from[line]], this.y[from[line]]);
          pen.lineTo(this.x[to[line]], this.y[to[line]]);
        }
        this.brush.stroke(pen, Gridmend.STATES[group.state], width, group.colour);
      }
    }
  }

  #dotLoads(glow, pen, buses, isLit) {
    const { brush, detail, tint } = this;
    const { size } = this.restoration.network.buses;
    for (const bus of buses) {
      const point = { x: this.x[bus], y: this.y[bus] };
      if (isLit(bus) && !tint) brush.mark(glow, "glow", point, Math.round(detail * (13 + 14 * size[bus])));
      if (detail < 0.7) continue;
      pen.beginPath();
      pen.arc(point.x, point.y, detail * (2 + 3 * size[bus]), 0, 2 * Math.PI);
      pen.fillStyle = brush.colours[isLit(bus) && !tint ? "energized" : "dark"];
      pen.fill();
    }
  }
};

/** Hands out cells of the screen, so that markers and labels do not pile up. */
Gridmend.Room = class {
  #taken = new Set();

  constructor(size) {
    this.size = size;
  }

  /** Takes the cells from the point to `width` right of it, if they are all free. */
  claim({ x, y }, width = 0, height = 0) {
    const cells = [];
    for (let row = Math.floor(y / this.size); row <= (y + height) / this.size; row++) {
      for (let column = Math.floor(x / this.size); column <= (x + width) / this.size; column++) {
        cells.push(row * 0x10000 + column);
      }
    }
    if (cells.some((cell) => this.#taken.has(cell))) return false;
    for (const cell of cells) this.#taken.add(cell);
    return true;
  }
};
