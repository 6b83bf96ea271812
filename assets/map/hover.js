// The details that follow the pointer over the map.
"use strict";
Gridmend.showHover = (tooltip, restoration, item, hour, point, overlay) => {
  tooltip.hidden = !item;
  if (!item) return;
  const { element, figure } = Gridmend;
  const { network, scene } = restoration;
  const { buses, lines } = network;
  const { kind, index } = item;
  const states = { open: "Open", backfed: "Power on, through a tie", dark: "Without power", damaged: "Damaged", repairing: "Crew at work", waiting: "Repaired, waiting for power", energized: "Power on" };
  const rows = [];
  if (kind === "line") {
    rows.push(`${buses.name[lines.from[index]]} to ${buses.name[lines.to[index]]}${lines.km[index] ? `, ${figure(lines.km[index], 3)} km` : ""}`);
    const [repair, { crew, start, finish }] = [restoration.repairOf[index], scene.repairs];
    if (repair >= 0) rows.push(`Crew ${crew[repair]}, hour ${figure(start[repair], 3)} to ${figure(finish[repair], 3)}`);
  } else {
    if (buses.label[index]) rows.push(buses.label[index]);
    if (buses.kw?.[index]) rows.push(`${figure(buses.kw[index])} kW`);
    if (buses.customers?.[index]) rows.push(`${figure(buses.customers[index])} customers`);
    if (scene.critical[index]) rows.push(`Critical: counts ${figure(scene.critical[index])} times`);
  }
  const back = (kind === "line" ? restoration.lineHours : restoration.busHours)[index];
  if (back > 0 && back < Infinity) rows.push(`Power back at hour ${figure(back, 3)}`);
  if (overlay) rows.splice(1, Infinity, (kind === "line" && (overlay.details[index] ?? overlay.classes[overlay.lines[index]]?.[0])) || "");
  const state = restoration.stateOf(item, hour);
  tooltip.replaceChildren(
    element("strong", {}, `${kind === "line" ? "Line" : "Bus"} ${network.nameOf(item)}`),
    overlay ? "" : element("div", { class: `state-${state}` }, states[state]),
    ...rows.map((text) => element("div", {}, text)),
  );
  const { clientWidth, clientHeight } = tooltip.parentElement;
  const beside = (at, size, room) => Math.max(4, at + 14 + size < room ? at + 14 : at - 14 - size);
  const [x, y] = [beside(point.x, tooltip.offsetWidth, clientWidth), beside(point.y, tooltip.offsetHeight, clientHeight)];
  tooltip.style.transform = `translate(${x}px,${y}px)`;
};
