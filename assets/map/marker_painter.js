// Paints what stands on the lines: switches, damage, critical loads, crews and names.
"use strict";
Gridmend.MarkerPainter = class {
  static MOST_DAMAGE_MARKS = 250;
  static MOST_CREW_MARKS = 150;
  static ROOM_FOR_NAMES = 34;

  constructor(markerCanvas, nameCanvas) {
    Object.assign(this, { markerCanvas, nameCanvas });
  }

  layOut(restoration, view, brush, detail, overlay) {
    Object.assign(this, { restoration, view, brush, detail, overlay });
    const { network, scene } = restoration;
    const visible = (places) => places.filter(({ point }) => view.shows(point));
    const atBus = (index) => ({ index, point: view.toScreen(network.placeOf({ kind: "bus", index })) });
    const onLine = (share) => (index) => ({ index, point: view.toScreen(network.along(index, share)) });
    this.sources = visible(network.sources.map(atBus));
    this.critical = visible(restoration.critical.map(atBus)).slice(0, Gridmend.MarkerPainter.MOST_DAMAGE_MARKS);

    const damage = overlay && !overlay.damage ? [] : visible(scene.repairs.line.map(onLine(0.5)));
    const crowded = damage.length > Gridmend.MarkerPainter.MOST_DAMAGE_MARKS;
    const room = new Gridmend.Room(crowded ? 30 : 1);
    this.damage = damage.filter(({ point }) => room.claim(point));
    this.damageRadius = crowded ? 3 : Math.round(2.5 + 3.5 * detail);

    const switches = (scene.switches ?? []).filter((line) => !restoration.isTie[line]);
    const switchRoom = new Gridmend.Room(switches.length > 300 ? 24 : 8);
    this.switches = visible([...scene.ties.map(onLine(0.5)), ...switches.map(onLine(0.2))]).filter(({ point }) => switchRoom.claim(point));

    const pen = Gridmend.Brush.prepare(this.nameCanvas, view.width, view.height);
    if (overlay?.footprint) this.#paintFootprint(pen, overlay.footprint);
    const named = network.usualSpan * view.zoom > Gridmend.MarkerPainter.ROOM_FOR_NAMES;
    this.#paintNames(pen, named ? visible([...network.buses.name.keys()].map(atBus)) : []);
  }

  /** The band in which the wind is over half its peak, and the track along its middle. */
  #paintFootprint(pen, { track, width }) {
    const { view, brush } = this;
    pen.beginPath();
    const corners = track.map((point) => view.toScreen(point));
    // A path of no length is not drawn, so a centre is a very short track.
    pen.moveTo(corners[0].x - 0.1, corners[0].y);
    for (const { x, y } of corners) pen.lineTo(x, y);
    pen.lineJoin = "round";
    for (const [share, opacity] of [[1, 0.07], [0.5, 0.07], [0, 0.9]]) {
      pen.globalAlpha = opacity;
      brush.stroke(pen, "repairing", Math.max(track.length > 1 ? 2 : 9, share * width * view.zoom));
    }
    pen.globalAlpha = 1;
  }

  #paintNames(pen, ordinary) {
    const { name, label } = this.restoration.network.buses;
    const [room, done] = [new Gridmend.Room(7), new Set()];
    const write = ({ index, point }, text, strong) => {
      const width = 6.2 * text.length;
      const gap = strong ? 13 : 7;
      const x = point.x + gap + width < this.view.width ? point.x + gap : point.x - gap - width;
      const place = { x, y: point.y - (strong ? 10 : 11) };
      if (done.has(index) || !room.claim({ x, y: place.y - 5 }, width, 10)) return;
      done.add(index);
      this.brush.label(pen, text, place, strong);
    };
    const short = (text) => (text.length > 24 ? `${text.slice(0, 23)}…` : text);
    for (const bus of this.critical) write(bus, short(label[bus.index] || name[bus.index]), true);
    for (const bus of this.sources) write(bus, short(label[bus.index] || "Source"), true);
    for (const bus of ordinary) write(bus, short(label[bus.index] || name[bus.index]), false);
  }

  paint(hour) {
    const { restoration, view, brush } = this;
    const pen = Gridmend.Brush.prepare(this.markerCanvas, view.width, view.height);
    for (const { index, point } of this.switches) {
      brush.mark(pen, restoration.isTie[index] ? "open" : "switch", point, this.detail < 0.7 ? 3 : 5);
    }
    for (const { index, point } of this.damage) {
      if (this.overlay || Gridmend.STATES[restoration.lineState(index, hour)] === "damaged") brush.mark(pen, "damaged", point, this.damageRadius);
    }
    for (const { point } of this.sources) brush.mark(pen, "source", point, 10);
    for (const { index, point } of this.critical) {
      brush.mark(pen, hour >= restoration.busHours[index] ? "critical" : "criticalDark", point, 9);
    }
    if (this.overlay) return;
    if (restoration.scene.depot) brush.mark(pen, "depot", view.toScreen(restoration.scene.depot), 10);
    const crews = restoration.crewsAt(hour).map((crew) => ({ ...crew, ...view.toScreen(crew) }));
    for (const crew of crews.filter((place) => view.shows(place)).slice(0, Gridmend.MarkerPainter.MOST_CREW_MARKS)) {
      brush.crew(pen, crew, 8, crew.crew, crew.progress);
    }
  }
};
