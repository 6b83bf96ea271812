// A table's first rows, under controls that say what each column means.
import { element } from "../common/dom.js";
import { figure } from "../common/numbers.js";

/** @import { Choices, Column, Table, TableMapping } from "../types/preview.js" */

/**
 * The controls change `mapping` in place, and then call `changed`.
 * @param {Table} table
 * @param {TableMapping} mapping
 * @param {Choices} choices
 * @param {() => void} changed
 */
export function columnsEditor(table, mapping, choices, changed) {
  const role = choice(`What ${table.name} holds`, choices.roles, mapping.role, (value) => {
    mapping.role = value;
    changed();
  });
  const size = element("small", {}, `${figure(table.rows)} rows`);
  const heading = element("header", {}, element("h3", {}, table.name), size, role);
  if (mapping.role === "ignore") return element("section", {}, heading);
  const titles = table.columns.map(({ title }) => element("th", {}, title));
  const controls = table.columns.map((column) =>
    element("td", {}, ...controlsOf(column, mapping, choices, changed)),
  );
  const rows = (table.columns[0]?.cells ?? []).map((_, row) =>
    element("tr", {}, ...table.columns.map(({ cells }) => element("td", {}, cells[row]))),
  );
  const head = element("thead", {}, element("tr", {}, ...titles), element("tr", {}, ...controls));
  const grid = element("table", {}, head, element("tbody", {}, ...rows));
  return element("section", {}, heading, element("div", { class: "table", tabindex: "0" }, grid));
}

/**
 * A column of kinds may say both what is a switch and what is a cable, so a flag offers a second meaning.
 * @param {Column} column
 * @param {TableMapping} mapping
 * @param {Choices} choices
 * @param {() => void} changed
 */
function controlsOf(column, mapping, choices, changed) {
  const meanings = Object.keys(mapping.columns).filter((key) =>
    [mapping.columns[key], ...mapping.columns[key].split(" + ")].includes(column.title),
  );
  const offersMore = meanings.every((meaning) => choices.flags.includes(meaning));
  return [...meanings, ...(offersMore ? [""] : [])].flatMap((meaning) => {
    const options = { "": meanings.length && !meaning ? "Also…" : "Not used", ...choices.meanings };
    const select = choice(`Meaning of ${column.title}`, options, meaning, (value) => {
      for (const part of [mapping.columns, mapping.units, mapping.values]) {
        delete part[meaning];
        delete part[value];
      }
      if (value) mapping.columns[value] = column.title;
      if (choices.flags.includes(value) && column.values) mapping.values[value] = [];
      changed();
    });
    select.classList.toggle("unused", !meaning);
    return [select, ...details(column, meaning, mapping, choices, changed)];
  });
}

/**
 * Its unit, or which of its values mean yes.
 * @param {Column} column
 * @param {string} meaning
 * @param {TableMapping} mapping
 * @param {Choices} choices
 * @param {() => void} changed
 * @returns {HTMLElement[]}
 */
function details(column, meaning, mapping, choices, changed) {
  const units = choices.units[meaning];
  if (units) {
    const options = Object.fromEntries(
      units.map((unit) => [unit, choices.unitNames[unit] ?? unit]),
    );
    const select = choice(
      `Unit of ${column.title}`,
      options,
      mapping.units[meaning] ?? units[0],
      (unit) => {
        mapping.units[meaning] = unit;
        changed();
      },
    );
    return [select];
  }
  const yes = mapping.values[meaning];
  if (!yes || !column.values) return [];
  return column.values.map((value) => {
    const box = element("input", {
      type: "checkbox",
      "aria-label": `${value} means ${choices.meanings[meaning]}`,
    });
    box.checked = yes.includes(value);
    box.addEventListener("change", () => {
      mapping.values[meaning] = [
        ...yes.filter((own) => own !== value),
        ...(box.checked ? [value] : []),
      ];
      changed();
    });
    return element("label", {}, box, value);
  });
}

/**
 * @param {string} label
 * @param {Record<string, string>} options
 * @param {string} chosen
 * @param {(value: string) => void} onChoice
 */
function choice(label, options, chosen, onChoice) {
  const items = Object.entries({ ...options, [chosen]: options[chosen] ?? chosen });
  const select = element(
    "select",
    { "aria-label": label },
    ...items.map(([value, words]) => element("option", { value }, words)),
  );
  select.value = chosen;
  select.addEventListener("change", () => onChoice(select.value));
  return select;
}
