// Buttons that call a function.
import { element, icon } from "./dom.js";

/**
 * @param {string} words
 * @param {() => void} act
 */
export function button(words, act, kind = "") {
  const made = element("button", { class: `button ${kind}`, type: "button" }, words);
  made.addEventListener("click", act);
  return made;
}

/**
 * @param {string} label
 * @param {string} glyph
 * @param {() => void} act
 */
export function iconButton(label, glyph, act) {
  const made = button("", act, "square quiet");
  made.title = label;
  made.setAttribute("aria-label", label);
  made.append(icon(glyph));
  return made;
}
