// The figures that run over the map as the plan plays.
"use strict";
Gridmend.RunningFigures = class {
  constructor(container) {
    const { element } = Gridmend;
    this.percent = element("strong");
    this.bar = element("div");
    this.list = element("dl");
    container.replaceChildren(
      element("div", { class: "restored" }, this.percent, " restored"),
      element("div", { class: "meter" }, this.bar),
      this.list,
    );
  }

  show(restoration, hour) {
    const { element, figure, setText } = Gridmend;
    const now = restoration.figuresAt(hour);
    const rows = [
      ...now.out.map(([unit, out]) => [unit === "kW" ? "Load out" : "Customers out", figure(out, 3) + (unit === "kW" ? " kW" : "")]),
      ["Repairs done", `${figure(now.repaired)} of ${figure(restoration.finishes.length)}`],
      ...(restoration.critical.length ? [["Critical loads on", `${now.criticalOn} of ${restoration.critical.length}`]] : []),
      ["Harm so far", figure(now.harm, 3)],
    ];
    if (this.list.children.length !== 2 * rows.length) {
      this.list.replaceChildren(...rows.flatMap(() => [element("dt"), element("dd")]));
    }
    rows.flat().forEach((text, place) => setText(this.list.children[place], text));
    setText(this.percent, Gridmend.percentRestored(now.restored));
    this.bar.style.transform = `scaleX(${now.restored})`;
  }
};
