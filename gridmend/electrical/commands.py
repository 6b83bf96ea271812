"""OpenDSS's commands to build a feeder's circuit, and to put it in a state.

Elements are named by their number and buses by theirs, so no name from a file reaches the engine.
"""

from collections.abc import Iterator

import numpy as np

from gridmend.electrical.readings import State
from gridmend.electrical.wiring import bare_ties, homes_of, lines_of_elements, load_scales
from gridmend.network.circuit import SIZES, TARGETS, TRANSFORMERS, Circuit, Design, Element, Value
from gridmend.network.feeder import NONE, Feeder, trace_supply
from gridmend.network.phases import ALL

SETTINGS = "set maxiterations=100 maxcontroliter=100"
TARGET_PROPERTIES = {"regcontrol": ("transformer",), "capcontrol": ("capacitor", "element")}
Settled = dict[str, dict[str, list[float]]]
"""The 'taps', the capacitors' 'steps' and their 'open' phases in the normal state, by element."""


class Commands:
    def __init__(self, feeder: Feeder) -> None:
        assert feeder.circuit
        self._feeder, self.line_of = feeder, dict(lines_of_elements(feeder))
        self.circuit = circuit = self._with_bare_ties(feeder.circuit)
        self._home = homes_of(feeder, circuit)
        self._kinds = [circuit.designs[element.design].kind for element in circuit.elements]
        branches = [(at, element) for at, element, _ in circuit.of_kind("line", *TRANSFORMERS)]
        self._branches = np.array([at for at, _ in branches], dtype=np.int64)
        self._lines = np.array([self.line_of.get(at, NONE) for at, _ in branches], dtype=np.int64)
        ends = [self._homes(element) for _, element in branches]
        self._ends = np.array(ends, dtype=np.int64).reshape(-1, 2)
        self._is_open = np.zeros(len(branches), dtype=np.bool_)
        self._designs = [" ".join(_given(design)) for design in circuit.designs]

    def _homes(self, element: Element) -> list[int]:
        return [self._home[terminal[0]] for terminal in element.terminals[:2]]

    def _with_bare_ties(self, circuit: Circuit) -> Circuit:
        """Each is built on the phases that both its ends have."""
        feeder, designs, elements = self._feeder, [*circuit.designs], [*circuit.elements]
        own = {bus.home: at for at, bus in reversed([*enumerate(circuit.buses)])}
        nodes_at: dict[int, set[int]] = {}
        for place, *nodes in (terminal for element in elements for terminal in element.terminals):
            nodes_at.setdefault(place, set()).update(nodes)
        for tie, ohms in bare_ties(feeder).items():
            lines, names = feeder.lines, feeder.buses.names
            ends = [own.get(names[end[tie]], NONE) for end in (lines.from_bus, lines.to_bus)]
            nodes = [
                node
                for node in (1, 2, 3)
                if all(node in nodes_at.get(end, ()) for end in ends)
                and (lines.phases[tie] or ALL) >> node - 1 & 1
            ]
            if nodes:
                self.line_of[len(elements)] = tie
                elements.append(Element(len(designs), [[end, *nodes] for end in ends], [1], []))
                designs.append(_tie_design(len(nodes), ohms))
        return circuit.model_copy(update={"designs": designs, "elements": elements})

    def build(self, load_factor: float) -> Iterator[str]:
        """Make the circuit from nothing, with every branch closed."""
        circuit = self.circuit
        scale = load_scales(self._feeder, circuit) * load_factor
        self._is_open[:] = False
        yield from ("clear", "set defaultbasefrequency=60", "new circuit.feeder")
        for at, element in enumerate(circuit.elements):
            if self._kinds[at] == "load":
                # Generation is off, also where it is written as a negative load.
                factor = scale[self._homes(element)[0]] * (element.sizes[0] >= 0)
                element = element._replace(sizes=[size * factor for size in element.sizes])
            yield f"{'new' if at else 'edit'} {self._name(at)} {self._properties(element)}"
        for at, terminal, conductor in circuit.opened:
            yield f"open {self._name(at)} {terminal} {conductor}"
        yield SETTINGS

    def _properties(self, element: Element) -> str:
        kind = self.circuit.designs[element.design].kind
        targets = [
            f"{name}={self._name(target) if name == 'element' else f'e{target}'}"
            for name, target in zip(TARGET_PROPERTIES.get(kind, ()), element.targets, strict=True)
        ]
        sizes = [
            f"{name}={float(size)!r}"
            for name, size in zip(SIZES.get(kind, ()), element.sizes, strict=True)
        ]
        buses = [f"b{'.'.join(map(str, terminal))}" for terminal in element.terminals]
        if kind in TRANSFORMERS:
            buses = [f"buses=[{' '.join(buses)}]"]
        elif kind in TARGETS:
            buses = [f"bus={bus}" for bus in buses]
        else:
            buses = [f"bus{number}={bus}" for number, bus in enumerate(buses, 1)]
        return " ".join([*targets, self._designs[element.design], *sizes, *buses])

    def _name(self, at: int) -> str:
        return f"{self._kinds[at]}.e{at}" if at else "vsource.source"

    def switch_to(self, state: State) -> Iterator[str]:
        """What is dark is cut off at its edge, and left joined up inside."""
        is_lit = state.lit[self._ends]
        is_live = np.append(state.live, True)[self._lines] & is_lit.all(axis=1)
        is_tie = np.append(self._feeder.lines.normally_open, False)[self._lines]
        is_open = ~is_live & (is_lit.any(axis=1) | is_tie)
        for branch in np.flatnonzero(is_open != self._is_open).tolist():
            verb = "open" if is_open[branch] else "close"
            name = self._name(int(self._branches[branch]))
            yield from (f"{verb} {name} 1", f"{verb} {name} 2")
        self._is_open = is_open

    def reset_controls(self, state: State, settled: Settled) -> Iterator[str]:
        """Put the taps and capacitors where they are in the normal state."""
        yield from self._reset_regulators(state, settled)
        for at, element, _ in self.circuit.of_kind("capcontrol"):
            target = element.targets[0]
            name = self._name(target)
            yield f"edit {name} states={_spelled(settled['steps'][f'e{target}'])}"
            yield f"edit {self._name(at)} reset=yes"
            # A control switches a capacitor by its terminal as well as by its steps.
            for phase, is_open in enumerate(settled["open"][f"e{target}"], 1):
                yield f"{'open' if is_open else 'close'} {name} 1 {phase}"
        yield "init"

    def _reset_regulators(self, state: State, settled: Settled) -> Iterator[str]:
        """A regulator that is fed backwards starts at neutral, and stays unless it is reversible."""
        feeder, circuit, lines = self._feeder, self.circuit, self._feeder.lines
        supply = trace_supply(
            len(feeder.buses), feeder.sources, lines.from_bus, lines.to_bus, state.live
        )
        for at, element, design in circuit.of_kind("regcontrol"):
            [target] = element.targets
            near, far = self._homes(circuit.elements[target])
            is_backwards = supply.parent[near] == far and feeder.supply.parent[near] != far
            is_held = is_backwards and not design.says("reversible", "yes")
            line = self.line_of.get(target)
            is_live = state.lit[near] if line is None else state.live[line]
            taps = [1 if is_backwards else tap for tap in settled["taps"][f"e{target}"]]
            yield f"edit {self._name(target)} taps={_spelled(taps)}"
            steps = design.number("maxtapchange") if is_live and not is_held else 0
            yield f"edit {self._name(at)} maxtapchange={steps:g}"


def _tie_design(phases: int, ohms: complex) -> Design:
    """A line with no coupling between its phases, and no capacitance."""

    def diagonal(value: float) -> list[float]:
        """As the lower triangle of a matrix."""
        return [value if row == column else 0 for row in range(phases) for column in range(row + 1)]

    values = [
        ("phases", phases),
        ("rmatrix", diagonal(ohms.real)),
        ("xmatrix", diagonal(ohms.imag)),
        ("cmatrix", diagonal(0)),
    ]
    return Design.of({"kind": "line", "values": values})


def _given(design: Design) -> Iterator[str]:
    for name, value in design.values:
        yield f"{name}={_triangle(value) if name.endswith('matrix') else _spelled(value)}"


def _spelled(value: Value) -> str:
    if isinstance(value, list):
        return f"[{' '.join(map(_spelled, value))}]"
    return value if isinstance(value, str) else f"{value:.15g}"


def _triangle(value: Value) -> str:
    left, rows = value if isinstance(value, list) else [], list[str]()
    while left:
        row, left = left[: len(rows) + 1], left[len(rows) + 1 :]
        rows.append(" ".join(map(_spelled, row)))
    return f"[{' | '.join(rows)}]"
