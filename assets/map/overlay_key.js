import { element } from "../common/dom.js";

/** @import { Overlay } from "../types/feeder.js" */

/**
 * The elements that say what an overlay's colours mean.
 * @param {Overlay | null} overlay
 */
export function overlayKey(overlay) {
  return keysOf(overlay?.title ?? "", overlay?.classes ?? []);
}

/**
 * @param {string} title
 * @param {[label: string, colour: string][]} classes
 */
export function keysOf(title, classes) {
  const keys = classes.map(([label, colour]) => {
    const key = element("div", { class: "key" }, label);
    key.style.setProperty("--key", colour);
    return key;
  });
  return [element("strong", {}, title), ...keys];
}
