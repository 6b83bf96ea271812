// Saves the map or a chart as a PNG.
import { element, find, findAll } from "../common/dom.js";
import { prepare } from "../map/brush.js";

/** @import { Graph } from "../types/libraries.js" */
/** @import { App } from "./app.js" */

/**
 * What the map shows now, with its key. Street tiles are not the page's to copy.
 * @param {App} app
 */
export function saveMap({ root, stage, clock, desk }) {
  const { width, height } = stage.viewport.view;
  const { brush, overlay, canvases } = stage.picture;
  const canvas = element("canvas");
  const pen = prepare(canvas, width, height);
  pen.fillStyle = brush.colours.map;
  pen.fillRect(0, 0, width, height);
  for (const layer of canvases) pen.drawImage(layer, 0, 0, width, height);

  const { name } = desk.scenarios;
  const subject = overlay?.title ?? `hour ${clock.hour.toFixed(1)}`;
  brush.label(pen, `${name}: ${subject}`, { x: 12, y: 18 }, true);
  const keys = overlay?.classes ?? legendKeys(root);
  for (const [at, [label, swatch]] of keys.entries()) {
    const y = height - 16 * (keys.length - at);
    if (typeof swatch === "string") {
      pen.fillStyle = swatch;
      pen.fillRect(16, y - 4, 14, 8);
    } else {
      pen.drawImage(swatch, 12, y - 8, 22, 16);
    }
    brush.label(pen, label, { x: 40, y }, false);
  }
  save(canvas.toDataURL(), `${name} map`);
}

/** @param {HTMLElement} figure */
export async function saveChart(figure) {
  if (!window.Plotly) return;
  /** @type {Graph} */
  const { data, layout } = find(figure, ".js-plotly-plot");
  const title = find(figure, "figcaption").textContent;
  const onPaper = {
    data: data.map((trace) => ({ ...trace, showlegend: Boolean(trace.name) })),
    layout: {
      ...layout,
      title: { text: title, x: 0.02, font: { size: 18, color: "#16233a" } },
      paper_bgcolor: "#fff",
      font: { ...layout.font, size: 13 },
      margin: { l: 76, r: 60, t: 56, b: 44 },
      showlegend: data.some((trace) => trace.name),
      legend: { orientation: "h" },
    },
  };
  save(await window.Plotly.toImage(onPaper, { width: 900, height: 500, scale: 2 }), title);
}

/**
 * @param {HTMLElement} root
 * @returns {[label: string, swatch: HTMLCanvasElement][]}
 */
function legendKeys(root) {
  const visible = findAll(root, ".stage .legend li").filter((key) => key.offsetParent);
  return visible.map((key) => [key.textContent, find(key, "canvas")]);
}

/**
 * @param {string} address
 * @param {string} name
 */
function save(address, name) {
  const download = `${name.replace(/[^\p{L}\p{N} .-]/gu, "_")}.png`;
  element("a", { href: address, download }).click();
}
