// Moves a cursor over each clocked chart without redrawing it, and seeks on a click.
"use strict";
Gridmend.ChartCursors = class extends Gridmend.Emitter {
  #wired = new WeakSet();
  #bar = null;
  #dialog;
  #clocked;

  constructor(root, clock) {
    super();
    this.clock = clock;
    this.#dialog = root.closest("dialog");
    this.#clocked = root.getElementsByClassName("clocked");
    clock.on("tick", () => this.move());
    // Plotly draws when it is ready, and a chart may be mounted at any time.
    new MutationObserver(() => this.#wire()).observe(root, { subtree: true, attributeFilter: ["class"] });
    this.#wire();
  }

  /** A chart in a dialog follows that dialog's clock. */
  get plots() {
    return [...this.#clocked].filter((plot) => plot.closest("dialog") === this.#dialog);
  }

  /** The only use of Plotly's private axis geometry. */
  static axesOf(plot) {
    const layout = plot.querySelector(".js-plotly-plot")?._fullLayout;
    return layout?.xaxis?.l2p && layout.xaxis.visible ? { x: layout.xaxis, y: layout.yaxis } : null;
  }

  /** Outlines a repair, given as {crew, start, finish}, on the timeline. */
  outline(bar) {
    this.#bar = bar;
    this.move();
  }

  move() {
    for (const plot of this.plots) {
      const axes = Gridmend.ChartCursors.axesOf(plot);
      if (!axes) continue;
      const { x, y } = axes;
      const cursor = plot.querySelector(".cursor");
      const place = (node, left, top, width, height) => {
        const box = `left:${x._offset + left}px;top:${y._offset + top}px;width:${width}px;height:${height}px`;
        if (node.dataset.box !== box) node.style.cssText = node.dataset.box = box;
      };
      const across = (hour) => Math.max(0, Math.min(x._length, x.l2p(hour)));
      place(cursor, 0, 0, x._length, y._length);
      cursor.firstChild.style.transform = `translateX(${across(this.clock.hour)}px)`;
      cursor.classList.toggle("started", this.clock.hour > 0);

      const [mark, bar] = [plot.querySelector(".mark"), plot.querySelector("#timeline") && this.#bar];
      mark.hidden = !bar;
      if (!bar) continue;
      const [top, bottom] = [y.l2p(bar.crew - 0.4), y.l2p(bar.crew + 0.4)];
      place(mark, across(bar.start), top, across(bar.finish) - across(bar.start), bottom - top);
    }
  }

  #wire() {
    for (const plot of this.plots) {
      const graph = plot.querySelector(".js-plotly-plot");
      if (!graph?.on || this.#wired.has(graph)) continue;
      this.#wired.add(graph);
      graph.on("plotly_afterplot", () => this.move());
      graph.on("plotly_click", ({ points: [point], event }) => {
        if (point.data.type === "bar" && point.customdata) return this.emit("line", point.customdata[0]);
        const { x } = Gridmend.ChartCursors.axesOf(plot);
        this.clock.seek(x.p2l(event.clientX - graph.getBoundingClientRect().left - x._offset));
      });
      this.move();
    }
  }
};
