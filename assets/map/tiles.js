// Street tiles under a geographic feeder. Nothing is fetched until the user asks for them.
"use strict";
Gridmend.Tiles = class {
  static SIZE = 256;
  static DEEPEST = 19;
  #images = new Map();
  #wanted = Gridmend.storage.read("streets")?.wanted ?? false;
  #settle = 0;

  constructor(container) {
    this.container = container;
    this.address = container.dataset.address;
  }

  /** `earth` ties map points to the Web Mercator square, and is null for other feeders. */
  setEarth(earth) {
    this.earth = this.address ? earth : null;
    this.container.classList.toggle("earth", Boolean(this.earth));
    this.#fetch();
  }

  toggle() {
    this.#wanted = !this.#wanted;
    Gridmend.storage.write("streets", { wanted: this.#wanted });
    this.#fetch();
  }

  setView(view) {
    this.view = view;
    this.#place();
    clearTimeout(this.#settle);
    this.#settle = setTimeout(() => this.#fetch(), 150);
  }

  #fetch() {
    const { earth, view } = this;
    const shown = Boolean(this.#wanted && earth && view);
    this.container.classList.toggle("shown", shown);
    const tiles = new Map(shown ? this.#inView() : []);
    for (const [key, image] of this.#images) {
      if (!tiles.has(key) && this.#images.delete(key)) image.remove();
    }
    for (const [key, tile] of tiles) {
      if (this.#images.has(key)) continue;
      const image = Gridmend.element("img", { alt: "", src: this.address.replace(/\{([zxy])\}/g, (_, name) => tile[name]) });
      image.addEventListener("error", () => (image.hidden = true));
      this.#images.set(key, Object.assign(image, { tile }));
      this.container.append(image);
    }
    this.#place();
  }

  *#inView() {
    const { earth, view } = this;
    const z = Math.max(0, Math.min(Gridmend.Tiles.DEEPEST, Math.round(Math.log2((earth.scale * view.zoom) / Gridmend.Tiles.SIZE))));
    const tileAt = (origin, place) => Math.max(0, Math.min(2 ** z - 1, Math.floor((origin + place / earth.scale) * 2 ** z)));
    const { left, right, top, bottom } = view.box;
    for (let x = tileAt(earth.x, left); x <= tileAt(earth.x, right); x++) {
      for (let y = tileAt(earth.y, top); y <= tileAt(earth.y, bottom); y++) yield [`${z}/${x}/${y}`, { z, x, y }];
    }
  }

  #place() {
    const { earth, view } = this;
    for (const image of earth ? this.#images.values() : []) {
      const { z, x, y } = image.tile;
      const corner = view.toScreen({ x: (x / 2 ** z - earth.x) * earth.scale, y: (y / 2 ** z - earth.y) * earth.scale });
      // The extra half pixel closes the seams between tiles.
      const scale = ((earth.scale * view.zoom) / 2 ** z + 0.5) / Gridmend.Tiles.SIZE;
      image.style.transform = `translate(${corner.x}px,${corner.y}px) scale(${scale})`;
    }
  }
};
