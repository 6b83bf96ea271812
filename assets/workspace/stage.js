// The map as the user handles it: hover, selection, and the tools that edit by click or box.
"use strict";
Gridmend.Stage = class extends Gridmend.Emitter {
  static REACH = 14;
  static TOOLS = {
    damage: { kind: "line", edit: "toggle_damage", value: "tool-hours" },
    priority: { kind: "bus", edit: "toggle_priority", value: "tool-factor" },
    switch: { kind: "line", edit: "toggle_switch" },
  };
  selected = null;
  #overlayShown = false;

  constructor(root, app) {
    super();
    Object.assign(this, { root, app });
    const part = (selector) => root.querySelector(selector);
    this.viewport = new Gridmend.Viewport(part("#map"));
    this.picture = new Gridmend.Picture(part(".map-paint"));
    this.tiles = new Gridmend.Tiles(part(".tiles"), Gridmend.storage);
    this.placing = new Gridmend.Placing(part(".placing"), app);
    this.figures = new Gridmend.RunningFigures(part(".running"));
    Gridmend.mountTransport(part(".transport"), app.clock);
    Gridmend.mountSearch(part(".search"), () => this.network, (item) => this.select(item, "search"));

    this.viewport.on("view", (view) => [this.picture, this.tiles].forEach((layer) => layer.setView(view)));
    this.viewport.on("tap", (point) => {
      part(".tooltip").hidden = true;
      this.#tap(point);
    });
    this.viewport.on("box", (box) => this.#box(box));
    this.viewport.on("leave", () => this.viewport.emit("hover", null));
    this.viewport.on("hover", (point, onScreen) => {
      const item = point && this.#pick(point);
      part(".map").classList.toggle("over", Boolean(item));
      Gridmend.showHover(part(".tooltip"), this.restoration, item, app.clock.hour, onScreen, this.picture.overlay);
    });
    app.clock.on("tick", (hour) => {
      if (!this.restoration) return;
      if (this.#overlayShown !== this.#overlayIsDue) this.retint();
      this.picture.setHour(hour);
      this.figures.show(this.restoration, hour);
    });
    // Painting over old colours leaves faint edges, which a full repaint clears.
    app.clock.on("pause", () => this.picture.update());
    this.recolour();
  }

  recolour() {
    const brush = new Gridmend.Brush(this.root);
    brush.paintLegend(this.root);
    this.picture.update({ brush });
    this.viewport.restyle(true);
  }

  setNetwork(data) {
    this.select(null);
    this.overlay = null;
    this.network = new Gridmend.Network(data);
    this.tiles.setEarth(data.earth);
    this.viewport.setNetwork(this.network);
  }

  setScene(scene) {
    this.restoration = new Gridmend.Restoration(this.network, scene);
    this.retint();
    this.app.clock.setSpan(scene.horizon, this.restoration.events);
  }

  /** A view's colours for the lines, which give way to the restoration once the clock has started. */
  setOverlay(overlay) {
    this.overlay = overlay;
    this.root.querySelector(".overlay-key").replaceChildren(...Gridmend.overlayKey(overlay));
    this.retint();
  }

  get #overlayIsDue() {
    const { clock, shown } = this.app;
    return Boolean(this.overlay) && !clock.hour && !clock.playing && !shown.preview;
  }

  retint() {
    const { restoration, overlay } = this;
    const plain = (this.#overlayShown = this.#overlayIsDue);
    this.root.classList.toggle("overlaid", plain);
    const zones = restoration && this.app.preferences["colour-zones"] ? Gridmend.zoneTint(restoration) : null;
    this.picture.update({ restoration, tint: zones, overlay: plain ? overlay : null });
  }

  /** `from` says where the choice was made: on the map, in a table, the timeline or the search. */
  select(item, from) {
    if (item?.kind === this.selected?.kind && item?.index === this.selected?.index && from !== "search") return;
    this.selected = item;
    this.viewport.select(item);
    if (item && from !== "map") this.viewport.reveal(item, from === "search");
    this.emit("select", item, from);
  }

  get #tool() {
    return Gridmend.Stage.TOOLS[this.app.preferences.tool];
  }

  #pick(point) {
    const { network } = this;
    if (!network) return null;
    const reach = Gridmend.Stage.REACH / this.viewport.view.zoom;
    if (this.placing.asked) return this.placing.asked.buses ? network.nearest("bus", point, 2 * reach) : null;
    if (this.#tool) return network.nearest(this.#tool.kind, point, reach);
    const landmark = [...this.restoration.critical, ...network.sources].find((index) => {
      const { x, y } = network.placeOf({ kind: "bus", index });
      return Math.hypot(x - point.x, y - point.y) < 0.7 * reach;
    });
    if (landmark !== undefined) return { kind: "bus", index: landmark };
    return network.nearest("bus", point, Math.min(0.6 * reach, network.usualSpan / 5)) ?? network.nearest("line", point, reach);
  }

  #tap(point) {
    if (this.placing.asked) return this.placing.take(point, this.#pick(point));
    const item = this.#pick(point);
    if (!this.#tool) this.select(item, "map");
    else if (item) this.#use([item.index]);
  }

  #box(box) {
    if (!this.#tool) return this.viewport.show(box);
    const inside = this.network.within(this.#tool.kind, box);
    if (inside.length) this.#use(inside);
  }

  #use(indexes) {
    const { kind, edit, value } = this.#tool;
    const names = indexes.map((index) => this.network.nameOf({ kind, index }));
    this.app.editor.edit({ kind: edit, names, value: this.app.preferences[value] }, "map");
  }
};
