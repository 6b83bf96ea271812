// The figures that run over the map as the plan plays.
import { element, setText } from "../common/dom.js";
import { figure, percentRestored } from "../common/numbers.js";

/** @import { Restoration } from "./restoration.js" */

export class RunningFigures {
  #percent = element("strong");
  #bar = element("div");
  #list = element("dl");

  /** @param {HTMLElement} container */
  constructor(container) {
    container.replaceChildren(
      element("div", { class: "restored" }, this.#percent, " restored"),
      element("div", { class: "meter" }, this.#bar),
      this.#list,
    );
  }

  /**
   * @param {Restoration} restoration
   * @param {number} hour
   */
  show(restoration, hour) {
    const { critical, finishes } = restoration;
    const now = restoration.figuresAt(hour);
    const rows = now.out.map(({ unit, amount }) =>
      unit === "kW"
        ? ["Load out", `${figure(amount, 3)} kW`]
        : ["Customers out", figure(amount, 3)],
    );
    rows.push(["Lines mended", `${figure(now.repaired)} of ${figure(finishes.length)}`]);
    if (critical.length)
      rows.push(["Critical loads on", `${now.criticalOn} of ${critical.length}`]);
    rows.push(["Harm so far", figure(now.harm, 3)]);

    if (this.#list.children.length !== 2 * rows.length) {
      this.#list.replaceChildren(...rows.flatMap(() => [element("dt"), element("dd")]));
    }
    rows.flat().forEach((text, place) => setText(this.#list.children[place], text));
    setText(this.#percent, percentRestored(now.restored));
    this.#bar.style.transform = `scaleX(${now.restored})`;
  }
}
