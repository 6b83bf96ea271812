"""From the engine's elements to a feeder's lines and buses."""

from collections import Counter, defaultdict
from math import isfinite
from statistics import median

import networkx as nx

from gridmend.errors import counted, listed, quoted, refuse
from gridmend.formats.opendss.circuit import Branch, Circuit
from gridmend.formats.report import Report
from gridmend.network.assembly import BusFacts, LineFacts

SECONDARY_KV = 1.0
DUMMY_ENDING = "_open"
LUMPED_SHARE, LUMPED_TIMES_USUAL = 0.15, 100


def topology_of(
    circuit: Circuit, keep_secondaries: bool, report: Report
) -> tuple[list[LineFacts], dict[str, BusFacts], list[str]]:
    lines = _merged(circuit, report)
    lines += _ties_to_dummies(lines, report)
    home = {} if keep_secondaries else _secondaries(circuit, lines)
    if home:
        report.notes.append(
            f"Folded {counted(len(home), 'secondary bus', 'secondary buses')} (under 1 kV) into "
            "the primary network, with no load lost."
        )
    lines = [line for line in lines if line.from_bus not in home and line.to_bus not in home]
    closed = [
        bus for line in lines if not line.normally_open for bus in (line.from_bus, line.to_bus)
    ]
    loaded = [home.get(bus, bus) for bus, *_ in circuit.loads]
    buses = {name: BusFacts() for name in (*circuit.sources, *closed, *loaded)}
    _add_loads(circuit, home, buses, report)

    if loose := [line.name for line in lines if not {line.from_bus, line.to_bus} <= buses.keys()]:
        report.warnings.append(f"Open lines that lead out of the model, left out: {listed(loose)}.")
    lines = [line for line in lines if line.from_bus in buses and line.to_bus in buses]
    if unknown := sum(line.length_km is None for line in lines):
        report.notes.append(f"The model gives no length unit for {counted(unknown, 'line')}.")
    return lines, buses, list(circuit.sources)


def _merged(circuit: Circuit, report: Report) -> list[LineFacts]:
    """One line for each pair of buses."""
    between: dict[frozenset[str], list[tuple[Branch, str]]] = defaultdict(list)
    for branch in circuit.branches:
        for bus in list(dict.fromkeys(branch.buses))[1:]:
            between[frozenset((branch.buses[0], bus))].append((branch, bus))
    line_names = {branch.name for branch in circuit.branches if branch.kind == "line"}
    lines, uses = [], Counter[str]()
    for parallel in between.values():
        closed = [pair for pair in parallel if not pair[0].is_open]
        (first, to_bus), branches = (
            (closed or parallel)[0],
            [pair[0] for pair in closed or parallel],
        )
        is_plain = first.kind == "line" or first.name not in line_names
        name = first.name if is_plain else f"{first.kind}.{first.name}"
        uses[name] += 1
        lengths = [branch.km for branch in branches if branch.km is not None]
        lines.append(
            LineFacts(
                name if uses[name] == 1 else f"{name} to {to_bus}",
                first.buses[0],
                to_bus,
                switch=all(branch.is_switch for branch in branches),
                normally_open=not closed,
                underground=all(branch.is_cable for branch in branches),
                length_km=max(lengths) if len(lengths) == len(branches) else None,
            )
        )
    if extra := sum(map(len, between.values())) - len(between):
        report.notes.append(
            f"Merged {counted(extra, 'parallel element')}, such as the phases of a regulator."
        )
    return lines


def _ties_to_dummies(lines: list[LineFacts], report: Report) -> list[LineFacts]:
    """A line to 'X_open' stands for an open switch to bus X. The dummy bus stays, as a stub."""
    buses = Counter(bus for line in lines for bus in (line.from_bus, line.to_bus))
    ties = []
    for line in lines:
        for dummy in (line.from_bus, line.to_bus):
            real = dummy.removesuffix(DUMMY_ENDING)
            is_dummy = real != dummy and real in buses and buses[dummy] == 1
            if is_dummy and not line.normally_open and real not in (line.from_bus, line.to_bus):
                ties.append(LineFacts(line.name, dummy, real, True, True, length_km=0.0))
                line.name, line.switch = f"{line.name} stub", False
    if ties:
        names = listed([tie.name for tie in ties])
        report.notes.append(f"Read lines to buses named *_OPEN as normally open ties: {names}.")
    return ties


def _secondaries(circuit: Circuit, lines: list[LineFacts]) -> dict[str, str]:
    """The primary bus of each secondary bus. Voltages follow the windings from the source."""
    rating = {
        (one, other): kv
        for branch in circuit.branches
        for one in branch.buses
        for other, kv in zip(branch.buses, branch.kv, strict=False)
    }
    graph = nx.Graph((line.from_bus, line.to_bus) for line in lines if not line.normally_open)
    graph.add_edges_from((0, source) for source in circuit.sources)
    steps = list(nx.bfs_edges(graph, 0)) if circuit.sources else []
    kv = dict(circuit.sources)
    for above, bus in steps:
        if bus not in kv:
            kv[bus] = rating.get((above, bus), kv[above])

    primary = {bus for bus, level in kv.items() if level > SECONDARY_KV}
    conductors = (b for b in circuit.branches if b.kind == "line" and b.km != 0)
    if not any(primary.issuperset(branch.buses) for branch in conductors):
        return {}
    for above, bus in reversed(steps):
        if bus in primary or above == 0:
            primary |= {above, bus}
    home: dict[str, str] = {}
    for above, bus in steps:
        if bus not in primary:
            home[bus] = home.get(above, above)
    return home


def _add_loads(
    circuit: Circuit, home: dict[str, str], buses: dict[str, BusFacts], report: Report
) -> None:
    loads = circuit.loads
    refuse(
        f"The load at bus {quoted(bus)} is not a number."
        for bus, kw, _ in loads
        if not isfinite(kw)
    )
    # The engine's default of one customer a load says nothing.
    has_customers = any(customers != 1 for *_, customers in loads)
    for bus, kw, customers in loads:
        facts = buses[home.get(bus, bus)]
        facts.kw = (facts.kw or 0.0) + max(kw, 0.0)
        if has_customers:
            facts.customers = (facts.customers or 0.0) + max(customers, 0)
    if negative := [bus for bus, kw, _ in loads if kw < 0]:
        report.warnings.append(f"Negative loads count as 0 kW, at {listed(negative)}.")
    if sizes := [kw for _, kw, _ in loads if kw > 0]:
        large = max(LUMPED_SHARE * sum(sizes), LUMPED_TIMES_USUAL * median(sizes))
        if lumped := [f"{bus} ({kw:,.0f} kW)" for bus, kw, _ in loads if kw > large]:
            report.warnings.append(
                f"These loads dwarf the rest, and may stand for other feeders: {listed(lumped)}. "
                "A priority factor of 0 leaves one out of harm."
            )
