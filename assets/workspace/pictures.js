// Saves the map or a chart as a PNG.
"use strict";
Gridmend.pictures = {
  save(address, name) {
    Gridmend.element("a", { href: address, download: `${name.replace(/[^\p{L}\p{N} .-]/gu, "_")}.png` }).click();
  },

  /** What the map shows now, with its key. Street tiles are not the page's to copy. */
  map({ stage, clock, editor }) {
    const { width, height } = stage.viewport.view;
    const { brush, overlay, canvases } = stage.picture;
    const canvas = document.createElement("canvas");
    const pen = Gridmend.prepare(canvas, width, height);
    pen.fillStyle = brush.colours.map;
    pen.fillRect(0, 0, width, height);
    for (const layer of canvases) pen.drawImage(layer, 0, 0, width, height);
    const name = editor.titles[editor.present.base];
    brush.label(pen, `${name}: ${overlay?.title ?? `hour ${clock.hour.toFixed(1)}`}`, { x: 12, y: 18 }, true);
    const keys = overlay?.classes ?? [...stage.root.querySelectorAll(".legend li")].filter((key) => key.offsetParent).map((key) => [key.textContent, key.firstChild]);
    keys.forEach(([label, swatch], at) => {
      const y = height - 16 * (keys.length - at);
      if (typeof swatch === "string") Object.assign(pen, { fillStyle: swatch }).fillRect(16, y - 4, 14, 8);
      else pen.drawImage(swatch, 12, y - 8, 22, 16);
      brush.label(pen, label, { x: 40, y }, false);
    });
    this.save(canvas.toDataURL(), `${name} map`);
  },

  async chart(figure) {
    const { data, layout } = figure.querySelector(".js-plotly-plot");
    const title = figure.querySelector("figcaption").textContent;
    const isNamed = data.some((trace) => trace.name);
    const paper = {
      ...layout,
      title: { text: title, x: 0.02, font: { size: 18, color: "#16233a" } },
      paper_bgcolor: "#fff",
      font: { ...layout.font, size: 13 },
      margin: { l: 76, r: 60, t: 56, b: 44 },
      showlegend: isNamed,
      legend: { orientation: "h" },
    };
    const traces = data.map((trace) => ({ ...trace, showlegend: Boolean(trace.name) }));
    this.save(await Plotly.toImage({ data: traces, layout: paper }, { width: 900, height: 500, scale: 2 }), title);
  },
};
