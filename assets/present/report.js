// Brings a report to life: its maps, its charts and their one clock. The dashboard does not load this.
import "../base.js";
import "../present/pane.js";
{
  const { network: feeder, scene, overlays, figures } = JSON.parse(document.getElementById("data").textContent);
  const [network, clock, player] = [new Gridmend.Network(feeder), new Gridmend.Clock(), document.querySelector(".player")];
  const pane = new Gridmend.Pane(player.querySelector(".pane"), clock);
  pane.show(network, { scene });
  player.classList.toggle("back-fed", scene.closing.length > 0);
  pane.picture.brush.paintLegend(player);
  Gridmend.mountTransport(player.querySelector(".transport"), clock);
  new Gridmend.ChartCursors(document.querySelector(".playing"), clock);
  clock.setSpan(scene.horizon, pane.restoration.events);
  document.querySelectorAll(".pane.still").forEach((node, at) => new Gridmend.Pane(node).show(network, { scene, overlay: overlays[at] }));
  for (const node of document.querySelectorAll("[data-figure]")) {
    const { data, layout } = figures[node.dataset.figure];
    Plotly.newPlot(node, data, layout, Gridmend.CHART_CONFIG);
  }
}
