// Keeps the settings' controls in step with the study, and shows refusals beside their cause.
"use strict";
Gridmend.Controls = class {
  #shown = {};

  /** Whether this value came from the user, and is not the echo of one that `show` set. */
  isNew(id, value) {
    if (!this.#shown[id] || this.#shown[id].value === value) return false;
    this.#shown[id].value = value;
    return true;
  }

  show(controls) {
    for (const [id, properties] of Object.entries(controls)) {
      const shown = (this.#shown[id] ??= {});
      if (JSON.stringify({ ...shown, ...properties }) === JSON.stringify(shown)) continue;
      Object.assign(shown, properties);
      dash_clientside.set_props(id, properties);
    }
  }

  static originOf(node) {
    return node?.closest("[data-origin]")?.dataset.origin ?? "map";
  }

  static say(slot, problems) {
    const { element, icon } = Gridmend;
    const node = document.querySelector(`[data-slot="${slot}"]`) ?? document.querySelector('[data-slot="map"]');
    const close = element("button", { class: "button square quiet", type: "button", "aria-label": "Dismiss" }, icon("close"));
    close.addEventListener("click", () => node.replaceChildren());
    node.replaceChildren(element("div", {}, ...problems.map((problem) => element("p", {}, problem))), close);
  }

  static clearMessages() {
    for (const node of document.querySelectorAll("[data-slot]:not(:empty)")) node.replaceChildren();
  }
};
