// The dialog in which a user says what an upload holds, and mends its gaps, before it is opened.
import { button } from "../common/buttons.js";
import { element, find, findAll } from "../common/dom.js";
import { showDialog } from "../workspace/dialogs.js";
import { saveBlob } from "../workspace/downloads.js";
import { columnsEditor } from "./columns.js";
import { drawGapMap, showWhole, zoomBy, zoomToGap } from "./gap_map.js";

/** @import { Refusal } from "../types/messages.js" */
/** @import { Mapping, Position, Preview } from "../types/preview.js" */

const MOST_GAPS_LISTED = 5;
const ZOOM_STEP = 2;
const MAP_KEY = "Amber is connected and red is not. Rings mark gaps, and blue squares sources.";
const PROMPTS = {
  source: "Click the loose end at which power comes in. Click a source to take it away.",
  join: "Click the two loose ends that meet.",
};

export class PreviewDialog {
  #preview;
  #reread;
  #accept;
  #body = find(showDialog("preview"), ".dialog-body");
  #map = element("div", { class: "gap-map" });
  /** @type {"source" | "join"} */
  #tool = "source";
  /** @type {Position | null} */
  #firstEnd = null;
  #serial = 0;

  /**
   * @param {Preview} preview
   * @param {(mapping: Mapping) => Promise<{preview: Preview} | Refusal>} reread
   * @param {(mapping: Mapping) => void} accept
   */
  constructor(preview, reread, accept) {
    this.#preview = preview;
    this.#reread = reread;
    this.#accept = accept;
    this.#draw();
  }

  async #changed() {
    const serial = ++this.#serial;
    this.#draw(true);
    const answer = await this.#reread(this.#preview.mapping);
    if (serial !== this.#serial) return;
    this.#preview = "preview" in answer ? answer.preview : { ...this.#preview, ...answer };
    this.#draw();
  }

  #draw(isReading = false) {
    const { tables, mapping, choices, map, summary, problems, warnings } = this.#preview;
    const restorePlace = notePlace(this.#body);
    const editors = tables.map((table, at) =>
      columnsEditor(table, mapping.tables[at], choices, () => this.#changed()),
    );
    const outcome = [
      element("p", { class: "summary", role: "status" }, isReading ? "Reading…" : summary),
      ...(map ? [this.#mapTools(), this.#map, this.#zoomTools(), this.#gaps()] : []),
      ...remarks("problems", problems),
      ...remarks("warnings", warnings),
    ];
    const open = button("Open", () => this.#accept(mapping), "primary");
    open.disabled = isReading || problems.length > 0;
    const save = button("Save the mapping", () => {
      saveBlob(new Blob([JSON.stringify(mapping, null, 2)]), "columns.json");
    });
    this.#body.replaceChildren(
      element("div", { class: "tables" }, ...editors),
      element("div", { class: "outcome", tabindex: "0" }, ...outcome),
      element(
        "footer",
        {},
        element("small", {}, "Files with the same header will open this way too."),
        save,
        open,
      ),
    );
    restorePlace();
    if (map && !isReading)
      drawGapMap(this.#map, map, (position, bus) => this.#clicked(position, bus));
  }

  #mapTools() {
    const { mapping, isDrawn } = this.#preview;
    const prompt = element("small", {}, PROMPTS[this.#tool]);
    if (!isDrawn) return prompt;
    /** @type {(label: string, tool: "source" | "join") => HTMLElement} */
    const toolButton = (label, tool) => {
      const made = button(label, () => {
        this.#tool = tool;
        this.#firstEnd = null;
        this.#draw();
      });
      made.setAttribute("aria-pressed", String(tool === this.#tool));
      return made;
    };
    const snap = element("input", {
      type: "number",
      min: "0",
      placeholder: "3",
      "aria-label": "Tolerance",
    });
    snap.value = String(mapping.snap ?? "");
    snap.addEventListener("change", () => {
      mapping.snap = snap.value;
      this.#changed();
    });
    const tools = [
      toolButton("Pick the source", "source"),
      toolButton("Join two ends", "join"),
      element("label", {}, "Close gaps up to", snap, "m"),
    ];
    if (mapping.joins?.length) {
      tools.push(button("Undo a join", () => this.#join(null)));
    }
    return element("div", { class: "buttons" }, ...tools, prompt);
  }

  #zoomTools() {
    return element(
      "div",
      { class: "buttons" },
      button("Zoom in", () => zoomBy(this.#map, ZOOM_STEP)),
      button("Zoom out", () => zoomBy(this.#map, 1 / ZOOM_STEP)),
      button("Show all", () => showWhole(this.#map)),
    );
  }

  #gaps() {
    const { map, isDrawn } = this.#preview;
    const items = (map?.gaps ?? []).slice(0, MOST_GAPS_LISTED).map((gap) => {
      const buttons = [button("Show", () => zoomToGap(this.#map, gap.ends))];
      if (isDrawn && !gap.is_switched_off) buttons.push(button("Join", () => this.#join(gap.ends)));
      return element("div", { class: "choice" }, element("span", {}, gap.words), ...buttons);
    });
    return element("div", {}, element("small", {}, MAP_KEY), ...items);
  }

  /** @param {Position[] | null} ends Null takes the last join back. */
  #join(ends) {
    const { mapping } = this.#preview;
    const joins = mapping.joins ?? [];
    mapping.joins = ends ? [...joins, ends] : joins.slice(0, -1);
    this.#changed();
  }

  /**
   * @param {Position} position
   * @param {string} bus
   */
  #clicked(position, bus) {
    const { mapping, map, isDrawn } = this.#preview;
    if (this.#tool === "join") {
      const first = this.#firstEnd;
      if (String(first) === String(position)) return;
      this.#firstEnd = first ? null : position;
      if (first) this.#join([first, position]);
      else find(this.#body, ".buttons small").textContent = "Now click the other end.";
      return;
    }
    // Drawn buses have no names that would last, so they are told by their places.
    const name = isDrawn ? position.join(" ") : bus;
    const chosen = mapping.sources ?? [];
    const isSource = map?.sources.buses.includes(bus);
    mapping.sources =
      isSource && chosen.includes(name) ? chosen.filter((own) => own !== name) : [...chosen, name];
    this.#changed();
  }
}

/**
 * Notes how the tables are scrolled and what has the focus, and gives a function that restores both.
 * @param {HTMLElement} body
 */
function notePlace(body) {
  const scrollers = () => findAll(body, ".tables, .table");
  const focused = document.activeElement?.getAttribute("aria-label");
  const scrolls = scrollers().map((node) => [node.scrollLeft, node.scrollTop]);
  return () => {
    for (const [at, node] of scrollers().entries()) {
      const [left, top] = scrolls[at] ?? [0, 0];
      node.scrollTo(left, top);
    }
    const controls = findAll(body, "[aria-label]");
    const control = controls.find((node) => node.getAttribute("aria-label") === focused);
    control?.focus({ preventScroll: true });
  };
}

/**
 * @param {string} kind
 * @param {string[]} lines
 */
function remarks(kind, lines) {
  const items = lines.map((line) => element("li", {}, line));
  return items.length ? [element("ul", { class: kind }, ...items)] : [];
}
