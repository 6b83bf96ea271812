#!/usr/bin/env python3
"""Replay a plan in OpenDSS, and say whether the wires could carry it. Needs dss-python.

    gridmend plan ieee9500 --switches listed --ties best --json > plan.json
    replay_plan.py ../feeders/ieee9500/Master.dss plan.json

It shares no code with Gridmend. It runs the model as written, so give it only a model that you trust.
Generators, solar and storage are off, loads are at their model value, and each state starts from the
normal taps. A regulator that is fed from its regulated side, and is not reversible, is held at neutral.
"""

import json
import sys
from collections import defaultdict
from contextlib import suppress
from pathlib import Path

import numpy as np
from dss import DSS, DSSException

LOWEST_PU = 0.90


class Grid:
    def __init__(self, master):
        DSS.AllowEditor = DSS.AllowForms = DSS.AllowChangeDir = False
        self.do("clear", f'redirect "{Path(master).resolve()}"', "set maxiterations=100")
        self.do(
            *(f"batchedit {kind}..* enabled=no" for kind in ("generator", "pvsystem", "storage"))
        )
        self.circuit = circuit = DSS.ActiveCircuit
        circuit.Solution.Solve()
        element = circuit.ActiveCktElement
        self.ends, self.normally_open, self.amps, self.step_down = {}, set(), {}, {}
        for _ in circuit.PDElements:
            name, buses = element.Name.lower(), [bus.split(".")[0] for bus in element.BusNames]
            if buses[0] != buses[1]:
                self.ends[name] = tuple(buses[:2])
                if element.IsOpen(1, 0) or element.IsOpen(2, 0):
                    self.normally_open.add(name)
                if name.startswith("line."):
                    self.amps[name] = element.EmergAmps
        self.taps = {}
        for transformer in circuit.Transformers:
            transformer.Wdg = 1
            high = transformer.kV
            transformer.Wdg = 2
            self.taps[transformer.Name] = transformer.Tap
            if high > 1.5 * transformer.kV > 1.5:
                self.step_down[f"transformer.{transformer.Name}"] = True
        self.regulators = {c.Name: (c.Transformer, c.IsReversible) for c in circuit.RegControls}
        self.loads = {}
        for load in circuit.Loads:
            bus = element.BusNames[0].split(".")[0]
            self.loads[load.Name] = (
                bus,
                [f"{bus}.{node}" for node in element.NodeOrder if node],
                load.kW,
            )
        circuit.SetActiveElement("vsource.source")
        self.source = element.BusNames[0].split(".")[0]
        self.normal_pu = dict(zip(circuit.AllNodeNames, circuit.AllBusVmagPu, strict=False))
        self.is_open = set(self.normally_open)

    @staticmethod
    def do(*commands):
        for command in commands:
            DSS.Text.Command = command

    def element(self, line):
        return next(
            n for kind in ("line", "transformer", "reactor") if (n := f"{kind}.{line}") in self.ends
        )

    def faults(self, lit, opened):
        """What is wrong when exactly these buses have power and these elements are open."""
        live = {n for n, ends in self.ends.items() if n not in opened and lit.issuperset(ends)}
        neighbours = defaultdict(set)
        for a, b in map(self.ends.get, live):
            neighbours[a].add(b), neighbours[b].add(a)
        parent, queue = {self.source: None}, [self.source]
        for bus in queue:
            for other in neighbours[bus] - parent.keys():
                parent[other] = bus
                queue.append(other)
        if cut_off := lit - parent.keys():
            return [f"{len(cut_off)} lit buses have no path to the source, such as {min(cut_off)}"]
        if sum(map(len, neighbours.values())) // 2 >= len(parent):
            return ["a loop is closed"]
        backwards = {n for n in live if parent[self.ends[n][0]] == self.ends[n][1]}
        if fed := backwards & self.step_down.keys():
            return [f"{min(fed)} is fed from its low side"]
        if not live & self.normally_open:
            return []
        return self.overloads(lit, live, backwards)

    def overloads(self, lit, live, backwards):
        circuit, dead = self.circuit, self.ends.keys() - live
        for name in dead ^ self.is_open:
            self.do(*(f"{'open' if name in dead else 'close'} {name} {end}" for end in (1, 2)))
        self.is_open = dead
        for name, (transformer, reversible) in self.regulators.items():
            own = f"transformer.{transformer}"
            held = own in dead or (own in backwards and not reversible)
            self.do(f"regcontrol.{name}.maxtapchange={0 if held else 16}")
            self.do(f"edit {own} wdg=2 tap={1 if own in backwards else self.taps[transformer]}")
        self.do("init")
        with suppress(DSSException):  # The controls hunt. The last solution is judged.
            circuit.Solution.Solve()
        if not circuit.Solution.Converged:
            return ["the power flow does not converge"]
        pu, found = dict(zip(circuit.AllNodeNames, circuit.AllBusVmagPu, strict=False)), []
        low = [
            (pu[node], node)
            for bus, nodes, _ in self.loads.values()
            for node in nodes
            if bus in lit and pu[node] < min(LOWEST_PU, self.normal_pu[node])
        ]
        if low:
            found.append(
                f"{len(low)} loads are under {LOWEST_PU} pu, down to {min(low)[0]:.2f} at {min(low)[1]}"
            )
        elements = circuit.PDElements
        amps = dict(
            zip(
                map(str.lower, elements.AllNames),
                np.asarray(elements.AllMaxCurrents()),
                strict=False,
            )
        )
        over = [
            (amps[n] / most, n) for n, most in self.amps.items() if n in live and 0 < most < amps[n]
        ]
        if over:
            found.append(
                f"{len(over)} lines pass their emergency rating, up to {max(over)[0]:.0%} on {max(over)[1]}"
            )
        return found


def replay(grid, plan):
    """Yield (hour, fault) for each hour at which the plan changes something."""
    back, steps = plan["restoration_hours"], plan["switching"] or []
    mended = defaultdict(float)
    for repair in plan["repairs"]:
        mended[grid.element(repair["line"])] = max(
            mended[grid.element(repair["line"])], repair["finish"]
        )
    for hour in sorted({*back.values(), *(step["hour"] for step in steps)}):
        opened = set(grid.normally_open)
        for step in steps:
            if step["hour"] <= hour + 1e-6:
                (opened.add if step["action"] == "open" else opened.discard)(
                    grid.element(step["line"])
                )
        lit = {bus for bus, when in back.items() if when <= hour + 1e-6}
        for name, finish in mended.items():
            if finish > hour + 1e-6 and name not in opened and lit.issuperset(grid.ends[name]):
                yield hour, f"{name} is live before its repair ends"
        yield from ((hour, fault) for fault in grid.faults(lit, opened))


if __name__ == "__main__":
    found = list(replay(Grid(sys.argv[1]), json.loads(Path(sys.argv[2]).read_text())))
    for hour, fault in found:
        print(f"hour {hour:g}: {fault}")
    print(f"{len(found)} faults")
    sys.exit(bool(found))
