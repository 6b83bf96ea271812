// Cytoscape owns the view, its gestures and the selection's halo. This is the only script to touch it.
"use strict";
Gridmend.Viewport = class extends Gridmend.Emitter {
  /** Cytoscape slows with every element, so it holds only the lines in view, and only this many. */
  static MOST_LINES = 400;
  #fitted = true;
  #selected = null;
  #held = "";
  #settle = 0;

  static isReady(container) {
    return Boolean(container?._cyreg?.cy);
  }

  constructor(container) {
    super();
    this.container = container;
    const cy = (this.cy = container._cyreg.cy);
    // The wrapper would otherwise report each frame of a pan to Dash, and nothing listens.
    cy.off("viewport");
    cy.on("viewport", () => this.#moved());
    cy.on("dragpan scrollzoom pinchzoom", () => (this.#fitted = false));
    cy.on("add", () => this.#restyleSoon());
    cy.on("mousemove", ({ position, renderedPosition }) => this.emit("hover", position, renderedPosition));
    container.addEventListener("mouseleave", () => this.emit("hover", null));

    let last = { time: -Infinity };
    cy.on("tap", ({ position, renderedPosition: { x, y }, timeStamp }) => {
      const secondOfDouble = timeStamp - last.time < 300 && Math.hypot(x - last.x, y - last.y) < 4;
      last = { time: timeStamp, x, y };
      if (!secondOfDouble) this.emit("tap", position);
    });
    let pressed;
    cy.on("tapstart", ({ position }) => (pressed = { ...position }));
    cy.on("boxend", ({ position: { x, y } }) => {
      const [left, right] = [Math.min(x, pressed.x), Math.max(x, pressed.x)];
      this.emit("box", { left, right, top: Math.min(y, pressed.y), bottom: Math.max(y, pressed.y) });
    });

    // Cytoscape keeps its place on the page, and misses clicks if that goes stale.
    container.addEventListener("pointerenter", () => cy.renderer().invalidateContainerClientCoordsCache());
    new ResizeObserver(() => {
      cy.resize();
      if (this.#fitted) this.fit();
      else this.#moved();
    }).observe(container);
  }

  get view() {
    const { cy } = this;
    return new Gridmend.View(cy.zoom(), cy.pan().x, cy.pan().y, cy.width(), cy.height());
  }

  setNetwork(network) {
    [this.network, this.#selected, this.#held] = [network, null, ""];
    this.generation = (this.generation ?? 0) + 1;
    this.fit();
  }

  fit() {
    if (this.network) this.#adopt(Gridmend.View.beside(this.network.bounds, this.cy.width(), this.cy.height()));
    this.#fitted = true;
  }

  show(box, margin) {
    this.#fitted = false;
    this.#adopt(Gridmend.View.fitting(box, this.cy.width(), this.cy.height(), margin));
  }

  #adopt({ zoom, x, y }) {
    this.cy.viewport({ zoom, pan: { x, y } });
  }

  /** The part of the map in view, or null if the view follows the whole feeder. */
  get chosenBox() {
    return this.#fitted ? null : this.view.box;
  }

  zoomBy(factor) {
    const { cy } = this;
    this.#fitted = false;
    cy.zoom({ level: cy.zoom() * factor, renderedPosition: { x: cy.width() / 2, y: cy.height() / 2 } });
  }

  /** Brings a place into view. `closely` also zooms in until single lines can be told apart. */
  reveal(place, closely) {
    const { view, cy } = this;
    const zoom = closely ? Math.max(view.zoom, 40 / this.network.usualSpan) : view.zoom;
    if (zoom === view.zoom && view.shows(view.toScreen(place), -20)) return;
    this.#fitted = false;
    cy.viewport({ zoom, pan: { x: view.width / 2 - zoom * place.x, y: view.height / 2 - zoom * place.y } });
  }

  select(item) {
    this.#selected = item;
    this.#hold();
  }

  #moved() {
    this.emit("view", this.view);
    this.#restyleSoon();
    clearTimeout(this.#settle);
    this.#settle = setTimeout(() => this.#hold(), 150);
  }

  #hold() {
    const { network, generation } = this;
    if (!network) return;
    const { MOST_LINES } = Gridmend.Viewport;
    const { from, to, name } = network.lines;
    const inView = name.length <= MOST_LINES ? [...name.keys()] : network.linesNear(this.view.box);
    const lines = new Set(inView.length <= MOST_LINES ? inView : []);
    if (this.#selected?.kind === "line") lines.add(this.#selected.index);
    const buses = new Set([...network.sources.slice(0, MOST_LINES), ...[...lines].flatMap((line) => [from[line], to[line]])]);
    if (this.#selected?.kind === "bus") buses.add(this.#selected.index);

    const held = `${generation} ${[...lines]} ${[...buses]}`;
    if (held === this.#held) return this.#restyleSoon();
    this.#held = held;
    const node = (bus) => `bus-${generation}-${bus}`;
    dash_clientside.set_props(this.container.id, {
      elements: [
        ...[...buses].map((index) => ({
          data: { id: node(index), name: network.buses.name[index] },
          position: network.placeOf({ kind: "bus", index }),
        })),
        ...[...lines].map((line) => ({
          data: { id: `line-${generation}-${line}`, name: name[line], source: node(from[line]), target: node(to[line]) },
        })),
      ],
    });
  }

  #restyleSoon() {
    this.restyling ||= requestAnimationFrame(() => {
      this.restyling = 0;
      this.restyle();
    });
  }

  /** Keeps the band under each line, and the halo, the same size on the screen at any zoom. */
  restyle(force = false) {
    const { cy } = this;
    const chosen = this.#selected && `#${this.#selected.kind}-${this.generation}-${this.#selected.index}`;
    const key = `${cy.zoom()} ${chosen}`;
    if (key === this.styled && !force) return;
    this.styled = key;
    const colour = (name) => getComputedStyle(this.container).getPropertyValue(name).trim();
    const [pixel, halo] = [1 / cy.zoom(), colour("--halo")];
    cy.style([
      { selector: "core", style: { "active-bg-opacity": 0, "selection-box-color": halo, "selection-box-opacity": 0.4 } },
      { selector: "node", style: { width: pixel, height: pixel, "background-opacity": 0, events: "no" } },
      { selector: "edge", style: { width: 9 * pixel, "line-color": colour("--band"), "curve-style": "straight", "line-cap": "round", events: "no" } },
      ...(chosen ? [
        { selector: `edge${chosen}`, style: { width: 18 * pixel, "line-color": halo, "z-index": 1 } },
        { selector: `node${chosen}`, style: { width: 32 * pixel, height: 32 * pixel, "background-color": halo, "background-opacity": 1 } },
      ] : []),
    ]);
  }
};
