// The dialog in which a user says what an upload holds, and mends its gaps, before it is opened.
import { element, find } from "../common/dom.js";
import { showDialog } from "../workspace/dialogs.js";
import { saveBlob } from "../workspace/downloads.js";
import { columnsEditor } from "./columns.js";
import { drawGapMap, zoomToGap } from "./gap_map.js";

/** @import { Refusal } from "../types/messages.js" */
/** @import { Mapping, Position, Preview } from "../types/preview.js" */

const MOST_GAPS_LISTED = 5;
const MAP_KEY =
  "Amber is connected and red is not. Rings mark gaps, and blue squares sources. Scroll to zoom.";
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
    const focused = document.activeElement?.getAttribute("aria-label");
    const scrolls = [...this.#body.querySelectorAll(".tables, .table")].map((node) => [
      node.scrollLeft,
      node.scrollTop,
    ]);
    const editors = tables.map((table, at) =>
      columnsEditor(table, mapping.tables[at], choices, () => this.#changed()),
    );
    const outcome = [
      element("p", { class: "summary", role: "status" }, isReading ? "Reading…" : summary),
      ...(map ? [this.#mapTools(), this.#map, this.#gaps()] : []),
      ...[remarks("problems", problems), remarks("warnings", warnings)].flat(),
    ];
    const open = this.#button("Open", () => this.#accept(mapping), "primary");
    open.disabled = isReading || problems.length > 0;
    const save = this.#button("Save the mapping", () => {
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
    for (const [at, node] of this.#body.querySelectorAll(".tables, .table").entries()) {
      node.scrollTo(scrolls[at]?.[0] ?? 0, scrolls[at]?.[1] ?? 0);
    }
    const controls = /** @type {HTMLElement[]} */ ([
      ...this.#body.querySelectorAll("[aria-label]"),
    ]);
    controls
      .find((node) => node.getAttribute("aria-label") === focused)
      ?.focus({ preventScroll: true });
    if (map && !isReading)
      drawGapMap(this.#map, map, (position, bus) => this.#clicked(position, bus));
  }

  #mapTools() {
    const { mapping, isDrawn } = this.#preview;
    const prompt = element("small", {}, PROMPTS[this.#tool]);
    if (!isDrawn) return prompt;
    /** @type {(label: string, tool: "source" | "join") => HTMLElement} */
    const toolButton = (label, tool) => {
      const button = this.#button(label, () => {
        this.#tool = tool;
        this.#firstEnd = null;
        this.#draw();
      });
      button.setAttribute("aria-pressed", String(tool === this.#tool));
      return button;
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
      tools.push(this.#button("Undo a join", () => this.#join(null)));
    }
    return element("div", { class: "buttons" }, ...tools, prompt);
  }

  #gaps() {
    const { map, isDrawn } = this.#preview;
    const items = (map?.gaps ?? []).slice(0, MOST_GAPS_LISTED).map((gap) => {
      const buttons = [this.#button("Show", () => zoomToGap(this.#map, gap.ends))];
      if (isDrawn && !gap.is_switched_off)
        buttons.push(this.#button("Join", () => this.#join(gap.ends)));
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

  /**
   * @param {string} label
   * @param {() => void} onClick
   */
  #button(label, onClick, kind = "") {
    const button = element("button", { class: `button ${kind}`, type: "button" }, label);
    button.addEventListener("click", onClick);
    return button;
  }
}

/**
 * @param {string} kind
 * @param {string[]} lines
 */
function remarks(kind, lines) {
  const items = lines.map((line) => element("li", {}, line));
  return items.length ? [element("ul", { class: kind }, ...items)] : [];
}
