// The buttons and the name field that the scenarios' dialogs and notices share.
import { element, icon } from "../common/dom.js";
import { MOST_NAME_CHARACTERS } from "./names.js";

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

/**
 * Asks for a name, and says beside it why one will not do.
 * @param {object} asked
 * @param {string} asked.name
 * @param {string} asked.verb
 * @param {(name: string) => string} asked.objection
 * @param {(name: string) => void} asked.accept
 * @param {() => void} asked.cancel
 */
export function nameForm({ name, verb, objection, accept, cancel }) {
  const field = element("input", {
    value: name,
    maxlength: MOST_NAME_CHARACTERS,
    "aria-label": "Name of the scenario",
  });
  const problem = element("p", { role: "alert" });
  const submit = element("button", { class: "button primary" }, verb);
  const form = element("form", { class: "name-form" }, field, submit);
  form.append(button("Cancel", cancel), problem);
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    problem.textContent = objection(field.value);
    field.setAttribute("aria-invalid", String(Boolean(problem.textContent)));
    if (!problem.textContent) accept(field.value);
  });
  field.addEventListener("focus", () => field.select());
  return form;
}
