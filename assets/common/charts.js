// Draws the charts that are not Dash components.
/** @import { Figure } from "../types/libraries.js" */

const CONFIG = { displayModeBar: false, showSendToCloud: false, responsive: true };

/**
 * Draws now, or once Plotly has loaded.
 * @param {HTMLElement} node
 * @param {Figure} figure
 */
export function drawChart(node, figure) {
  if (window.Plotly) window.Plotly.react(node, figure.data, figure.layout, CONFIG);
  else setTimeout(() => drawChart(node, figure), 200);
}
