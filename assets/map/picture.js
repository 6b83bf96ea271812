// The stack of canvases that shows a restoration in a view at an hour.
import { element } from "../common/dom.js";
import { Brush } from "./brush.js";
import { LinePainter } from "./line_painter.js";
import { MarkerPainter } from "./marker_painter.js";
import { paintRoads } from "./roads.js";
import { overlayTint } from "./tints.js";

/** @import { Restoration } from "../playback/restoration.js" */
/** @import { Overlay } from "../types/feeder.js" */
/** @import { Tint } from "./tints.js" */
/** @import { View } from "./view.js" */

/**
 * All that the painters need, apart from the hour.
 * @typedef {object} Subject
 * @property {Restoration} restoration
 * @property {View} view
 * @property {Brush} brush
 * @property {Tint | null} tint
 * @property {Overlay | null} overlay
 */

const SETTLE_MS = 120;

export class Picture {
  /** @type {Restoration | null} */
  restoration = null;
  /**
   * An overlay's own colours take its place.
   * @type {Tint | null}
   */
  tint = null;
  /** @type {Overlay | null} */
  overlay = null;
  canvases = ["roads", "glow", "lines", "markers", "names"].map((name) =>
    element("canvas", { class: name }),
  );
  #container;
  /** @type {View | null} */
  #view = null;
  #hour = 0;
  #frame = 0;
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  #settle;
  /** @type {{view: View, time: number, roads: number, lines: LinePainter, markers: MarkerPainter} | null} */
  #layout = null;

  /** @param {HTMLElement} container */
  constructor(container) {
    this.#container = container;
    container.replaceChildren(...this.canvases);
    this.brush = new Brush(container);
  }

  /**
   * Replaces any of these, and repaints everything.
   * @param {Partial<Pick<Picture, "restoration" | "tint" | "overlay" | "brush">>} changes
   */
  update(changes = {}) {
    Object.assign(this, changes);
    this.#layout = null;
    this.#request();
  }

  /** @param {View} view */
  setView(view) {
    this.#view = view;
    this.#request();
    clearTimeout(this.#settle);
    this.#settle = setTimeout(() => {
      if (this.#layout?.view !== this.#view) this.update();
    }, SETTLE_MS);
  }

  /** @param {number} hour */
  setHour(hour) {
    this.#hour = hour;
    if (this.#layout && !this.#frame) this.#paint();
    else this.#request();
  }

  #request() {
    this.#frame ||= requestAnimationFrame(() => {
      this.#frame = 0;
      this.#paint();
    });
  }

  #paint() {
    const view = this.#view;
    if (!this.restoration || !view?.width) return;
    if (!this.#layout || this.#isOutdated(view)) {
      this.#layout = this.#layOut(this.restoration, view);
    }
    const { view: painted, lines, markers } = this.#layout;
    const scale = view.zoom / painted.zoom;
    const x = view.x - scale * painted.x;
    const y = view.y - scale * painted.y;
    const slide = `translate(${x}px,${y}px) scale(${scale})`;
    this.#container.style.transform = painted === view ? "" : slide;
    lines.paint(this.#hour);
    markers.paint(this.#hour);
  }

  /**
   * While a large feeder is dragged, the last picture slides along between repaints.
   * @param {View} view
   */
  #isOutdated(view) {
    const layout = this.#layout;
    if (layout?.view.width !== view.width || layout.view.height !== view.height) return true;
    const count = layout.lines.lines.length + layout.roads / 10;
    const wait = count > 800 ? count / 8 : 0;
    return layout.view !== view && performance.now() - layout.time >= wait;
  }

  /**
   * @param {Restoration} restoration
   * @param {View} view
   */
  #layOut(restoration, view) {
    const { brush, overlay } = this;
    const tint = overlay ? overlayTint(overlay, brush.colours.faint) : this.tint;
    const subject = { restoration, view, brush, tint, overlay };
    const [roadCanvas, glowCanvas, lineCanvas, markerCanvas, nameCanvas] = this.canvases;
    const lines = new LinePainter(glowCanvas, lineCanvas, subject);
    const markers = new MarkerPainter(markerCanvas, nameCanvas, subject, lines.detail);
    const roads = paintRoads(roadCanvas, subject);
    return { view, time: performance.now(), roads, lines, markers };
  }
}
