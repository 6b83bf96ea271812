// The namespace that every script adds to, and the few helpers that they share.
"use strict";
window.Gridmend = {
  /** A new element. Strings among the children go in as text, never as markup. */
  element(tag, attributes = {}, ...children) {
    const made = document.createElement(tag);
    for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
    made.append(...children);
    return made;
  },

  icon(name) {
    return Gridmend.element("span", { class: `icon icon-${name}`, "aria-hidden": "true" });
  },

  /** Thousands separated, with no more decimals than these significant digits need. */
  figure(value, digits = 4) {
    const whole = value ? Math.floor(Math.log10(Math.abs(value))) + 1 : digits;
    const decimals = Math.min(6, Math.max(0, digits - whole));
    Gridmend.formats[decimals] ??= new Intl.NumberFormat("en-US", { maximumFractionDigits: decimals });
    return Gridmend.formats[decimals].format(value);
  },
  formats: [],

  /** How many of the sorted values are at most `limit`. */
  countUpTo(sorted, limit) {
    let [low, high] = [0, sorted.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (sorted[middle] <= limit) low = middle + 1;
      else high = middle;
    }
    return low;
  },

  /** Rounded down, which keeps 100% for the hour at which everyone has power. */
  percentRestored(share) {
    return `${share === 1 ? 100 : Math.min(99, Math.floor(100 * share + 1e-7))}%`;
  },

  CHART_CONFIG: { displayModeBar: false, showSendToCloud: false, responsive: true },

  setText(node, text) {
    if (node.textContent !== text) node.textContent = text;
  },

  Emitter: class {
    #listeners = {};

    on(event, listener) {
      (this.#listeners[event] ??= []).push(listener);
    }

    emit(event, ...details) {
      for (const listener of this.#listeners[event] ?? []) listener(...details);
    }
  },
};
