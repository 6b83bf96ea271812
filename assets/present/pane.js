// A map that shows the whole feeder and takes no gestures, for slides and reports.
import { element, setText } from "../common/dom.js";
import { percentRestored } from "../common/numbers.js";
import { Brush } from "../map/brush.js";
import { overlayKey } from "../map/overlay_key.js";
import { Picture } from "../map/picture.js";
import { View } from "../map/view.js";
import { Restoration } from "../playback/restoration.js";

/** @import { Network } from "../map/network.js" */
/** @import { Clock } from "../playback/clock.js" */
/** @import { Overlay } from "../types/feeder.js" */
/** @import { PaneContent } from "../types/messages.js" */

const TITLE_HEIGHT = 16;

export class Pane {
  #clock;
  #title = element("span");
  #share = element("strong");
  #label = element("div", { class: "pane-title" }, this.#title, this.#share);
  #key = element("div", { class: "overlay-key" });
  /** @type {Overlay | null} */
  #overlay = null;

  /**
   * @param {HTMLElement} container
   * @param {Clock} [clock] Without one, it stays at hour 0.
   */
  constructor(container, clock) {
    const paint = element("div", { class: "map-paint" });
    container.replaceChildren(paint, this.#label, this.#key);
    this.container = container;
    this.picture = new Picture(paint);
    this.#clock = clock;
    new ResizeObserver(() => this.#fit()).observe(container);
    clock?.on("tick", () => this.#tick());
    clock?.on("pause", () => this.picture.update());
  }

  /** The hours at which something changes in the plan on show. */
  get events() {
    return this.picture.restoration?.events ?? [];
  }

  /**
   * @param {Network} network
   * @param {PaneContent} content
   */
  show(network, { title = "", scene, overlay = null }) {
    this.#overlay = overlay;
    this.#title.textContent = title;
    this.#key.replaceChildren(...overlayKey(overlay));
    this.picture.update({
      restoration: new Restoration(network, scene),
      brush: new Brush(this.container),
    });
    this.#showOverlay();
    this.#fit();
    this.#tick();
  }

  #fit() {
    const { clientWidth: width, clientHeight: height } = this.container;
    const { restoration } = this.picture;
    if (!restoration || !width) return;
    const { zoom, x, y } = View.fitting(restoration.network.bounds, width, height - TITLE_HEIGHT);
    this.picture.setView(new View(zoom, x, y + TITLE_HEIGHT, width, height));
  }

  /** The overlay gives way to the restoration once the clock has started. */
  get #dueOverlay() {
    return this.#clock?.hour || this.#clock?.playing ? null : this.#overlay;
  }

  #showOverlay() {
    const overlay = this.#dueOverlay;
    this.#label.hidden = Boolean(overlay);
    this.#key.hidden = !overlay;
    this.picture.update({ overlay });
  }

  #tick() {
    const { restoration } = this.picture;
    if (!restoration || this.container.hidden) return;
    const hour = this.#clock?.hour ?? 0;
    if (this.picture.overlay !== this.#dueOverlay) this.#showOverlay();
    this.picture.setHour(hour);
    setText(this.#share, `${percentRestored(restoration.figuresAt(hour).restored)} restored`);
  }
}
