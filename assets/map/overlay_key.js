import { element } from "../common/dom.js";

/** @import { Overlay } from "../types/feeder.js" */

/**
 * The elements that say what an overlay's colours mean.
 * @param {Overlay | null} overlay
 */
export function overlayKey(overlay) {
  const keys = (overlay?.classes ?? []).map(([label, colour]) => {
    const key = element("div", { class: "key" }, label);
    key.style.setProperty("--key", colour);
    return key;
  });
  return [element("strong", {}, overlay?.title ?? ""), ...keys];
}
