// The map as the user handles it: hover, selection, and the tools that edit by click or box.
import { find } from "../common/dom.js";
import { Emitter } from "../common/emitter.js";
import { Brush } from "../map/brush.js";
import { showHover } from "../map/hover.js";
import { Network } from "../map/network.js";
import { overlayKey } from "../map/overlay_key.js";
import { Picture } from "../map/picture.js";
import { nearestRoad } from "../map/roads.js";
import { mountSearch } from "../map/search.js";
import { Tiles } from "../map/tiles.js";
import { areaTint, zoneTint } from "../map/tints.js";
import { Viewport } from "../map/viewport.js";
import { Restoration } from "../playback/restoration.js";
import { RunningFigures } from "../playback/running_figures.js";
import { mountTransport } from "../playback/transport.js";
import { Placing } from "./placing.js";

/** @import { Box, Item, Kind, NetworkData, Overlay, Point, Scene } from "../types/feeder.js" */
/** @import { Flows } from "../map/flows.js" */
/** @import { App } from "./app.js" */

/** @typedef {"map" | "table" | "timeline" | "tree" | "search"} Chooser Where a choice was made. */
/** @typedef {{kind: Kind, edit: string, value?: "tool-hours" | "tool-factor"}} Tool */

const REACH_PIXELS = 14;
/** @type {Record<string, Tool | undefined>} */
const TOOLS = {
  damage: { kind: "line", edit: "toggle_damage", value: "tool-hours" },
  priority: { kind: "bus", edit: "toggle_priority", value: "tool-factor" },
  switch: { kind: "line", edit: "toggle_switch" },
};

/** @extends {Emitter<{select: [item: Item | null, from?: Chooser]}>} */
export class Stage extends Emitter {
  /** @type {Network | null} */
  network = null;
  /** @type {Restoration | null} */
  restoration = null;
  /** @type {Overlay | null} */
  overlay = null;
  /** @type {Item | null} */
  selected = null;
  /** @type {Flows | null} */
  flows = null;
  /** @type {number | undefined} */
  #flowState;
  /** @type {Set<number> | null} */
  #area = null;
  #flowKey;
  #root;
  #app;
  #tooltip;
  #figures;

  /**
   * @param {HTMLElement} root
   * @param {App} app
   */
  constructor(root, app) {
    super();
    this.#root = root;
    this.#app = app;
    this.#tooltip = find(root, ".tooltip");
    this.#flowKey = find(root, ".flow-key");
    this.#figures = new RunningFigures(find(root, ".running"));
    this.viewport = new Viewport(find(root, "#map"));
    this.picture = new Picture(find(root, ".map-paint"));
    this.tiles = new Tiles(find(root, ".tiles"), app.storage);
    /** @type {Placing} */
    this.placing = new Placing(find(root, ".placing"), app.editor);
    mountTransport(find(root, ".transport"), app.clock);
    mountSearch(
      find(root, ".search"),
      () => this.restoration,
      (item) => this.select(item, "search"),
    );

    this.viewport.on("view", (view) => {
      this.picture.setView(view);
      this.tiles.setView(view);
    });
    this.viewport.on("tap", (point) => this.#tap(point));
    this.viewport.on("box", (box) => this.#box(box));
    this.viewport.on("hover", (point, onScreen) => this.#hover(point, onScreen));
    this.viewport.on("leave", () => this.#hover(null, { x: 0, y: 0 }));
    app.clock.on("tick", (hour) => this.#tick(hour));
    // Painting over old colours leaves faint edges, which a full repaint clears.
    app.clock.on("pause", () => this.picture.update());
    this.recolour();
  }

  recolour() {
    const brush = new Brush(this.#root);
    brush.paintLegend(this.#root);
    this.picture.update({ brush });
    this.viewport.restyle(true);
  }

  /** @param {NetworkData} data */
  setNetwork(data) {
    // A new name for a bus brings the feeder again, and its card should stay open.
    const { selected, network } = this;
    const isSame =
      selected &&
      network?.nameOf(selected) ===
        data[selected.kind === "bus" ? "buses" : "lines"].name[selected.index];
    if (!isSame) this.select(null);
    this.overlay = null;
    this.network = new Network(data);
    this.tiles.setEarth(data.earth);
    this.viewport.setNetwork(this.network);
    this.viewport.select(this.selected);
  }

  /** @param {Scene} scene */
  setScene(scene) {
    if (!this.network) throw new Error("A plan came before its feeder");
    this.restoration = new Restoration(this.network, scene);
    this.flows = null;
    this.retint();
    this.#app.clock.storm = scene.clock;
    this.#app.clock.setSpan(scene.horizon, this.restoration.events);
  }

  /** @param {Overlay | null} overlay */
  setOverlay(overlay) {
    this.overlay = overlay;
    find(this.#root, ".overlay-key").replaceChildren(...overlayKey(overlay));
    this.retint();
  }

  retint() {
    const { restoration } = this;
    const overlay = this.#dueOverlay;
    const showsZones = restoration && this.#app.preferences["colour-zones"];
    this.#root.classList.toggle("overlaid", Boolean(overlay));
    const { clock } = this.#app;
    const byFlows = restoration && this.flows?.tint(restoration, () => clock.hour);
    const byArea =
      restoration &&
      this.#area &&
      areaTint(restoration, this.#area, this.picture.brush.colours.faint);
    const tint = byArea ?? byFlows ?? (showsZones ? zoneTint(restoration) : null);
    this.#flowState = this.flows?.stateAt(clock.hour);
    if (this.flows) this.#flowKey.replaceChildren(...this.flows.key(clock.hour));
    this.picture.update({ restoration, overlay, tint });
  }

  /**
   * @param {Flows | null} flows
   * @param {string} [words] To show in place of their key.
   */
  setFlows(flows, words = "") {
    this.flows = flows;
    this.#flowKey.textContent = words;
    this.#root.classList.toggle("by-flows", Boolean(flows || words));
    this.retint();
  }

  /**
   * @param {Item | null} item
   * @param {Chooser} [from]
   */
  select(item, from) {
    if (this.#area) {
      this.#area = null;
      this.retint();
    }
    this.unpick();
    const isSame = item?.kind === this.selected?.kind && item?.index === this.selected?.index;
    if (isSame && from !== "search") return;
    this.selected = item;
    this.viewport.select(item);
    if (item && from !== "map") this.viewport.reveal(item, from === "search");
    this.emit("select", item, from);
  }

  /** @param {{box: Box, buses?: number[]}} area */
  showArea({ box, buses }) {
    this.#area = buses ? new Set(buses) : null;
    this.retint();
    this.viewport.show(box);
  }

  /** @param {number} picked One of the overlay's groups. */
  pickOut(picked) {
    const { overlay, network } = this;
    if (!overlay?.groups?.[picked] || !network) return;
    this.select(null);
    this.overlay = { ...overlay, picked };
    this.#app.clock.seek(0);
    this.retint();
    const { from, to } = network.lines;
    const buses = overlay.groups[picked].lines.flatMap((line) => [from[line], to[line]]);
    this.viewport.show(
      boxRound(
        buses.map((index) => network.placeOf({ kind: "bus", index })),
        12 * network.usualSpan,
      ),
    );
  }

  /** Shows all the overlay's groups again. */
  unpick() {
    if (this.overlay?.picked === undefined) return;
    this.overlay = { ...this.overlay, picked: undefined };
    this.retint();
  }

  /**
   * The overlay gives way to the restoration once the clock has started.
   * @returns {Overlay | null}
   */
  get #dueOverlay() {
    const { clock, shown } = this.#app;
    return clock.hour || clock.playing || shown?.preview ? null : this.overlay;
  }

  /** @returns {Tool | undefined} */
  get #tool() {
    return TOOLS[this.#app.preferences.tool];
  }

  /** @param {number} hour */
  #tick(hour) {
    if (!this.restoration) return;
    const isNewState = this.flows?.stateAt(hour) !== this.#flowState;
    if (isNewState || this.picture.overlay !== this.#dueOverlay) this.retint();
    this.picture.setHour(hour);
    this.#figures.show(this.restoration, hour);
  }

  /**
   * What a click at this point would act on.
   * @param {Point} point
   * @returns {Item | null}
   */
  #pick(point) {
    if (!this.restoration) return null;
    const { network, critical } = this.restoration;
    const reach = REACH_PIXELS / this.viewport.view.zoom;
    if (this.placing.asked) {
      const { takes } = this.placing.asked;
      return takes && takes !== "road" ? network.nearest(takes, point, 2 * reach) : null;
    }
    if (this.#tool) return network.nearest(this.#tool.kind, point, reach);
    const landmark = [...critical, ...network.sources].find((index) => {
      const { x, y } = network.placeOf({ kind: "bus", index });
      return Math.hypot(x - point.x, y - point.y) < 0.7 * reach;
    });
    if (landmark !== undefined) return { kind: "bus", index: landmark };
    const bus = network.nearest("bus", point, Math.min(0.6 * reach, network.usualSpan / 5));
    return bus ?? network.nearest("line", point, reach);
  }

  /**
   * The id of the road that a click at this point would close or reopen.
   * @param {Point} point
   */
  #roadAt(point) {
    const roads = this.placing.asked?.takes === "road" && this.network?.roads;
    return roads ? nearestRoad(roads, point, REACH_PIXELS / this.viewport.view.zoom) : null;
  }

  /**
   * @param {Point | null} point
   * @param {Point} onScreen
   */
  #hover(point, onScreen) {
    if (!this.restoration) return;
    const { hour } = this.#app.clock;
    const item = point && this.#pick(point);
    const isOver = Boolean(item ?? (point && this.#roadAt(point)));
    find(this.#root, ".map").classList.toggle("over", isOver);
    const reading = item?.kind === "line" ? this.flows?.detail(item.index, hour) : "";
    showHover(this.#tooltip, this.restoration, item, hour, onScreen, this.picture.overlay, reading);
  }

  /** @param {Point} point */
  #tap(point) {
    const { network } = this;
    const item = this.#pick(point);
    this.#tooltip.hidden = true;
    if (!network) return;
    const reach = REACH_PIXELS / this.viewport.view.zoom;
    const doubt = this.restoration?.scene.doubts.find(
      ({ x, y }) => Math.hypot(x - point.x, y - point.y) < reach,
    );
    const road = this.#roadAt(point);
    if (this.placing.asked) this.placing.take(point, item ? network.nameOf(item) : road);
    else if (doubt && !this.#tool) this.#app.showSubject({ kind: "ticket", row: doubt.row }, false);
    else if (!this.#tool) this.select(item, "map");
    else if (item) this.#use(this.#tool, [network.nameOf(item)]);
  }

  /** @param {Box} box */
  #box(box) {
    const { network } = this;
    const tool = this.#tool;
    if (!tool || !network) {
      this.viewport.show(box);
      return;
    }
    const { name } = network.table(tool.kind);
    const names = network.within(tool.kind, box).map((index) => name[index]);
    if (names.length) this.#use(tool, names);
  }

  /**
   * @param {Tool} tool
   * @param {string[]} names
   */
  #use({ edit, value }, names) {
    const { editor, preferences } = this.#app;
    editor.edit({ kind: edit, names, value: value && preferences[value] }, "map");
  }
}

/**
 * @param {Point[]} points
 * @param {number} margin
 * @returns {Box}
 */
function boxRound(points, margin) {
  const [xs, ys] = [points.map(({ x }) => x), points.map(({ y }) => y)];
  return {
    left: Math.min(...xs) - margin,
    right: Math.max(...xs) + margin,
    top: Math.min(...ys) - margin,
    bottom: Math.max(...ys) + margin,
  };
}
