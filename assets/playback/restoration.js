// A plan as the browser holds it: answers what the state of things is at any hour.
"use strict";
Gridmend.STATES = ["open", "dark", "damaged", "repairing", "waiting", "energized"];

Gridmend.Restoration = class {
  constructor(network, scene) {
    this.network = network;
    this.scene = scene;
    this.busHours = Float64Array.from(scene.busHours, (hour) => hour ?? Infinity);
    const { from, to } = network.lines;
    this.lineHours = Float64Array.from(to, (bus, line) => Math.max(this.busHours[bus], this.busHours[from[line]]));
    this.isTie = new Uint8Array(to.length);
    for (const line of scene.ties) [this.isTie[line], this.lineHours[line]] = [1, Infinity];
    this.repairOf = new Int32Array(to.length).fill(-1);
    scene.repairs.line.forEach((line, repair) => (this.repairOf[line] = repair));
    this.finishes = Float64Array.from(scene.repairs.finish).sort();
    this.critical = Object.keys(scene.critical).map(Number);
    this.events = [...new Set([0, ...this.finishes])];
  }

  /** An index into Gridmend.STATES. As time goes on, a line's state only rises. */
  lineState(line, hour) {
    const repair = this.repairOf[line];
    if (repair >= 0) {
      if (hour < this.scene.repairs.start[repair]) return 2;
      if (hour < this.scene.repairs.finish[repair]) return 3;
    }
    if (hour >= this.lineHours[line]) return 5;
    if (this.isTie[line]) return 0;
    return repair >= 0 ? 4 : 1;
  }

  stateOf({ kind, index }, hour) {
    if (kind === "line") return Gridmend.STATES[this.lineState(index, hour)];
    return hour >= this.busHours[index] ? "energized" : "dark";
  }

  /** Each crew that is out at this hour: its number, its place, and how far its job has come. */
  crewsAt(hour) {
    const { line, crew, start, finish } = this.scene.repairs;
    const crews = [];
    for (let repair = 0; repair < line.length; repair++) {
      if (hour < start[repair] || hour >= finish[repair]) continue;
      const progress = (hour - start[repair]) / (finish[repair] - start[repair]);
      crews.push({ crew: crew[repair], progress, ...this.network.middle(line[repair]) });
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
