// Street tiles under a geographic feeder. Nothing is fetched until the user asks for them.
import { element } from "../common/dom.js";
import { clamp } from "../common/numbers.js";

/** @import { BrowserStorage } from "../common/storage.js" */
/** @import { Earth } from "../types/feeder.js" */
/** @import { View } from "./view.js" */

/** @typedef {Record<"x" | "y" | "z", number>} Tile */

const SIZE = 256;
const DEEPEST = 19;
const SETTLE_MS = 150;

export class Tiles {
  #container;
  #storage;
  #address;
  #wanted;
  /** @type {Earth | null} */
  #earth = null;
  /** @type {View | null} */
  #view = null;
  /** @type {Map<string, {tile: Tile, image: HTMLImageElement}>} */
  #shown = new Map();
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  #settle;

  /**
   * @param {HTMLElement} container
   * @param {BrowserStorage} storage
   */
  constructor(container, storage) {
    this.#container = container;
    this.#storage = storage;
    this.#address = container.dataset.address ?? "";
    const kept = /** @type {{wanted: boolean} | null} */ (storage.read("streets"));
    this.#wanted = kept?.wanted ?? false;
  }

  /** @param {Earth | null} earth Null for a feeder that is not geographic. */
  setEarth(earth) {
    this.#earth = this.#address ? earth : null;
    this.#container.classList.toggle("earth", Boolean(this.#earth));
    this.#fetch();
  }

  toggle() {
    this.#wanted = !this.#wanted;
    this.#storage.write("streets", { wanted: this.#wanted });
    this.#fetch();
  }

  /** @param {View} view */
  setView(view) {
    this.#view = view;
    this.#place();
    clearTimeout(this.#settle);
    this.#settle = setTimeout(() => this.#fetch(), SETTLE_MS);
  }

  #fetch() {
    const earth = this.#wanted ? this.#earth : null;
    const view = this.#view;
    this.#container.classList.toggle("shown", Boolean(earth && view));
    const tiles = earth && view ? tilesInView(earth, view) : new Map();
    for (const [key, { image }] of this.#shown) {
      if (tiles.has(key)) continue;
      this.#shown.delete(key);
      image.remove();
    }
    for (const [key, tile] of tiles) {
      if (!this.#shown.has(key)) this.#shown.set(key, { tile, image: this.#addImage(tile) });
    }
    this.#place();
  }

  /** @param {Tile} tile */
  #addImage(tile) {
    let src = this.#address;
    for (const [name, value] of Object.entries(tile)) src = src.replaceAll(`{${name}}`, `${value}`);
    const image = element("img", { alt: "", src });
    image.addEventListener("error", () => {
      image.hidden = true;
    });
    this.#container.append(image);
    return image;
  }

  #place() {
    const earth = this.#earth;
    const view = this.#view;
    if (!earth || !view) return;
    for (const { tile, image } of this.#shown.values()) {
      const count = 2 ** tile.z;
      const corner = view.toScreen({
        x: (tile.x / count - earth.x) * earth.scale,
        y: (tile.y / count - earth.y) * earth.scale,
      });
      // The extra half pixel closes the seams between tiles.
      const scale = ((earth.scale * view.zoom) / count + 0.5) / SIZE;
      image.style.transform = `translate(${corner.x}px,${corner.y}px) scale(${scale})`;
    }
  }
}

/**
 * @param {Earth} earth
 * @param {View} view
 */
function tilesInView(earth, view) {
  const z = clamp(Math.round(Math.log2((earth.scale * view.zoom) / SIZE)), 0, DEEPEST);
  const count = 2 ** z;
  /** @type {(origin: number, place: number) => number} */
  const tileAt = (origin, place) =>
    clamp(Math.floor((origin + place / earth.scale) * count), 0, count - 1);
  const { left, right, top, bottom } = view.box;
  /** @type {Map<string, Tile>} */
  const tiles = new Map();
  for (let x = tileAt(earth.x, left); x <= tileAt(earth.x, right); x++) {
    for (let y = tileAt(earth.y, top); y <= tileAt(earth.y, bottom); y++) {
      tiles.set(`${z}/${x}/${y}`, { z, x, y });
    }
  }
  return tiles;
}
