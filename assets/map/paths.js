// Places on paths of straight pieces, and distances to them.
import { clamp } from "../common/numbers.js";

/** @import { Point } from "../types/feeder.js" */

/**
 * @param {number[]} flat The x and y of each point in turn.
 * @returns {Point[]}
 */
export function pointsOf(flat) {
  return Array.from({ length: flat.length / 2 }, (_, at) => ({
    x: flat[2 * at],
    y: flat[2 * at + 1],
  }));
}

/**
 * The point that lies this share of the path's length from its start.
 * @param {Point[]} path
 * @param {number} share
 * @returns {Point}
 */
export function partWay(path, share) {
  const steps = path.slice(1).map(({ x, y }, at) => Math.hypot(x - path[at].x, y - path[at].y));
  let left = share * steps.reduce((total, step) => total + step);
  let at = 0;
  while (at < steps.length - 1 && left > steps[at]) left -= steps[at++];
  const [one, other, part] = [path[at], path[at + 1], left / (steps[at] || 1)];
  return { x: one.x + part * (other.x - one.x), y: one.y + part * (other.y - one.y) };
}

/**
 * @param {Point} point
 * @param {number} x
 * @param {number} y
 * @param {number} endX
 * @param {number} endY
 */
export function squaredToSegment(point, x, y, endX, endY) {
  const dx = endX - x;
  const dy = endY - y;
  const px = point.x - x;
  const py = point.y - y;
  const share = clamp((px * dx + py * dy) / (dx * dx + dy * dy || 1), 0, 1);
  return (px - share * dx) ** 2 + (py - share * dy) ** 2;
}

/**
 * @param {Point} point
 * @param {Point[]} path
 */
export function squaredToPath(point, path) {
  const steps = path
    .slice(1)
    .map(({ x, y }, at) => squaredToSegment(point, path[at].x, path[at].y, x, y));
  return steps.reduce((least, step) => Math.min(least, step));
}
