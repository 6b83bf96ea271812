// Finds a line or bus by any part of its name or label.
"use strict";
Gridmend.mountSearch = (container, currentNetwork, onFound) => {
  const { element, icon } = Gridmend;
  const MOST = 8;
  const input = element("input", {
    type: "search", placeholder: "Find a line or bus", autocomplete: "off", role: "combobox",
    "aria-label": "Find a line or bus", "aria-controls": "search-results", "aria-expanded": "false",
  });
  const list = element("ul", { id: "search-results", role: "listbox", "aria-label": "Matches", hidden: "" });
  container.replaceChildren(icon("search"), input, list);
  let [matches, active] = [[], 0];

  const search = (network, query) => {
    const byRank = [[], [], []];
    for (const kind of ["bus", "line"]) {
      const { name, label } = network.table(kind);
      name.forEach((text, index) => {
        const title = label?.[index] ? `${label[index]} (${text})` : text;
        const at = title.toLowerCase().indexOf(query);
        if (at >= 0) byRank[text.toLowerCase() === query ? 0 : at ? 2 : 1].push({ kind, index, title });
      });
    }
    return byRank.flat().slice(0, MOST);
  };
  const show = (open) => {
    list.hidden = !open;
    input.setAttribute("aria-expanded", open);
    if (open && matches.length) input.setAttribute("aria-activedescendant", `match-${active}`);
    else input.removeAttribute("aria-activedescendant");
    const options = matches.map(({ kind, title }, at) => {
      const option = element("li", { id: `match-${at}`, role: "option", "aria-selected": at === active }, title, element("small", {}, kind));
      option.addEventListener("pointerdown", () => choose(at));
      return option;
    });
    list.replaceChildren(...(options.length ? options : [element("li", { role: "option", "aria-disabled": true }, "No such line or bus")]));
  };
  const choose = (at) => {
    const { kind, index } = matches[at];
    show(false);
    onFound({ kind, index });
  };

  input.addEventListener("input", () => {
    const query = input.value.trim().toLowerCase();
    [matches, active] = [query && currentNetwork() ? search(currentNetwork(), query) : [], 0];
    show(Boolean(query));
  });
  input.addEventListener("blur", () => show(false));
  input.addEventListener("keydown", (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!matches.length || list.hidden) return;
    if (event.key === "Enter") choose(active);
    if (!step) return;
    event.preventDefault();
    active = (active + step + matches.length) % matches.length;
    show(true);
  });
};
