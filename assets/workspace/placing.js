// Collects the clicks that place a storm, a depot or a tie, and makes them one edit.
"use strict";
Gridmend.Placing = class {
  asked = null;

  constructor(hint, app) {
    Object.assign(this, { hint, app });
  }

  /** `steps` has a prompt for each click, with bars between. With `buses`, each must be on a bus. */
  begin({ edit, steps, buses }, origin) {
    this.asked = { edit, steps: steps.split("|"), buses, origin, taken: [] };
    this.hint.parentElement.scrollIntoView({ block: "nearest" });
    this.#prompt();
  }

  take(point, bus) {
    const { edit, steps, buses, origin, taken } = this.asked;
    if (buses && !bus) return;
    taken.push(buses ? this.app.stage.network.nameOf(bus) : { x: point.x, y: point.y });
    if (taken.length < steps.length) return this.#prompt();
    this.end();
    this.app.editor.edit({ kind: edit, [buses ? "names" : "points"]: taken }, origin);
  }

  end() {
    this.asked = null;
    this.hint.textContent = "";
  }

  #prompt() {
    this.hint.textContent = `${this.asked.steps[this.asked.taken.length]} Escape cancels.`;
  }
};
