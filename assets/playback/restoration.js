// A plan as the browser holds it: answers what the state of things is at any hour.
"use strict";
Gridmend.STATES = ["open", "dark", "damaged", "repairing", "waiting", "energized", "backfed"];

Gridmend.Restoration = class {
  constructor(network, scene) {
    this.network = network;
    this.scene = scene;
    this.busHours = Float64Array.from(scene.busHours, (hour) => hour ?? Infinity);
    const { from, to } = network.lines;
    this.lineHours = Float64Array.from(to, (bus, line) => Math.max(this.busHours[bus], this.busHours[from[line]]));
    this.isTie = new Uint8Array(to.length);
    for (const line of scene.ties) [this.isTie[line], this.lineHours[line]] = [1, Infinity];
    this.isBackFed = new Uint8Array(to.length);
    for (const line of scene.backFed) this.isBackFed[line] = 1;
    this.closing = new Set(scene.closing);
    // Each drive begins at the crew's last repair, or at the depot.
    const lastPlace = new Map();
    this.origins = !scene.depot ? [] : scene.repairs.line.map((line, repair) => {
      const crew = scene.repairs.crew[repair], origin = lastPlace.get(crew) ?? scene.depot;
      lastPlace.set(crew, network.middle(line));
      return origin;
    });
    this.repairOf = new Int32Array(to.length).fill(-1);
    scene.repairs.line.forEach((line, repair) => (this.repairOf[line] = repair));
    this.finishes = Float64Array.from(scene.repairs.finish).sort();
    this.critical = Object.keys(scene.critical).map(Number);
    this.events = [...new Set([0, ...this.finishes, ...scene.repairs.start, scene.now ?? 0])].sort((one, other) => one - other);
  }

  /** An index into Gridmend.STATES. */
  lineState(line, hour) {
    const repair = this.repairOf[line];
    if (repair >= 0) {
      if (hour < this.scene.repairs.start[repair]) return 2;
      if (hour < this.scene.repairs.finish[repair]) return 3;
    }
    if (hour >= this.lineHours[line]) return 5 + this.isBackFed[line];
    if (this.isTie[line] || this.closing.has(line)) return 0;
    return repair >= 0 ? 4 : 1;
  }

  stateOf({ kind, index }, hour) {
    if (kind === "line") return Gridmend.STATES[this.lineState(index, hour)];
    return hour >= this.busHours[index] ? "energized" : "dark";
  }

  /** Each crew that is out at this hour: its number, its place, and how far its job has come. */
  crewsAt(hour) {
    const { line, crew, departure, start, finish } = this.scene.repairs;
    const crews = [];
    for (let repair = 0; repair < line.length; repair++) {
      if (hour < departure[repair] || hour >= finish[repair]) continue;
      const site = this.network.middle(line[repair]), origin = this.origins[repair] ?? site;
      const driven = hour < start[repair] ? (hour - departure[repair]) / (start[repair] - departure[repair]) : 1;
      const progress = Math.max(0, (hour - start[repair]) / (finish[repair] - start[repair]));
      crews.push({ crew: crew[repair], progress, x: origin.x + driven * (site.x - origin.x), y: origin.y + driven * (site.y - origin.y) });
    }
    return crews;
  }

  figuresAt(hour) {
    const { curve, loads } = this.scene;
    const stepOf = ({ hours }) => Gridmend.countUpTo(hours, hour) - 1;
    const step = stepOf(curve);
    const restored = curve.restored[step];
    return {
      restored,
      harm: curve.harm[step] + curve.total * (1 - restored) * (hour - curve.hours[step]),
      out: Object.entries(loads).map(([unit, load]) => [unit, load.total * (1 - load.restored[stepOf(load)])]),
      repaired: Gridmend.countUpTo(this.finishes, hour),
      criticalOn: this.critical.filter((bus) => hour >= this.busHours[bus]).length,
    };
  }
};
