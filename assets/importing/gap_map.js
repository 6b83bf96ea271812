// The map of an upload: what connected, what did not, and the loose ends that can be clicked.
import { pause } from "../workspace/connection.js";

/** @import { Position, PreviewMap, Spots } from "../types/preview.js" */
/** @import { Graph } from "../types/libraries.js" */

const COLOURS = { connected: "#e69500", unconnected: "#e0316f", end: "#8793a5", source: "#1e88e5" };
const MOST_LABELS = 6;

/**
 * @param {HTMLElement} node
 * @param {PreviewMap} map
 * @param {(position: Position, bus: string) => void} onEnd
 */
export async function drawGapMap(node, map, onEnd) {
  /** @type {(lines: (number | null)[][], color: string, width: number) => object} */
  const strokes = ([x, y], color, width) => ({
    x,
    y,
    mode: "lines",
    hoverinfo: "skip",
    line: { color, width },
  });
  const gaps = {
    ...axesOf(map.gaps.map(({ ends }) => ends[0])),
    mode: "markers+text",
    text: map.gaps.slice(0, MOST_LABELS).map((gap) => (gap.is_switched_off ? "" : gap.size)),
    textposition: "top center",
    textfont: { color: COLOURS.unconnected, size: 12 },
    hoverinfo: "skip",
    marker: { size: 12, symbol: "circle-open", color: COLOURS.unconnected, line: { width: 2 } },
  };
  const traces = [
    strokes(map.connected, COLOURS.connected, 1.5),
    strokes(map.unconnected, COLOURS.unconnected, 2),
    dots(map.ends, { size: map.ends.points.length > 150 ? 2.5 : 6, color: COLOURS.end }),
    gaps,
    dots(map.sources, { size: 13, symbol: "square", color: COLOURS.source }),
  ];
  const layout = {
    margin: { l: 0, r: 0, t: 0, b: 0 },
    paper_bgcolor: "rgba(0,0,0,0)",
    plot_bgcolor: "rgba(0,0,0,0)",
    showlegend: false,
    dragmode: "pan",
    hovermode: "closest",
    uirevision: "kept",
    xaxis: { visible: false },
    yaxis: { visible: false, scaleanchor: "x", scaleratio: map.stretch },
  };
  const config = { displayModeBar: false, scrollZoom: true, responsive: true };
  while (!window.Plotly) await pause(200);
  await window.Plotly.react(node, traces, layout, config);
  const graph = /** @type {Graph} */ (node);
  graph.removeAllListeners?.("plotly_click");
  graph.on?.("plotly_click", ({ points: [point] }) =>
    onEnd([point.x, point.y], String(point.customdata?.[0])),
  );
}

/**
 * @param {HTMLElement} node
 * @param {Position[]} ends Of a gap.
 */
export function zoomToGap(node, [[x, y], [otherX, otherY]]) {
  const reach = Math.max(12 * Math.hypot(otherX - x, otherY - y), Math.abs(x) <= 180 ? 5e-4 : 50);
  window.Plotly?.relayout(node, {
    "xaxis.range": [x - reach, x + reach],
    "yaxis.range": [y - reach, y + reach],
  });
}

/**
 * About the middle of the view. A finger has no wheel.
 * @param {HTMLElement} node
 * @param {number} factor
 */
export function zoomBy(node, factor) {
  const { layout } = /** @type {{layout?: Record<string, {range: number[]}>}} */ (node);
  if (!layout) return;
  const [x, y] = [layout.xaxis.range, layout.yaxis.range].map(([low, high]) => {
    const middle = (low + high) / 2;
    const reach = (high - low) / 2 / factor;
    return [middle - reach, middle + reach];
  });
  window.Plotly?.relayout(node, { "xaxis.range": x, "yaxis.range": y });
}

/** @param {HTMLElement} node */
export function showWhole(node) {
  window.Plotly?.relayout(node, { "xaxis.autorange": true, "yaxis.autorange": true });
}

/** @param {Position[]} points */
function axesOf(points) {
  return { x: points.map(([x]) => x), y: points.map(([, y]) => y) };
}

/**
 * @param {Spots} spots
 * @param {object} marker
 */
function dots({ points, names, buses }, marker) {
  // Plotly reads tags in any text.
  const hovertext = names.map((name) => name.replaceAll("&", "&amp;").replaceAll("<", "&lt;"));
  const customdata = buses.map((bus) => [bus]);
  return { ...axesOf(points), mode: "markers", hoverinfo: "text", hovertext, customdata, marker };
}
