// Cytoscape owns the view, its gestures and the selection's halo. No other module touches it.
import { setProps } from "../common/dash.js";
import { Emitter } from "../common/emitter.js";
import { View } from "./view.js";

/** @import { Core } from "cytoscape" */
/** @import { Box, Item, Kind, Point } from "../types/feeder.js" */
/** @import { Network } from "./network.js" */

/**
 * @typedef {Core & {renderer(): {invalidateContainerClientCoordsCache(): void}}} Cytoscape
 * @typedef {HTMLElement & {_cyreg?: {cy?: Cytoscape}}} Container
 */

/** Cytoscape slows with every element, so it holds only the lines in view, and only this many. */
const MOST_LINES = 400;
const SETTLE_MS = 150;
const DOUBLE_CLICK_MS = 300;

/**
 * @extends {Emitter<{
 *   view: [view: View],
 *   hover: [point: Point, onScreen: Point],
 *   leave: [],
 *   tap: [point: Point],
 *   box: [box: Box],
 * }>}
 */
export class Viewport extends Emitter {
  #container;
  #cy;
  /** @type {Network | null} */
  #network = null;
  /** Counts feeders, so that no two share an element's id. */
  #generation = 0;
  #fitted = true;
  /** @type {Item | null} */
  #selected = null;
  #held = "";
  #styled = "";
  #restyling = false;
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  #settle;

  /** @param {Container | null} container */
  static isReady(container) {
    return Boolean(container?._cyreg?.cy);
  }

  /** @param {Container} container */
  constructor(container) {
    super();
    const cy = container._cyreg?.cy;
    if (!cy) throw new Error("Cytoscape has not started");
    this.#container = container;
    this.#cy = cy;
    // The wrapper would otherwise report each frame of a pan to Dash, and nothing listens.
    cy.off("viewport");
    cy.on("viewport", () => this.#moved());
    cy.on("dragpan scrollzoom pinchzoom", () => {
      this.#fitted = false;
    });
    cy.on("add", () => this.#restyleSoon());
    cy.on("mousemove", (event) => this.emit("hover", event.position, event.renderedPosition));
    container.addEventListener("mouseleave", () => this.emit("leave"));
    this.#listenForTaps();
    this.#listenForBoxes();

    // Cytoscape keeps its place on the page, and misses clicks if that goes stale.
    container.addEventListener("pointerenter", () => {
      cy.renderer().invalidateContainerClientCoordsCache();
    });
    new ResizeObserver(() => {
      cy.resize();
      if (this.#fitted) this.fit();
      else this.#moved();
    }).observe(container);
  }

  /** A double click counts as one tap. */
  #listenForTaps() {
    let last = { time: -Infinity, x: 0, y: 0 };
    this.#cy.on("tap", ({ position, renderedPosition: { x, y }, timeStamp }) => {
      const isSoon = timeStamp - last.time < DOUBLE_CLICK_MS;
      const isNear = Math.hypot(x - last.x, y - last.y) < 4;
      last = { time: timeStamp, x, y };
      if (!isSoon || !isNear) this.emit("tap", position);
    });
  }

  #listenForBoxes() {
    let pressed = { x: 0, y: 0 };
    this.#cy.on("tapstart", ({ position }) => {
      pressed = { ...position };
    });
    this.#cy.on("boxend", ({ position: { x, y } }) => {
      this.emit("box", {
        left: Math.min(x, pressed.x),
        right: Math.max(x, pressed.x),
        top: Math.min(y, pressed.y),
        bottom: Math.max(y, pressed.y),
      });
    });
  }

  get view() {
    const cy = this.#cy;
    return new View(cy.zoom(), cy.pan().x, cy.pan().y, cy.width(), cy.height());
  }

  /** The part of the map in view, or null if the view follows the whole feeder. */
  get chosenBox() {
    return this.#fitted ? null : this.view.box;
  }

  /** @param {Network} network */
  setNetwork(network) {
    this.#network = network;
    this.#generation += 1;
    this.#selected = null;
    this.#held = "";
    this.fit();
  }

  fit() {
    const { width, height } = this.view;
    if (this.#network) this.#adopt(View.beside(this.#network.bounds, width, height));
    this.#fitted = true;
  }

  /**
   * @param {Box} box
   * @param {number} [margin]
   */
  show(box, margin) {
    const { width, height } = this.view;
    this.#fitted = false;
    this.#adopt(View.fitting(box, width, height, margin));
  }

  /** @param {number} factor */
  zoomBy(factor) {
    const { zoom, width, height } = this.view;
    this.#fitted = false;
    this.#cy.zoom({ level: zoom * factor, renderedPosition: { x: width / 2, y: height / 2 } });
  }

  /**
   * Brings a line or bus into view.
   * @param {Item} item
   * @param {boolean} closely Whether to zoom in until single lines can be told apart.
   */
  reveal(item, closely) {
    if (!this.#network) return;
    const { view } = this;
    const place = this.#network.placeOf(item);
    const zoom = closely ? Math.max(view.zoom, 40 / this.#network.usualSpan) : view.zoom;
    if (zoom === view.zoom && view.shows(view.toScreen(place), -20)) return;
    this.#fitted = false;
    this.#adopt({ zoom, x: view.width / 2 - zoom * place.x, y: view.height / 2 - zoom * place.y });
  }

  /** @param {Item | null} item */
  select(item) {
    this.#selected = item;
    this.#hold();
  }

  /** @param {Point & {zoom: number}} view */
  #adopt({ zoom, x, y }) {
    this.#cy.viewport({ zoom, pan: { x, y } });
  }

  #moved() {
    this.emit("view", this.view);
    this.#restyleSoon();
    clearTimeout(this.#settle);
    this.#settle = setTimeout(() => this.#hold(), SETTLE_MS);
  }

  /**
   * @param {Kind} kind
   * @param {number} index
   */
  #idOf(kind, index) {
    return `${kind}-${this.#generation}-${index}`;
  }

  /** Gives Cytoscape the lines in view, the sources and the selection. */
  #hold() {
    const network = this.#network;
    if (!network) return;
    const { from, to, name } = network.lines;
    const inView = name.length <= MOST_LINES ? [...name.keys()] : network.linesNear(this.view.box);
    const lines = new Set(inView.length <= MOST_LINES ? inView : []);
    if (this.#selected?.kind === "line") lines.add(this.#selected.index);
    const ends = [...lines].flatMap((line) => [from[line], to[line]]);
    const buses = new Set([...network.sources.slice(0, MOST_LINES), ...ends]);
    if (this.#selected?.kind === "bus") buses.add(this.#selected.index);

    const held = `${this.#generation} ${[...lines]} ${[...buses]}`;
    if (held === this.#held) {
      this.#restyleSoon();
      return;
    }
    this.#held = held;
    const nodes = [...buses].map((index) => ({
      data: { id: this.#idOf("bus", index), name: network.buses.name[index] },
      position: network.placeOf({ kind: "bus", index }),
    }));
    const edges = [...lines].map((line) => ({
      data: {
        id: this.#idOf("line", line),
        name: name[line],
        source: this.#idOf("bus", from[line]),
        target: this.#idOf("bus", to[line]),
        ...segmentsOf(network.pathOf(line)),
      },
    }));
    setProps(this.#container.id, { elements: [...nodes, ...edges] });
  }

  #restyleSoon() {
    if (this.#restyling) return;
    this.#restyling = true;
    requestAnimationFrame(() => {
      this.#restyling = false;
      this.restyle();
    });
  }

  /** Keeps the band under each line, and the halo, the same size on the screen at any zoom. */
  restyle(force = false) {
    const zoom = this.#cy.zoom();
    const chosen = this.#selected && this.#idOf(this.#selected.kind, this.#selected.index);
    const key = `${zoom} ${chosen}`;
    if (key === this.#styled && !force) return;
    this.#styled = key;
    this.#cy.style(styleSheet(getComputedStyle(this.#container), 1 / zoom, chosen));
  }
}

/**
 * Cytoscape places a bend by how far along the straight line it is, and how far to its side.
 * @param {Point[]} path
 */
function segmentsOf([first, ...rest]) {
  const last = rest.pop() ?? first;
  const [dx, dy] = [last.x - first.x, last.y - first.y];
  const span = Math.hypot(dx, dy);
  if (!rest.length || !span) return {};
  return {
    weights: rest.map(({ x, y }) => ((x - first.x) * dx + (y - first.y) * dy) / span ** 2),
    distances: rest.map(({ x, y }) => ((y - first.y) * dx - (x - first.x) * dy) / span),
  };
}

/**
 * @param {CSSStyleDeclaration} theme
 * @param {number} pixel The side of one, on the map.
 * @param {string | null} chosen The id of the selected element.
 */
function styleSheet(theme, pixel, chosen) {
  const halo = theme.getPropertyValue("--halo").trim();
  /** @type {Record<string, object>} */
  const styles = {
    core: { "active-bg-opacity": 0, "selection-box-color": halo, "selection-box-opacity": 0.4 },
    node: { width: pixel, height: pixel, "background-opacity": 0, events: "no" },
    edge: {
      width: 9 * pixel,
      "line-color": theme.getPropertyValue("--band").trim(),
      "curve-style": "straight",
      "line-cap": "round",
      events: "no",
    },
    "edge[weights]": {
      "curve-style": "segments",
      "edge-distances": "node-position",
      "segment-weights": "data(weights)",
      "segment-distances": "data(distances)",
    },
  };
  if (chosen) {
    styles[`edge#${chosen}`] = { width: 18 * pixel, "line-color": halo, "z-index": 1 };
    styles[`node#${chosen}`] = {
      width: 32 * pixel,
      height: 32 * pixel,
      "background-color": halo,
      "background-opacity": 1,
    };
  }
  return Object.entries(styles).map(([selector, style]) => ({ selector, style }));
}
