// How each line state and marker looks. The map and its legend both paint with this.
import { findAll } from "../common/dom.js";
import { STATES } from "../playback/restoration.js";

/** @import { State } from "../playback/restoration.js" */
/** @import { Point } from "../types/feeder.js" */

/** @typedef {CanvasRenderingContext2D} Pen */

const COLOURS = [
  ...STATES,
  "map",
  "text",
  "muted",
  "glow",
  "accent",
  "faint",
  "road",
  "closed-road",
];
/** @type {{[Name in State]?: number[]}} */
const DASHES = { open: [3, 4], damaged: [5, 3], waiting: [1, 4] };
/** @type {Record<string, number | undefined>} */
const LEGEND_RADII = { source: 7, depot: 7, critical: 6, switch: 4, open: 4, closed: 6 };

// Outlines of markers, with a radius of about 1.
const DISC = "M1 0A1 1 0 0 1-1 0A1 1 0 0 1 1 0";
const SQUARE = "M-.85-.85H.85V.85H-.85Z";
const DIAMOND = "M0-1.05 1.05 0 0 1.05-1.05 0Z";
const PLUS = "M-.42 0H.42M0-.42V.42";
const BAR = "M-.45 0H.45";
const CROSS = "M-.7-.7.7.7M-.7.7.7-.7";
const BOLT = "M.14-.62-.4.12H-.04L-.14.62.4-.12H.04Z";
const QUESTION = "M-.3-.25A.3.3 0 1 1 .1.03L0 .18M0 .52V.53";
const HOUSE = "M0-1 1-.1V.9H-1V-.1Z";
const DOOR = "M-.3.9V.2H.3V.9Z";

/** @param {HTMLCanvasElement} canvas */
export function penOf(canvas) {
  return /** @type {Pen} */ (canvas.getContext("2d"));
}

/**
 * Sizes a canvas for the screen's pixels, and clears it.
 * @param {HTMLCanvasElement} canvas
 * @param {number} width
 * @param {number} height
 */
export function prepare(canvas, width, height) {
  const ratio = Math.min(2, devicePixelRatio);
  const across = Math.round(width * ratio);
  const down = Math.round(height * ratio);
  if (canvas.width !== across || canvas.height !== down) {
    canvas.width = across;
    canvas.height = down;
  }
  const pen = penOf(canvas);
  pen.setTransform(ratio, 0, 0, ratio, 0, 0);
  pen.clearRect(0, 0, width, height);
  return pen;
}

export class Brush {
  /** @type {Map<string, HTMLCanvasElement>} */
  #sprites = new Map();

  /** @param {Element} node Its style gives the colours and the font. */
  constructor(node) {
    const style = getComputedStyle(node);
    this.colours = Object.fromEntries(
      COLOURS.map((name) => [name, style.getPropertyValue(`--${name}`).trim()]),
    );
    this.font = style.fontFamily;
  }

  /**
   * Strokes the pen's path as a line in this state.
   * @param {Pen} pen
   * @param {State} state
   * @param {number} width
   * @param {string} [colour]
   */
  stroke(pen, state, width, colour) {
    const dashes = DASHES[state] ?? [];
    pen.strokeStyle = colour ?? this.colours[state];
    pen.lineWidth = width;
    pen.lineCap = state === "open" || state === "damaged" ? "butt" : "round";
    pen.setLineDash(dashes.map((length) => length * Math.max(1, width / 2)));
    pen.stroke();
    pen.setLineDash([]);
  }

  /**
   * Clears what lies under the pen's path, if it would show through a line in this state.
   * @param {Pen} pen
   * @param {State} state
   * @param {number} width
   */
  clearUnder(pen, state, width) {
    if (!DASHES[state]) return;
    pen.save();
    pen.globalCompositeOperation = "destination-out";
    // A little wider, to take the soft edges too.
    this.stroke(pen, "dark", width + 1, "#000");
    pen.restore();
  }

  /**
   * Paints a marker. Each is drawn once and then copied.
   * @param {Pen} pen
   * @param {string} shape
   * @param {Point} point
   * @param {number} radius
   */
  mark(pen, shape, { x, y }, radius) {
    const key = `${shape}${radius}`;
    const side = 2 * radius + 4;
    let sprite = this.#sprites.get(key);
    if (!sprite) {
      sprite = document.createElement("canvas");
      const own = prepare(sprite, side, side);
      own.translate(side / 2, side / 2);
      own.scale(radius, radius);
      own.lineCap = "round";
      own.lineJoin = "round";
      this.#draw(own, shape);
      this.#sprites.set(key, sprite);
    }
    pen.drawImage(sprite, Math.round(x - side / 2), Math.round(y - side / 2), side, side);
  }

  /**
   * @param {Pen} pen
   * @param {string} shape
   */
  #draw(pen, shape) {
    const { colours } = this;
    /** @type {(path: string, style: string | CanvasGradient) => void} */
    const fill = (path, style) => {
      pen.fillStyle = style;
      pen.fill(new Path2D(path));
    };
    /** @type {(path: string, colour: string, width: number) => void} */
    const edge = (path, colour, width) => {
      pen.strokeStyle = colour;
      pen.lineWidth = width;
      pen.stroke(new Path2D(path));
    };
    if (shape === "doubt") {
      fill(DISC, colours.map);
      edge(DISC, colours.damaged, 0.2);
      edge(QUESTION, colours.damaged, 0.2);
    } else if (shape === "crew") {
      fill(DISC, colours.repairing);
      edge(DISC, colours.map, 0.3);
    } else if (shape === "glow") {
      const light = pen.createRadialGradient(0, 0, 0, 0, 0, 1);
      light.addColorStop(0, colours.glow);
      light.addColorStop(1, `${colours.glow.slice(0, 7)}00`);
      fill(DISC, light);
    } else if (shape === "source") {
      fill(SQUARE, colours.text);
      edge(SQUARE, colours.map, 0.2);
      fill(BOLT, colours.map);
    } else if (shape === "critical" || shape === "criticalDark") {
      const lit = shape === "critical";
      fill(DIAMOND, lit ? colours.energized : colours.map);
      edge(DIAMOND, colours.text, 0.14);
      edge(PLUS, lit ? "#16233a" : colours.text, 0.22);
    } else if (shape === "damaged") {
      edge(CROSS, colours.map, 0.95);
      edge(CROSS, colours.damaged, 0.48);
    } else if (shape === "switch") {
      fill(SQUARE, colours.muted);
      edge(SQUARE, colours.map, 0.35);
    } else if (shape === "open") {
      fill(SQUARE, colours.map);
      edge(SQUARE, colours.muted, 0.35);
    } else if (shape === "closed") {
      fill(DISC, colours.damaged);
      edge(DISC, colours.map, 0.2);
      edge(BAR, colours.map, 0.34);
    } else if (shape === "depot") {
      fill(HOUSE, colours.repairing);
      edge(HOUSE, colours.map, 0.2);
      fill(DOOR, colours.map);
    } else if (shape === "repairing") {
      fill(DISC, "#1569c0");
      edge(DISC, colours.map, 0.16);
    }
  }

  /**
   * @param {Pen} pen
   * @param {Point} point
   * @param {number} radius
   * @param {number} number
   * @param {number} progress How much of the ring round it to draw.
   */
  crew(pen, point, radius, number, progress) {
    const x = Math.round(point.x);
    const y = Math.round(point.y);
    this.mark(pen, "repairing", point, radius);
    pen.beginPath();
    pen.arc(x, y, radius + 2, -Math.PI / 2, (2 * progress - 0.5) * Math.PI);
    this.stroke(pen, "repairing", 2);
    this.#numeral(pen, number, x, y);
  }

  /**
   * A project's marker. It is square, since crews are round.
   * @param {Pen} pen
   * @param {Point} point
   * @param {number} half Of its side.
   * @param {string} colour
   * @param {number} [number]
   */
  badge(pen, { x, y }, half, colour, number) {
    pen.beginPath();
    pen.roundRect(x - half, y - half, 2 * half, 2 * half, 3);
    pen.fillStyle = colour;
    pen.fill();
    this.stroke(pen, "energized", 1.5, "#fff");
    if (number) this.#numeral(pen, number, x, y);
  }

  /**
   * @param {Pen} pen
   * @param {number} number
   * @param {number} x
   * @param {number} y
   */
  #numeral(pen, number, x, y) {
    pen.font = `600 ${number > 99 ? 8 : 10}px ${this.font}`;
    pen.fillStyle = "#fff";
    pen.textAlign = "center";
    pen.textBaseline = "middle";
    pen.fillText(String(number), x, y + 0.5);
  }

  /**
   * @param {Pen} pen
   * @param {string} text
   * @param {Point} point
   * @param {boolean} strong
   */
  label(pen, text, { x, y }, strong) {
    pen.font = `${strong ? 600 : 400} 11px ${this.font}`;
    pen.textAlign = "left";
    pen.textBaseline = "middle";
    pen.lineJoin = "round";
    pen.strokeStyle = this.colours.map;
    pen.lineWidth = 3;
    pen.strokeText(text, x, y);
    pen.fillStyle = strong ? this.colours.text : this.colours.muted;
    pen.fillText(text, x, y);
  }

  /** @param {ParentNode} root */
  paintLegend(root) {
    /** @type {HTMLCanvasElement[]} */
    const swatches = findAll(root, "canvas[data-key]");
    for (const swatch of swatches) {
      const key = swatch.dataset.key ?? "";
      const state = STATES.find((name) => name === key);
      const pen = prepare(swatch, 22, 16);
      if (state || key === "road") {
        pen.beginPath();
        pen.moveTo(2, 8);
        pen.lineTo(20, 8);
        if (state) this.stroke(pen, state, state === "open" ? 1.5 : 3);
        else this.stroke(pen, "dark", 5, this.colours.road);
      }
      this.mark(pen, key, { x: 11, y: 8 }, LEGEND_RADII[key] ?? 5);
    }
  }
}
