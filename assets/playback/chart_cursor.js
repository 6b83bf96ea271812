// Moves a cursor over each clocked chart without redrawing it, and seeks on a click.
import { element, find, findAll } from "../common/dom.js";
import { Emitter } from "../common/emitter.js";
import { clamp } from "../common/numbers.js";

/** @import { Axis, ChartClick, Graph } from "../types/libraries.js" */
/** @import { Clock } from "./clock.js" */
/** @import { Job } from "./restoration.js" */

/** @typedef {{x: Axis, y: Axis}} Axes */

/** @extends {Emitter<{line: [index: number]}>} */
export class ChartCursors extends Emitter {
  /** @type {WeakSet<Graph>} */
  #wired = new WeakSet();
  /** @type {Job[]} */
  #outlined = [];
  #clock;
  #dialog;
  #clocked;

  /**
   * @param {HTMLElement} root
   * @param {Clock} clock
   */
  constructor(root, clock) {
    super();
    this.#clock = clock;
    this.#dialog = root.closest("dialog");
    this.#clocked = root.getElementsByClassName("clocked");
    clock.on("tick", () => this.#move());
    // Plotly would keep a swipe from scrolling the page. A tap still reaches it, as a click.
    root.addEventListener(
      "touchstart",
      (event) => {
        if (event.target instanceof Element && event.target.closest(".chart .plot"))
          event.stopPropagation();
      },
      { capture: true, passive: true },
    );
    // Plotly draws when it is ready, and a chart may be mounted at any time.
    const observer = new MutationObserver(() => this.#wire());
    observer.observe(root, { subtree: true, attributeFilter: ["class"] });
    this.#wire();
  }

  /**
   * Outlines these jobs on the timeline.
   * @param {Job[]} jobs
   */
  outline(jobs) {
    this.#outlined = jobs;
    this.#move();
  }

  /** A chart in a dialog follows that dialog's clock. */
  get #plots() {
    return [...this.#clocked].filter((plot) => plot.closest("dialog") === this.#dialog);
  }

  #move() {
    const { hour } = this.#clock;
    for (const plot of this.#plots) {
      const axes = axesOf(graphIn(plot));
      if (!axes) continue;
      const { x, y } = axes;
      const cursor = find(plot, ".cursor");
      place(cursor, x._offset, y._offset, x._length, y._length);
      find(cursor, "div").style.transform = `translateX(${across(x, hour)}px)`;
      cursor.classList.toggle("started", hour > 0);
      this.#outlineIn(plot, axes);
    }
  }

  /**
   * @param {Element} plot
   * @param {Axes} axes
   */
  #outlineIn(plot, { x, y }) {
    const mark = find(plot, ".mark");
    const hasRows = plot.querySelector("#timeline .barlayer .bars");
    const jobs = hasRows ? this.#outlined : [];
    mark.hidden = !jobs.length;
    if (mark.children.length !== jobs.length) {
      mark.replaceChildren(...jobs.map(() => element("div")));
    }
    if (!jobs.length) return;
    place(mark, x._offset, y._offset, x._length, y._length);
    for (const [at, outline] of findAll(mark, "div").entries()) {
      const { crew, start, finish } = jobs[at];
      const left = across(x, start);
      const top = y.l2p(crew - 0.4);
      place(outline, left, top, across(x, finish) - left, y.l2p(crew + 0.4) - top);
    }
  }

  #wire() {
    for (const plot of this.#plots) {
      const graph = graphIn(plot);
      if (!graph?.on || this.#wired.has(graph)) continue;
      this.#wired.add(graph);
      graph.on("plotly_afterplot", () => this.#move());
      graph.on("plotly_click", (click) => this.#clicked(graph, click));
      this.#move();
    }
  }

  /**
   * @param {Graph} graph
   * @param {ChartClick} click
   */
  #clicked(graph, { points: [point], event }) {
    const axes = axesOf(graph);
    if (point.data.type === "bar" && point.customdata) {
      this.emit("line", point.customdata[0]);
    } else if (axes) {
      const pixel = event.clientX - graph.getBoundingClientRect().left - axes.x._offset;
      this.#clock.seek(axes.x.p2l(pixel));
    }
  }
}

/**
 * @param {Element} plot
 * @returns {Graph | null}
 */
function graphIn(plot) {
  return plot.querySelector(".js-plotly-plot");
}

/**
 * The only way to Plotly's private axis geometry.
 * @param {Graph | null} graph
 * @returns {Axes | null}
 */
function axesOf(graph) {
  const layout = graph?._fullLayout;
  if (!layout?.xaxis?.l2p || !layout.xaxis.visible) return null;
  return { x: layout.xaxis, y: layout.yaxis };
}

/**
 * How many pixels along the axis this hour lies.
 * @param {Axis} axis
 * @param {number} hour
 */
function across(axis, hour) {
  return clamp(axis.l2p(hour), 0, axis._length);
}

/**
 * @param {HTMLElement} node
 * @param {number} left
 * @param {number} top
 * @param {number} width
 * @param {number} height
 */
function place(node, left, top, width, height) {
  const box = `left:${left}px;top:${top}px;width:${width}px;height:${height}px`;
  if (node.dataset.box === box) return;
  node.dataset.box = box;
  node.style.cssText = box;
}
