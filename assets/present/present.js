// The Present mode: slides on a clock of their own, driven from the keyboard.
import { drawChart } from "../common/charts.js";
import { closest, element, find, findAll } from "../common/dom.js";
import { ascending, clamp } from "../common/numbers.js";
import { Brush } from "../map/brush.js";
import { Network } from "../map/network.js";
import { ChartCursors } from "../playback/chart_cursor.js";
import { Clock } from "../playback/clock.js";
import { mountTransport } from "../playback/transport.js";
import { Pane } from "./pane.js";

/** @import { Deck, Slide } from "../types/messages.js" */
/** @import { App } from "../workspace/app.js" */

export class Present {
  clock = new Clock();
  /** @type {string | null} */
  deckName = null;
  #app;
  /** @type {HTMLDialogElement} */
  #dialog = find(document, "#present-dialog");
  #panes = findAll(this.#dialog, ".pane").map((node) => new Pane(node, this.clock));
  /** @type {{network: Network, slides: Slide[]} | null} */
  #deck = null;
  #page = 0;
  /** Tells the slide on the screen from a better one that arrives later. */
  #shown = "";

  /** @param {App} app */
  constructor(app) {
    this.#app = app;
    new ChartCursors(this.#dialog, this.clock);
    mountTransport(this.#part(".transport"), this.clock);
    const graph = this.#part(".graph");
    new ResizeObserver(() => {
      if ("data" in graph && graph.offsetParent) window.Plotly?.Plots.resize(graph);
    }).observe(this.#part(".plot"));
    this.#dialog.addEventListener("close", () => this.#left());
    this.#dialog.addEventListener("keydown", (event) => this.#onKey(event));
    document.addEventListener("fullscreenchange", () => {
      if (!document.fullscreenElement) this.#dialog.close();
    });
  }

  /** @param {string} deckName */
  async open(deckName) {
    const isNew = !this.deckName;
    this.deckName = deckName;
    this.#deck = null;
    this.#page = 0;
    this.#shown = "";
    this.#app.clock.pause();
    this.clock.pause();
    for (const button of findAll(this.#dialog, "[data-deck]")) {
      button.setAttribute("aria-pressed", String(button.dataset.deck === deckName));
    }
    this.say("Working it out…");
    this.#app.jobs.outdate();
    this.#app.views.refresh();
    if (isNew) {
      // The dialog must open after the page has gone full screen, or it would lie under it.
      await document.documentElement.requestFullscreen?.().catch(() => {});
      this.#dialog.showModal();
      new Brush(this.#dialog).paintLegend(this.#dialog);
    }
    this.#part(".present").focus();
  }

  /**
   * Words in place of a slide, while there is none.
   * @param {string} words
   */
  say(words) {
    if (this.#deck?.slides.length) return;
    this.#part(".present").classList.add("empty");
    this.#part("h2").textContent = words;
    this.#part(".caption").textContent = "";
  }

  /** @param {Deck} deck */
  receive({ network, slides }) {
    this.#deck = { network: new Network(network), slides };
    this.#part(".present").classList.remove("empty");
    this.turn(0);
  }

  /** @param {number} step */
  turn(step) {
    if (!this.#deck?.slides.length) return;
    const { network, slides } = this.#deck;
    const page = clamp(this.#page + step, 0, slides.length - 1);
    if (page !== this.#page || !this.#shown) {
      this.clock.pause();
      this.clock.hour = 0;
    }
    this.#page = page;
    this.#part(".page").textContent = `${page + 1} of ${slides.length}`;
    const slide = slides[page];
    const shown = JSON.stringify([page, slide.sentence, slide.figures]);
    if (shown === this.#shown) return;
    this.#shown = shown;
    this.#draw(network, slide);
  }

  /** @param {string} selector */
  #part(selector) {
    return find(this.#dialog, selector);
  }

  /**
   * @param {Network} network
   * @param {Slide} slide
   */
  #draw(network, { sentence, caption, panes, figures, chart }) {
    const isBackFed = panes.some(({ scene }) => scene.backFed.length > 0);
    this.#part("h2").textContent = sentence;
    this.#part(".caption").textContent = caption;
    this.#part(".present").classList.toggle("paired", panes.length > 1);
    this.#dialog.classList.toggle("back-fed", isBackFed);
    for (const [at, pane] of this.#panes.entries()) {
      pane.container.hidden = !panes[at];
      if (panes[at]) pane.show(network, panes[at]);
    }
    this.#part(".stats").replaceChildren(...figures.map(([label, values]) => stat(label, values)));

    const horizon = Math.max(...panes.map(({ scene }) => scene.horizon));
    const events = this.#panes.slice(0, panes.length).flatMap((pane) => pane.events);
    this.clock.storm = panes[0].scene.clock;
    this.clock.setSpan(horizon, ascending(events));
    const layout = {
      ...chart.layout,
      font: { ...chart.layout.font, size: 13 },
      margin: { l: 48, r: 14, t: 8, b: 28 },
    };
    requestAnimationFrame(() => drawChart(this.#part(".graph"), { data: chart.data, layout }));
  }

  /** @param {KeyboardEvent} event */
  #onKey(event) {
    const { key, target } = event;
    if (closest(target, "select")) return;
    if (closest(target, "input") && key.startsWith("Arrow")) return;
    if (closest(target, "button") && key === " ") return;
    const act = {
      " ": () => this.clock.toggle(),
      ArrowRight: () => this.turn(1),
      PageDown: () => this.turn(1),
      ArrowLeft: () => this.turn(-1),
      PageUp: () => this.turn(-1),
      ".": () => this.clock.step(1),
      ",": () => this.clock.step(-1),
      Home: () => this.clock.seek(0),
      End: () => this.clock.seek(Infinity),
    }[key];
    if (!act) return;
    event.preventDefault();
    act();
  }

  #left() {
    this.clock.pause();
    this.deckName = null;
    if (document.fullscreenElement) document.exitFullscreen();
    this.#app.views.open();
  }
}

/**
 * @param {string} label
 * @param {string[]} values With two, the second is the one to look at.
 */
function stat(label, values) {
  return element(
    "div",
    { class: "stat" },
    element("div", { class: "stat-label" }, label),
    element("strong", {}, values[values.length - 1]),
    values.length > 1 ? element("small", {}, `against ${values[0]}`) : "",
  );
}
