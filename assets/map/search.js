// Finds a line, bus or ticket by any part of its name or label.
import { element, icon } from "../common/dom.js";

/** @import { Restoration } from "../playback/restoration.js" */
/** @import { Item } from "../types/feeder.js" */

/** @typedef {Item & {title: string}} Match */

const MOST_MATCHES = 8;
/** @type {Record<string, number | undefined>} */
const STEPS = { ArrowDown: 1, ArrowUp: -1 };

/**
 * Whole names first, then titles that begin with the query, then the rest.
 * @param {Restoration} restoration
 * @param {string} query In lower case.
 */
function search({ network, scene }, query) {
  /** @type {Match[][]} */
  const [whole, beginning, inside] = [[], [], []];
  for (const [ticket, index] of Object.entries(scene.tickets)) {
    const found = ticket.toLowerCase() === query ? whole : inside;
    const title = `Ticket ${ticket}`;
    if (title.toLowerCase().includes(query)) found.push({ kind: "line", index, title });
  }
  for (const kind of /** @type {const} */ (["bus", "line"])) {
    const { name, label } = network.table(kind);
    for (const [index, text] of name.entries()) {
      const title = label?.[index] ? `${label[index]} (${text})` : text;
      const at = title.toLowerCase().indexOf(query);
      if (text.toLowerCase() === query) whole.push({ kind, index, title });
      else if (at === 0) beginning.push({ kind, index, title });
      else if (at > 0) inside.push({ kind, index, title });
    }
  }
  return [...whole, ...beginning, ...inside].slice(0, MOST_MATCHES);
}

/**
 * @param {HTMLElement} container
 * @param {() => Restoration | null} shown
 * @param {(item: Item) => void} onFound
 */
export function mountSearch(container, shown, onFound) {
  const input = element("input", {
    type: "search",
    placeholder: "Find a line or bus",
    autocomplete: "off",
    role: "combobox",
    "aria-label": "Find a line or bus",
    "aria-controls": "search-results",
    "aria-expanded": "false",
  });
  const list = element("ul", {
    id: "search-results",
    role: "listbox",
    "aria-label": "Matches",
    hidden: "",
  });
  container.replaceChildren(icon("search"), input, list);
  /** @type {Match[]} */
  let matches = [];
  let active = 0;

  /**
   * @param {Match} match
   * @param {number} at
   */
  function option({ kind, title }, at) {
    const attributes = { id: `match-${at}`, role: "option", "aria-selected": at === active };
    const node = element("li", attributes, title, element("small", {}, kind));
    node.addEventListener("click", () => {
      choose(at);
      input.blur();
    });
    return node;
  }

  /** @param {boolean} open */
  function show(open) {
    list.hidden = !open;
    input.setAttribute("aria-expanded", String(open));
    if (open && matches.length) input.setAttribute("aria-activedescendant", `match-${active}`);
    else input.removeAttribute("aria-activedescendant");
    list.replaceChildren(...matches.map(option));
    if (!matches.length) {
      list.append(element("li", { role: "option", "aria-disabled": true }, "No such line or bus"));
    }
  }

  /** @param {number} at */
  function choose(at) {
    const { kind, index } = matches[at];
    show(false);
    onFound({ kind, index });
  }

  input.addEventListener("input", () => {
    const query = input.value.trim().toLowerCase();
    const restoration = shown();
    matches = query && restoration ? search(restoration, query) : [];
    active = 0;
    show(Boolean(query));
  });
  // The field keeps the focus, so that the list is still there for the click.
  list.addEventListener("mousedown", (event) => event.preventDefault());
  input.addEventListener("blur", () => show(false));
  input.addEventListener("keydown", (event) => {
    if (!matches.length || list.hidden) return;
    if (event.key === "Enter") choose(active);
    const step = STEPS[event.key];
    if (!step) return;
    event.preventDefault();
    active = (active + step + matches.length) % matches.length;
    show(true);
  });
}
