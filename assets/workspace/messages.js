// Shows refusals and notices beside their cause.
import { closest, element, find, findAll, icon } from "../common/dom.js";

/**
 * The name of the message slot that is nearest to a control.
 * @param {EventTarget | null} node
 */
export function originOf(node) {
  return closest(node, "[data-origin]")?.dataset.origin ?? "map";
}

/**
 * @param {string | undefined} origin The message goes on the map if there is no such slot.
 * @param {string[]} problems
 * @param {HTMLElement} [answer] A button, where the message is a question.
 */
export function say(origin, problems, answer) {
  const slot =
    document.querySelector(`[data-slot="${origin}"]`) ?? find(document, '[data-slot="map"]');
  const attributes = { class: "button square quiet", type: "button", "aria-label": "Dismiss" };
  const dismiss = element("button", attributes, icon("close"));
  dismiss.addEventListener("click", () => slot.replaceChildren());
  const paragraphs = problems.map((problem) => element("p", {}, problem));
  slot.replaceChildren(element("div", {}, ...paragraphs, answer ?? ""), dismiss);
  slot.scrollIntoView({ block: "nearest" });
}

export function clearMessages() {
  for (const slot of findAll(document, '[data-slot]:not(:empty, [data-slot="connection"])'))
    slot.replaceChildren();
}

/**
 * Trouble with the connection has a slot of its own, since it must go when the trouble does.
 * @param {string} words None once it is over.
 */
export function sayTrouble(words) {
  if (words) say("connection", [words]);
  else find(document, '[data-slot="connection"]').replaceChildren();
}
