// Paints lines and lit loads in one view. On a large feeder it repaints only what has changed.
import { clamp } from "../common/numbers.js";
import { STATES } from "../playback/restoration.js";
import { penOf, prepare } from "./brush.js";
import { Room } from "./room.js";

/** @import { Pen } from "./brush.js" */
/** @import { Subject } from "./picture.js" */

const MOST_TO_REPAINT_WHOLE = 700;
const MOST_TO_KEEP_APART = 4000;
const CELL = 1.25;
/** Short paths rasterize much faster than one long one. */
const LINES_PER_PATH = 24;

export class LinePainter {
  #glowCanvas;
  #lineCanvas;
  #subject;
  #x;
  #y;
  #loads;
  #isMerged;
  /**
   * What the canvases show now.
   * @type {{hour: number, states: Uint8Array} | null}
   */
  #painted = null;

  /**
   * Works out what is worth drawing.
   * @param {HTMLCanvasElement} glowCanvas
   * @param {HTMLCanvasElement} lineCanvas
   * @param {Subject} subject
   */
  constructor(glowCanvas, lineCanvas, subject) {
    const { view } = subject;
    const { network } = subject.restoration;
    this.#glowCanvas = glowCanvas;
    this.#lineCanvas = lineCanvas;
    this.#subject = subject;
    this.#x = Float32Array.from(network.buses.x, (x) => x * view.zoom + view.x);
    this.#y = Float32Array.from(network.buses.y, (y) => y * view.zoom + view.y);
    /** How large to draw things, given how long a line looks. */
    this.detail = clamp(Math.sqrt((network.usualSpan * view.zoom) / 22), 0.5, 1.35);
    const near = network.linesNear(view.box);
    this.#isMerged = near.length > MOST_TO_KEEP_APART;
    /** @type {number[]} */
    this.lines = this.#isMerged ? this.#merged(near) : near;
    this.#loads = this.#loadsWithRoom();
  }

  /**
   * Zoomed out, lines that join the same two small cells of the screen look like one line.
   * @param {number[]} lines
   */
  #merged(lines) {
    const { from, to } = this.#subject.restoration.network.lines;
    const size = CELL * Math.sqrt(lines.length / MOST_TO_KEEP_APART);
    /** @param {number} place */
    const centred = (place) => (Math.floor(place / size) + 0.5) * size;
    this.#x = this.#x.map(centred);
    this.#y = this.#y.map(centred);
    /** @param {number} bus */
    const cellOf = (bus) => {
      const column = Math.floor(this.#x[bus] / size) & 0xfff;
      const row = Math.floor(this.#y[bus] / size) & 0xfff;
      return column * 0x1000 + row;
    };
    const seen = new Set();
    return lines.filter((line) => {
      const one = cellOf(from[line]);
      const other = cellOf(to[line]);
      const pair = Math.min(one, other) * 0x1000000 + Math.max(one, other);
      if (one === other || seen.has(pair)) return false;
      seen.add(pair);
      return true;
    });
  }

  /** @returns {number[]} */
  #loadsWithRoom() {
    const { restoration, view } = this.#subject;
    const { size } = restoration.network.buses;
    const room = new Room(this.lines.length > 1500 ? Math.sqrt(this.lines.length) / 7.5 : 1);
    return [...size.keys()].filter((bus) => {
      if (!size[bus]) return false;
      const point = { x: this.#x[bus], y: this.#y[bus] };
      return view.shows(point) && room.claim(point);
    });
  }

  /** @param {number} hour */
  paint(hour) {
    const { restoration, view } = this.#subject;
    const before = this.#painted;
    const states = Uint8Array.from(this.lines, (line) => this.#stateOf(line, hour));
    const places = [...this.lines.keys()];
    if (before) {
      const changed = places.filter((at) => states[at] !== before.states[at]);
      const switched = this.#loads.filter(
        (bus) => restoration.hasPower(bus, before.hour) !== restoration.hasPower(bus, hour),
      );
      if (!changed.length && !switched.length) return;
      // Lights that come on can be painted over the dark, but one that goes out leaves its glow.
      const goesOut =
        restoration.hasLaterOutages && this.#anyGoesOut(changed, switched, before, hour);
      if (hour >= before.hour && !goesOut && this.lines.length > MOST_TO_REPAINT_WHOLE) {
        const pen = penOf(this.#lineCanvas);
        this.#strokeLines(pen, changed, states, true);
        this.#dotLoads(penOf(this.#glowCanvas), pen, switched, hour);
        this.#painted = { hour, states };
        return;
      }
    }
    const pen = prepare(this.#lineCanvas, view.width, view.height);
    this.#strokeLines(pen, places, states, false);
    this.#dotLoads(prepare(this.#glowCanvas, view.width, view.height), pen, this.#loads, hour);
    this.#painted = { hour, states };
  }

  /**
   * @param {number[]} places Of the lines whose states have changed.
   * @param {number[]} loads Those that have gone on or off.
   * @param {{states: Uint8Array}} before
   * @param {number} hour
   */
  #anyGoesOut(places, loads, before, hour) {
    const lit = STATES.indexOf("energized");
    const { restoration } = this.#subject;
    return (
      places.some((at) => before.states[at] >= lit) ||
      loads.some((bus) => !restoration.hasPower(bus, hour))
    );
  }

  /**
   * Under an overlay, the lines that it singles out are solid.
   * @param {number} line
   * @param {number} hour
   */
  #stateOf(line, hour) {
    const { restoration, overlay } = this.#subject;
    if (!overlay) return restoration.lineState(line, hour);
    if (overlay.lines[line] >= 0) return STATES.indexOf("energized");
    return STATES.indexOf(restoration.isTie[line] ? "open" : "dark");
  }

  /**
   * The lines at these places of `this.lines`, grouped by look, in the order of painting.
   * @param {number[]} places
   * @param {Uint8Array} states
   */
  #groups(places, states) {
    const { restoration, tint } = this.#subject;
    /** @type {Map<string, {state: number, colour?: string, thickness: number, lines: number[]}>} */
    const groups = new Map();
    for (const at of places) {
      const line = this.lines[at];
      const state = states[at];
      const thickness = restoration.network.lines.thickness[line];
      const colour = STATES[state] === "open" ? undefined : tint?.(line);
      const key = `${state}${thickness}${colour}`;
      const group = groups.get(key);
      if (group) group.lines.push(line);
      else groups.set(key, { state, colour, thickness, lines: [line] });
    }
    return [...groups.values()].sort((one, other) => one.state - other.state);
  }

  /**
   * @param {Pen} pen
   * @param {number[]} places
   * @param {Uint8Array} states
   * @param {boolean} isOver Whether these lines are already there in their last state.
   */
  #strokeLines(pen, places, states, isOver) {
    const { restoration, brush, overlay, view } = this.#subject;
    const { from, to, bends } = restoration.network.lines;
    pen.lineJoin = "round";
    for (const group of this.#groups(places, states)) {
      const state = STATES[group.state];
      const bolder = overlay && state === "energized" ? overlay.bolder : 0;
      const width = Math.max(1, this.detail * (1.9 + 0.95 * group.thickness)) + bolder;
      for (let first = 0; first < group.lines.length; first += LINES_PER_PATH) {
        pen.beginPath();
        for (const line of group.lines.slice(first, first + LINES_PER_PATH)) {
          pen.moveTo(this.#x[from[line]], this.#y[from[line]]);
          const inner = this.#isMerged ? [] : (bends[line] ?? []);
          for (let at = 0; at < inner.length; at += 2) {
            pen.lineTo(inner[at] * view.zoom + view.x, inner[at + 1] * view.zoom + view.y);
          }
          pen.lineTo(this.#x[to[line]], this.#y[to[line]]);
        }
        if (isOver) brush.clearUnder(pen, state, width);
        brush.stroke(pen, state, width, group.colour);
      }
    }
  }

  /**
   * @param {Pen} glow
   * @param {Pen} pen
   * @param {number[]} buses
   * @param {number} hour
   */
  #dotLoads(glow, pen, buses, hour) {
    const { restoration, brush, tint } = this.#subject;
    const { size } = restoration.network.buses;
    const { detail } = this;
    for (const bus of buses) {
      const point = { x: this.#x[bus], y: this.#y[bus] };
      const lit = !tint && restoration.hasPower(bus, hour);
      if (lit) brush.mark(glow, "glow", point, Math.round(detail * (13 + 14 * size[bus])));
      if (detail < 0.7) continue;
      pen.beginPath();
      pen.arc(point.x, point.y, detail * (2 + 3 * size[bus]), 0, 2 * Math.PI);
      pen.fillStyle = brush.colours[lit ? "energized" : "dark"];
      pen.fill();
    }
  }
}
