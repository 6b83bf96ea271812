// Where a report starts: it brings the maps, the charts and their one clock to life.
import { drawChart } from "../common/charts.js";
import { find, findAll } from "../common/dom.js";
import { Network } from "../map/network.js";
import { ChartCursors } from "../playback/chart_cursor.js";
import { Clock } from "../playback/clock.js";
import { mountTransport } from "../playback/transport.js";
import { Pane } from "./pane.js";

/** @import { NetworkData, Overlay, Scene } from "../types/feeder.js" */
/** @import { Figure } from "../types/libraries.js" */

/** @type {{network: NetworkData, scene: Scene, overlays: Overlay[], figures: Figure[]}} */
const data = JSON.parse(find(document, "#data").textContent);
const { scene, overlays, figures } = data;
const network = new Network(data.network);
const clock = new Clock();

// A hardening case by itself has no storm to play.
for (const player of findAll(document, ".player")) {
  const pane = new Pane(find(player, ".pane"), clock);
  pane.show(network, { scene });
  player.classList.toggle("back-fed", scene.backFed.length > 0);
  pane.picture.brush.paintLegend(player);
  mountTransport(find(player, ".transport"), clock);
  new ChartCursors(find(document, ".playing"), clock);
  clock.storm = scene.clock;
  clock.setSpan(scene.horizon, pane.events);
}

for (const [at, node] of findAll(document, ".pane.still").entries()) {
  new Pane(node).show(network, { scene, overlay: overlays[at] });
}
for (const node of findAll(document, "[data-figure]")) {
  drawChart(node, figures[Number(node.dataset.figure)]);
}
