// The stack of canvases that shows a restoration in a view at an hour.
"use strict";
Gridmend.Picture = class {
  hour = 0;
  #frame = 0;
  #settle = 0;
  #painted = null;
  #paintedAt = 0;

  constructor(container) {
    this.container = container;
    this.canvases = ["glow", "lines", "markers", "names"].map((name) => Gridmend.element("canvas", { class: name }));
    container.replaceChildren(...this.canvases);
    this.lines = new Gridmend.LinePainter(...this.canvases.slice(0, 2));
    this.markers = new Gridmend.MarkerPainter(...this.canvases.slice(2));
    this.brush = new Gridmend.Brush(container);
  }

  /** Replaces any of the restoration, the tint and the brush, and repaints everything. */
  update(changes = {}) {
    Object.assign(this, changes);
    this.#painted = null;
    this.#request();
  }

  overlayTint({ classes, lines }) {
    return (line) => classes[lines[line]]?.[1] ?? this.brush.colours.faint;
  }

  setView(view) {
    this.view = view;
    this.#request();
    clearTimeout(this.#settle);
    this.#settle = setTimeout(() => this.#painted !== this.view && this.update(), 120);
  }

  setHour(hour) {
    this.hour = hour;
    if (this.#painted && !this.#frame) this.#paint();
    else this.#request();
  }

  #request() {
    this.#frame ||= requestAnimationFrame(() => {
      this.#frame = 0;
      if (this.restoration && this.view?.width) this.#paint();
    });
  }

  #paint() {
    const { view, restoration, brush } = this;
    // While a large feeder is dragged, the last picture slides along between repaints.
    const wait = this.lines.lines?.length > 800 ? this.lines.lines.length / 8 : 0;
    const resized = this.#painted?.width !== view.width || this.#painted.height !== view.height;
    if (resized || (this.#painted !== view && performance.now() - this.#paintedAt >= wait)) {
      this.lines.layOut(restoration, view, brush, this.tint, this.overlay);
      this.markers.layOut(restoration, view, brush, this.lines.detail, this.overlay);
      [this.#painted, this.#paintedAt] = [view, performance.now()];
    }
    const scale = view.zoom / this.#painted.zoom;
    const [x, y] = [view.x - scale * this.#painted.x, view.y - scale * this.#painted.y];
    this.container.style.transform = this.#painted === view ? "" : `translate(${x}px,${y}px) scale(${scale})`;
    this.lines.paint(this.hour);
    this.markers.paint(this.hour);
  }
};

/** A colour for each line's zone, such that a zone differs from the one above it. */
Gridmend.zoneTint = ({ network, scene }) => {
  const { from, to } = network.lines;
  const zoneOf = (bus) => (scene.zones ? scene.zones[bus] : bus);
  const [palette, above, chosen] = [Gridmend.Brush.ZONES, new Map(), new Map()];
  const ties = new Set(scene.ties);
  to.forEach((bus, line) => zoneOf(bus) === bus && !ties.has(line) && above.set(bus, zoneOf(from[line])));
  for (const zone of above.keys()) {
    const path = new Set();
    for (let at = zone; above.has(at) && !chosen.has(at) && !path.has(at); at = above.get(at)) path.add(at);
    for (const at of [...path].reverse()) {
      chosen.set(at, ((chosen.get(above.get(at)) ?? 0) + 1 + (chosen.size % (palette.length - 1))) % palette.length);
    }
  }
  return (line) => palette[chosen.get(zoneOf(to[line]))];
};
