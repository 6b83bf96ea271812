// The Present mode: slides on a clock of their own, driven from the keyboard.
"use strict";
Gridmend.Present = class {
  deckName = null;
  #slides = [];
  #page = 0;
  #shown = "";

  constructor(app) {
    this.app = app;
    this.dialog = document.getElementById("present-dialog");
    this.part = (selector) => this.dialog.querySelector(selector);
    this.clock = new Gridmend.Clock();
    this.panes = [...this.dialog.querySelectorAll(".pane")].map((node) => new Gridmend.Pane(node, this.clock));
    this.cursors = new Gridmend.ChartCursors(this.dialog, this.clock);
    Gridmend.mountTransport(this.part(".transport"), this.clock);
    const graph = this.part(".graph");
    new ResizeObserver(() => graph.data && graph.offsetParent && Plotly.Plots.resize(graph)).observe(graph.parentNode);
    this.dialog.addEventListener("close", () => this.#left());
    this.dialog.addEventListener("keydown", (event) => this.#onKey(event));
    document.addEventListener("fullscreenchange", () => document.fullscreenElement || this.dialog.close());
  }

  async open(deckName) {
    const isNew = !this.deckName;
    [this.deckName, this.#slides, this.#page, this.#shown] = [deckName, [], 0, ""];
    this.app.clock.pause();
    this.clock.pause();
    for (const node of this.dialog.querySelectorAll("[data-deck]")) node.setAttribute("aria-pressed", node.dataset.deck === deckName);
    this.say("Working it out…");
    this.app.jobs.outdate();
    this.app.views.refresh();
    if (isNew) {
      // The dialog must open after the page has gone full screen, or it would lie under it.
      await document.documentElement.requestFullscreen?.().catch(() => {});
      this.dialog.showModal();
      new Gridmend.Brush(this.dialog).paintLegend(this.dialog);
    }
    this.part(".present").focus();
  }

  /** Words in place of a slide, while there is none. */
  say(words) {
    if (this.#slides.length) return;
    this.part(".present").classList.add("empty");
    this.part("h2").textContent = words;
    this.part(".caption").textContent = "";
  }

  receive({ network, slides }) {
    [this.network, this.#slides] = [new Gridmend.Network(network), slides];
    this.part(".present").classList.remove("empty");
    this.turn(0);
  }

  turn(step) {
    const page = Math.max(0, Math.min(this.#slides.length - 1, this.#page + step));
    const slide = this.#slides[page];
    if (!slide) return;
    if (page !== this.#page || !this.#shown) {
      this.clock.pause();
      this.clock.hour = 0;
    }
    this.#page = page;
    this.part(".page").textContent = `${page + 1} of ${this.#slides.length}`;
    if (this.#shown !== (this.#shown = JSON.stringify([page, slide.sentence, slide.figures]))) this.#draw(slide);
  }

  #draw({ sentence, caption, panes, figures, chart }) {
    const { element } = Gridmend;
    this.part("h2").textContent = sentence;
    this.part(".caption").textContent = caption;
    this.part(".present").classList.toggle("paired", panes.length > 1);
    this.dialog.classList.toggle("back-fed", panes.some(({ scene }) => scene.closing.length));
    this.panes.forEach((pane, at) => (pane.container.hidden = !panes[at]) || pane.show(this.network, panes[at]));
    const stats = figures.map(([label, values]) => {
      const before = values.length > 1 ? [element("small", {}, `against ${values[0]}`)] : [];
      return element("div", { class: "stat" }, element("div", { class: "stat-label" }, label), element("strong", {}, values.at(-1)), ...before);
    });
    this.part(".stats").replaceChildren(...stats);
    const events = this.panes.slice(0, panes.length).flatMap(({ restoration }) => restoration.events);
    this.clock.setSpan(Math.max(...panes.map(({ scene }) => scene.horizon)), events.sort((one, other) => one - other));
    const layout = { ...chart.layout, font: { ...chart.layout.font, size: 13 }, margin: { l: 48, r: 14, t: 8, b: 28 } };
    const draw = () => window.Plotly ? Plotly.react(this.part(".graph"), chart.data, layout, Gridmend.CHART_CONFIG) : setTimeout(draw, 200);
    requestAnimationFrame(draw);
  }

  #onKey(event) {
    if (event.target.closest("select") || (event.target.closest("input") && event.key.startsWith("Arrow"))) return;
    if (event.key === " " && event.target.closest("button")) return;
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
    }[event.key];
    if (!act) return;
    event.preventDefault();
    act();
  }

  #left() {
    this.clock.pause();
    this.deckName = null;
    if (document.fullscreenElement) document.exitFullscreen();
    this.app.views.open();
  }
};
