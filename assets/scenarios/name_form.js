// The name field that the scenarios' dialogs share.
import { button } from "../common/buttons.js";
import { element } from "../common/dom.js";
import { MOST_NAME_CHARACTERS } from "./names.js";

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
