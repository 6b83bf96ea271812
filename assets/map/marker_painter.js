// Paints what stands on the lines in one view: switches, damage, critical loads, crews and names.
import { prepare } from "./brush.js";
import { CREW_RADIUS, crewMarkers } from "./crew_markers.js";
import { Room } from "./room.js";

/** @import { Footprint, Overlay, Point } from "../types/feeder.js" */
/** @import { Pen } from "./brush.js" */
/** @import { Subject } from "./picture.js" */

/** @typedef {{index: number, point: Point}} Spot A line or bus, and its place on the screen. */

const MOST_MARKS = 250;
const MOST_CREW_MARKS = 60;
const RESTING_OPACITY = 0.4;
const MOST_NAMED_SOURCES = 12;
const ROOM_FOR_NAMES = 34;
const GROUP_RADIUS = 9;
const LONGEST_NAME = 24;
const FOOTPRINT_BANDS = [
  { share: 1, opacity: 0.07 },
  { share: 0.5, opacity: 0.07 },
  { share: 0, opacity: 0.9 },
];

export class MarkerPainter {
  #canvas;
  #subject;
  #sources;
  #critical;
  #damage;
  #damageRadius;
  #switches;
  #switchRadius;

  /**
   * Works out where the markers go, and paints the names, which do not change with the hour.
   * @param {HTMLCanvasElement} markerCanvas
   * @param {HTMLCanvasElement} nameCanvas
   * @param {Subject} subject
   * @param {number} detail
   */
  constructor(markerCanvas, nameCanvas, subject, detail) {
    const { restoration, view, overlay } = subject;
    const { network, scene } = restoration;
    this.#canvas = markerCanvas;
    this.#subject = subject;
    this.#sources = this.#atBuses(network.sources);
    this.#critical = this.#atBuses(restoration.critical).slice(0, MOST_MARKS);

    const damage = overlay && !overlay.damage ? [] : this.#onLines(restoration.brokenLines, 0.5);
    const crowded = damage.length > MOST_MARKS;
    this.#damage = thinned(damage, crowded ? 30 : 1);
    this.#damageRadius = crowded ? 3 : Math.round(2.5 + 3.5 * detail);

    const closed = (scene.switches ?? []).filter((line) => !restoration.isTie[line]);
    const worked = [...new Set([...scene.ties, ...scene.moves.map(([line]) => line)])];
    const switches = [...this.#onLines(worked, 0.5), ...this.#onLines(closed, 0.2)];
    this.#switches = thinned(switches, closed.length > 300 ? 24 : 8);
    this.#switchRadius = detail < 0.7 ? 3 : 5;

    const pen = prepare(nameCanvas, view.width, view.height);
    if (overlay?.footprint) this.#paintFootprint(pen, overlay.footprint);
    this.#paintNames(pen);
  }

  /** @param {number[]} buses */
  #atBuses(buses) {
    const { network } = this.#subject.restoration;
    return this.#inView(buses, (index) => network.placeOf({ kind: "bus", index }));
  }

  /**
   * @param {number[]} lines
   * @param {number} share How far along each.
   */
  #onLines(lines, share) {
    const { network } = this.#subject.restoration;
    return this.#inView(lines, (index) => network.along(index, share));
  }

  /**
   * @param {number[]} indexes
   * @param {(index: number) => Point} placeOf
   * @returns {Spot[]}
   */
  #inView(indexes, placeOf) {
    const { view } = this.#subject;
    const spots = indexes.map((index) => ({ index, point: view.toScreen(placeOf(index)) }));
    return spots.filter(({ point }) => view.shows(point));
  }

  /**
   * The band in which the wind is over half its peak, and the track along its middle.
   * @param {Pen} pen
   * @param {Footprint} footprint
   */
  #paintFootprint(pen, { track, width }) {
    const { view, brush } = this.#subject;
    const corners = track.map((point) => view.toScreen(point));
    const thinnest = track.length > 1 ? 2 : 9;
    pen.beginPath();
    // A path of no length is not drawn, so a centre is a very short track.
    pen.moveTo(corners[0].x - 0.1, corners[0].y);
    for (const { x, y } of corners) pen.lineTo(x, y);
    pen.lineJoin = "round";
    for (const { share, opacity } of FOOTPRINT_BANDS) {
      pen.globalAlpha = opacity;
      brush.stroke(pen, "repairing", Math.max(thinnest, share * width * view.zoom));
    }
    pen.globalAlpha = 1;
  }

  /** @param {Pen} pen */
  #paintNames(pen) {
    const { restoration, view, brush } = this.#subject;
    const { buses, usualSpan } = restoration.network;
    const room = new Room(7);
    const named = new Set();
    /** @type {(spot: Spot, unlabelled: string, strong: boolean) => void} */
    const write = ({ index, point }, unlabelled, strong) => {
      const text = shortened(buses.label[index] || unlabelled);
      const width = (strong ? 7.4 : 6.4) * text.length;
      const gap = strong ? 13 : 7;
      const fitsRight = point.x + gap + width < view.width;
      const x = fitsRight ? point.x + gap : Math.max(2, point.x - gap - width);
      const y = Math.max(8, point.y - (strong ? 10 : 11));
      if (named.has(index) || !room.claim({ x, y: y - 5 }, width, 10)) return;
      named.add(index);
      brush.label(pen, text, { x, y }, strong);
    };
    for (const spot of this.#critical) write(spot, buses.name[spot.index], true);
    for (const [at, depot] of restoration.scene.depots.entries()) {
      const point = view.toScreen(depot);
      if (depot.name && view.shows(point)) write({ index: -1 - at, point }, depot.name, true);
    }
    if (this.#sources.length <= MOST_NAMED_SOURCES) {
      for (const spot of this.#sources) write(spot, "Source", true);
    }
    if (usualSpan * view.zoom <= ROOM_FOR_NAMES) return;
    for (const { point } of this.#groupSpots()) {
      room.claim(
        { x: point.x - GROUP_RADIUS, y: point.y - GROUP_RADIUS },
        2 * GROUP_RADIUS,
        2 * GROUP_RADIUS,
      );
    }
    for (const spot of this.#atBuses([...buses.name.keys()])) {
      write(spot, buses.name[spot.index], false);
    }
  }

  /** @param {number} hour */
  paint(hour) {
    const { restoration, view, brush, overlay } = this.#subject;
    const pen = prepare(this.#canvas, view.width, view.height);
    for (const { index, point } of this.#switches) {
      const isOpen = overlay ? restoration.isTie[index] : restoration.isOpen(index, hour);
      brush.mark(pen, isOpen ? "open" : "switch", point, this.#switchRadius);
    }
    for (const { index, point } of this.#damage) {
      const broken = overlay || restoration.stateOf({ kind: "line", index }, hour) === "damaged";
      if (broken) brush.mark(pen, "damaged", point, this.#damageRadius);
    }
    const sourceRadius = this.#sources.length > MOST_NAMED_SOURCES ? 5 : 10;
    for (const { point } of this.#sources) brush.mark(pen, "source", point, sourceRadius);
    for (const { index, point } of this.#critical) {
      brush.mark(pen, restoration.hasPower(index, hour) ? "critical" : "criticalDark", point, 9);
    }
    if (overlay) {
      this.#paintGroups(pen, overlay);
      return;
    }
    this.#paintCrews(pen, hour);
    for (const doubt of restoration.scene.doubts) brush.mark(pen, "doubt", view.toScreen(doubt), 9);
  }

  #groupSpots() {
    const middles = (this.#subject.overlay?.groups ?? []).map(middleLine);
    return this.#onLines(middles, 0.5);
  }

  /**
   * Each has its number at its middle, where there is room.
   * @param {Pen} pen
   * @param {Overlay} overlay
   */
  #paintGroups(pen, { groups = [], classes, picked }) {
    const room = new Room(GROUP_RADIUS);
    for (const [at, group] of groups.entries()) {
      const [spot] = this.#onLines([middleLine(group)], 0.5);
      if (!spot || (picked ?? at) !== at) continue;
      const { x, y } = spot.point;
      const hasRoom = room.claim(
        { x: x - GROUP_RADIUS / 2, y: y - GROUP_RADIUS / 2 },
        GROUP_RADIUS,
        GROUP_RADIUS,
      );
      const colour = classes[group.kind][1];
      if (hasRoom) this.#subject.brush.badge(pen, spot.point, GROUP_RADIUS - 1, colour, at + 1);
      else this.#subject.brush.badge(pen, spot.point, 3, colour);
    }
  }

  /**
   * @param {Pen} pen
   * @param {number} hour
   */
  #paintCrews(pen, hour) {
    const { restoration, view, brush } = this.#subject;
    for (const depot of restoration.scene.depots) {
      brush.mark(pen, "depot", view.toScreen(depot), 10);
    }
    const markers = crewMarkers(restoration.crewsAt(hour), view);
    const inView = markers.filter((marker) => view.shows(marker));
    for (const marker of inView) {
      pen.globalAlpha = marker.isResting ? RESTING_OPACITY : 1;
      // So many numbered markers would hide the lines.
      if (inView.length > MOST_CREW_MARKS) brush.mark(pen, "crew", marker, 4);
      else brush.crew(pen, marker, CREW_RADIUS, marker.crew, marker.progress);
    }
    pen.globalAlpha = 1;
  }
}

/** @param {{lines: number[]}} group */
function middleLine({ lines }) {
  return lines[Math.floor(lines.length / 2)];
}

/**
 * The first spot in each cell of the screen.
 * @param {Spot[]} spots
 * @param {number} cell
 */
function thinned(spots, cell) {
  const room = new Room(cell);
  return spots.filter(({ point }) => room.claim(point));
}

/**
 * Long names tend to differ at their ends, so it is the middle that goes.
 * @param {string} name
 */
function shortened(name) {
  return name.length > LONGEST_NAME ? `${name.slice(0, 8)}…${name.slice(9 - LONGEST_NAME)}` : name;
}
