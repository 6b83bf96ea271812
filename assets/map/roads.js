// The roads under a feeder: how they are painted, and which lies near a point.
import { prepare } from "./brush.js";
import { partWay, pointsOf, squaredToPath } from "./paths.js";

/** @import { Box, Point, RoadData } from "../types/feeder.js" */
/** @import { Brush, Pen } from "./brush.js" */
/** @import { Subject } from "./picture.js" */
/** @import { View } from "./view.js" */

/** Short paths rasterize much faster than one long one. */
const PARTS_PER_PATH = 24;
/** With more parts than this in view, they are hairlines. */
const MAX_BOLD_PARTS = 1500;
const MIN_PIXELS_FOR_ARROW = 40;

/**
 * The id of the closest road within `reach` of the point.
 * @param {RoadData} roads
 * @param {Point} point
 * @param {number} reach
 */
export function nearestRoad(roads, point, reach) {
  const { x, y } = point;
  const box = { left: x - reach, right: x + reach, top: y - reach, bottom: y + reach };
  let best = null;
  let least = reach * reach;
  for (const part of partsNear(roads, box)) {
    const squared = squaredToPath(point, pathOf(roads, part));
    if (squared < least) [best, least] = [roads.id[part], squared];
  }
  return best;
}

/**
 * @param {HTMLCanvasElement} canvas
 * @param {Subject} subject
 * @returns {number} How many parts were in view.
 */
export function paintRoads(canvas, { restoration, view, brush }) {
  const { roads } = restoration.network;
  // A canvas of no size takes no memory, and most feeders have no roads.
  const pen = roads ? prepare(canvas, view.width, view.height) : prepare(canvas, 1, 1);
  if (!roads) return 0;
  const parts = partsNear(roads, view.box);
  const isBold = parts.length <= MAX_BOLD_PARTS;
  pen.lineJoin = "round";
  for (let first = 0; first < parts.length; first += PARTS_PER_PATH) {
    trace(pen, roads, parts.slice(first, first + PARTS_PER_PATH), view);
    brush.stroke(pen, "dark", isBold ? 5 : 0.3, brush.colours[isBold ? "road" : "faint"]);
  }
  const { closedRoads } = restoration.scene;
  trace(pen, roads, closedRoads, view);
  brush.stroke(pen, "dark", isBold ? 5 : 3, brush.colours["closed-road"]);
  /** @param {number} part */
  const onScreen = (part) => pathOf(roads, part).map((point) => view.toScreen(point));
  for (const part of isBold ? parts.filter((own) => roads.direction[own]) : []) {
    arrow(pen, brush, onScreen(part), roads.direction[part]);
  }
  for (const part of closedRoads) brush.mark(pen, "closed", partWay(onScreen(part), 0.5), 6);
  return parts.length;
}

/**
 * @param {Pen} pen
 * @param {Brush} brush
 * @param {Point[]} path On the screen.
 * @param {number} direction
 */
function arrow(pen, brush, path, direction) {
  const [start, end] = [path[0], path[path.length - 1]];
  if (Math.hypot(end.x - start.x, end.y - start.y) < MIN_PIXELS_FOR_ARROW) return;
  const [here, ahead] = [0.4, 0.4 + direction / 1000].map((share) => partWay(path, share));
  pen.save();
  pen.translate(here.x, here.y);
  pen.rotate(Math.atan2(ahead.y - here.y, ahead.x - here.x));
  pen.beginPath();
  pen.moveTo(-2, -3);
  pen.lineTo(2, 0);
  pen.lineTo(-2, 3);
  brush.stroke(pen, "dark", 1.3);
  pen.restore();
}

/**
 * @param {Pen} pen
 * @param {RoadData} roads
 * @param {number[]} parts
 * @param {View} view
 */
function trace(pen, { first, points }, parts, { zoom, x, y }) {
  pen.beginPath();
  for (const part of parts) {
    pen.moveTo(points[first[part]] * zoom + x, points[first[part] + 1] * zoom + y);
    for (let at = first[part] + 2; at < first[part + 1]; at += 2) {
      pen.lineTo(points[at] * zoom + x, points[at + 1] * zoom + y);
    }
  }
}

/**
 * The parts that do not lie wholly to one side of the box.
 * @param {RoadData} roads
 * @param {Box} box
 */
function partsNear({ id, first, points }, { left, top, right, bottom }) {
  return [...id.keys()].filter((part) => {
    let sides = 0b1111;
    for (let at = first[part]; sides && at < first[part + 1]; at += 2) {
      const [x, y] = [points[at], points[at + 1]];
      sides &= +(x < left) + 2 * +(x > right) + 4 * +(y < top) + 8 * +(y > bottom);
    }
    return !sides;
  });
}

/**
 * @param {RoadData} roads
 * @param {number} part
 */
function pathOf({ first, points }, part) {
  return pointsOf(points.slice(first[part], first[part + 1]));
}
