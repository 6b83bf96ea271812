"""From the engine's elements to a feeder's lines and buses."""

from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from functools import reduce
from math import inf, isfinite
from operator import or_
from typing import Any

import networkx as nx

from gridmend.basics.errors import counted, listed, quoted, refuse
from gridmend.basics.quantities import AMPS
from gridmend.formats.opendss.cables import BY_DATA, BY_NAME, BY_TYPE
from gridmend.formats.opendss.lumped import lumped_warnings
from gridmend.formats.opendss.model import Branch, Model
from gridmend.formats.report import Report
from gridmend.network.assembly import BusFacts, LineFacts
from gridmend.network.phase_paths import Joint, Parting, part_phases
from gridmend.network.phases import ALL

SECONDARY_KV = 1.0
DUMMY_ENDING = "_open"
TIE: dict[str, Any] = {
    "switch": True,
    "normally_open": True,
    "underground": False,
    "length_km": 0.0,
}
REGULATING_RATIO = 1.25
"""A transformer whose windings differ by less leaves the voltage level as it is."""


@dataclass
class Topology:
    lines: list[LineFacts]
    buses: dict[str, BusFacts]
    home: dict[str, str]
    """The primary bus of each secondary bus that was folded."""
    fed_by: dict[str, int]
    """The primary phases of each of those, and of each single-phase secondary bus that was kept."""
    kv: dict[str, float]
    """By bus, the folded ones too."""
    parting: Parting


def topology_of(model: Model, keep_secondaries: bool, report: Report) -> Topology:
    parting = _part_phases(model, report)
    lines = _merged(model, report)
    lines += _ties_to_dummies(lines, report)
    steps = _steps_from_sources(model, lines)
    kv = _levels(model, steps)
    secondaries = _secondaries(model, steps, kv)
    home, fed_by = secondaries, _primary_phases(model, secondaries)
    if keep_secondaries:
        home = {}
        fed_by = {bus: phases for bus, phases in fed_by.items() if phases != ALL}
    if home:
        report.notes.append(
            f"Folded {counted(len(home), 'secondary bus', 'secondary buses')} (under 1 kV) into "
            "the primary network, with no load lost."
        )
    _warn_of_backup_paths(lines, home, kv, report)
    lines = [line for line in lines if line.from_bus not in home and line.to_bus not in home]
    closed = [
        bus for line in lines if not line.normally_open for bus in (line.from_bus, line.to_bus)
    ]
    loaded = [home.get(load.bus, load.bus) for load in model.loads]
    buses = {name: BusFacts() for name in (*model.sources, *closed, *loaded)}
    _add_loads(model, home, buses, report)
    _name_folded(model, home, buses)

    if loose := [line.name for line in lines if not {line.from_bus, line.to_bus} <= buses.keys()]:
        report.warnings.append(f"Open lines that lead out of the model, left out: {listed(loose)}.")
    lines = [line for line in lines if line.from_bus in buses and line.to_bus in buses]
    _report_cables(model, lines, report)
    if unknown := sum(line.length_km is None for line in lines):
        report.notes.append(f"The model gives no length unit for {counted(unknown, 'line')}.")
    for line in lines:
        line.kv = line.kv or kv.get(line.from_bus)
        # The two legs of a single-phase secondary are not the phases A and B.
        line.phases = fed_by.get(line.to_bus) or fed_by.get(line.from_bus) or line.phases
    for bus in fed_by.keys() & buses.keys():
        buses[bus].phases = fed_by[bus]
    for bus in parting.split & buses.keys():
        buses[bus].is_split = True
    return Topology(lines, buses, home, fed_by, kv, parting)


def _part_phases(model: Model, report: Report) -> Parting:
    """The joints share their lists with the branches, whose ends so move too."""
    loads = [Joint([load.bus], [load.phases]) for load in model.loads]
    closed = [Joint(one.buses, one.phases) for one in model.branches if not one.is_open]
    parting = part_phases(closed + loads, model.sources)
    for load, joint in zip(model.loads, loads, strict=True):
        load.bus = joint.buses[0]
    for branch in (branch for branch in model.branches if branch.is_open):
        branch.buses = [*map(parting.name_of, branch.buses, branch.phases)]
    report.notes += parting.notes
    report.warnings += parting.warnings
    return parting


def _merged(model: Model, report: Report) -> list[LineFacts]:
    """One line for each pair of buses."""
    between: dict[frozenset[str], list[tuple[Branch, str]]] = defaultdict(list)
    for branch in model.branches:
        for bus in list(dict.fromkeys(branch.buses))[1:]:
            between[frozenset((branch.buses[0], bus))].append((branch, bus))
    line_names = {branch.name for branch in model.branches if branch.kind == "line"}
    lines, uses, spares = [], Counter[str](), list[str]()
    for parallel in between.values():
        closed = [pair for pair in parallel if not pair[0].is_open]
        kept = closed or parallel
        first, to_bus = kept[0]
        branches = [branch for branch, _ in kept]
        is_plain = first.kind == "line" or first.name not in line_names
        name = first.name if is_plain else f"{first.kind}.{first.name}"
        uses[name] += 1
        # An open bypass of a regulator is no second path for a storm to spare.
        if all(branch.kind == "line" for branch in branches) and closed:
            spares += [branch.name for branch, _ in parallel if branch.is_open]
        lengths = [branch.km for branch in branches if branch.km is not None]
        lines.append(
            LineFacts(
                name if uses[name] == 1 else f"{name} to {to_bus}",
                first.buses[0],
                to_bus,
                switch=all(branch.is_switch for branch in branches),
                normally_open=not closed,
                underground=all(branch.cable_by for branch in branches),
                length_km=max(lengths) if len(lengths) == len(branches) else None,
                amps=_rating_together(branches),
                kv=round(first.kv[0], 3) if first.kv else None,
                phases=reduce(or_, (phases for branch in branches for phases in branch.phases)),
                aliases=tuple(dict.fromkeys(b.name for b in branches if b.name != name)),
            )
        )
    if extra := sum(map(len, between.values())) - len(between):
        report.notes.append(
            f"Merged {counted(extra, 'parallel element')}, such as the phases of a regulator."
        )
    if spares:
        report.warnings.append(
            f"Open lines beside a closed one, left out and so no backup for it: {listed(spares)}."
        )
    return lines


def _warn_of_backup_paths(
    lines: list[LineFacts], home: dict[str, str], kv: dict[str, float], report: Report
) -> None:
    """Folding loses a path through the secondaries from one primary bus to another."""
    paths = []
    for line in lines:
        ends = {line.from_bus, line.to_bus}
        homes = sorted({home.get(bus, bus) for bus in ends})
        if any(bus in home for bus in ends) and len(homes) == 2 and all(bus in kv for bus in ends):
            paths.append(f"{line.name} (between {homes[0]} and {homes[1]})")
    if paths:
        report.warnings.append(
            f"Folding the secondaries dropped a backup path: {listed(paths)}. Plans may count "
            "outages that it would prevent. To keep it, use --keep-secondaries."
        )


def _name_folded(model: Model, home: dict[str, str], buses: dict[str, BusFacts]) -> None:
    names = defaultdict[str, dict[str, None]](dict)
    for branch in model.branches:
        if folded := [bus for bus in branch.buses if bus in home]:
            names[home[folded[0]]][branch.name] = None
    for bus in names.keys() & buses.keys():
        buses[bus].aliases = tuple(names[bus])


def _report_cables(model: Model, lines: list[LineFacts], report: Report) -> None:
    kept = {name for line in lines if line.underground for name in (line.name, *line.aliases)}
    cables = [branch for branch in model.branches if branch.cable_by and branch.name in kept]
    for evidence in (BY_TYPE, BY_DATA):
        if names := [cable.name for cable in cables if cable.cable_by == evidence]:
            report.notes.append(
                f"Read {counted(len(names), 'line')} as underground, by {evidence}: {listed(names)}."
            )
    if guessed := [cable for cable in cables if cable.cable_by == BY_NAME]:
        codes = listed([*dict.fromkeys(cable.code[:40] for cable in guessed)])
        report.warnings.append(
            f"Guessed from a line code's name ({codes}) that storms spare "
            f"{counted(len(guessed), 'line')} as underground: "
            f"{listed([cable.name for cable in guessed])}. A linetype settles it."
        )


def _rating_together(parallel: list[Branch]) -> float | None:
    """Branches on the same phases share the current, and the weakest phase sets the limit."""
    by_phases = Counter[int]()
    for branch in parallel:
        by_phases[branch.phases[0]] += branch.amps or inf  # type: ignore[assignment]
    least = min(by_phases.values())
    return round(least, 3) if least < AMPS.highest else None


def _ties_to_dummies(lines: list[LineFacts], report: Report) -> list[LineFacts]:
    """A line to 'X_open' stands for an open switch to bus X. The dummy bus stays, as a stub."""
    buses = Counter(bus for line in lines for bus in (line.from_bus, line.to_bus))
    ties = []
    for line in lines:
        for dummy in (line.from_bus, line.to_bus):
            real = dummy.removesuffix(DUMMY_ENDING)
            is_dummy = real != dummy and real in buses and buses[dummy] == 1
            if is_dummy and not line.normally_open and real not in (line.from_bus, line.to_bus):
                ties.append(replace(line, from_bus=dummy, to_bus=real, **TIE))
                line.name, line.switch = f"{line.name} stub", False
                line.aliases = ()
    if ties:
        names = listed([tie.name for tie in ties])
        report.notes.append(f"Read lines to buses named *_OPEN as normally open ties: {names}.")
    return ties


def _steps_from_sources(model: Model, lines: list[LineFacts]) -> list[tuple[Any, str]]:
    """Each connected bus after the one above it, which is 0 for a source."""
    graph = nx.Graph((line.from_bus, line.to_bus) for line in lines if not line.normally_open)
    graph.add_edges_from((0, source) for source in model.sources)
    return list(nx.bfs_edges(graph, 0)) if model.sources else []


def _levels(model: Model, steps: list[tuple[Any, str]]) -> dict[str, float]:
    """Voltages follow the windings from the source."""
    rating = {
        (one, other): kv
        for branch in model.branches
        for one, near in zip(branch.buses, branch.kv, strict=False)
        for other, kv in zip(branch.buses, branch.kv, strict=False)
        if max(near, kv) > REGULATING_RATIO * min(near, kv)
    }
    kv = dict(model.sources)
    for above, bus in steps:
        if bus not in kv:
            kv[bus] = round(rating.get((above, bus), kv[above]), 3)
    return kv


def _secondaries(
    model: Model, steps: list[tuple[Any, str]], kv: dict[str, float]
) -> dict[str, str]:
    """The primary bus of each secondary bus."""
    primary = {bus for bus, level in kv.items() if level > SECONDARY_KV}
    conductors = (b for b in model.branches if b.kind == "line" and b.km != 0)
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


def _primary_phases(model: Model, secondaries: dict[str, str]) -> dict[str, int]:
    """For each secondary bus. Each comes after the one above it."""
    neighbours = defaultdict[str, list[tuple[str, int]]](list)
    for branch in model.branches:
        if not branch.is_open:
            for bus in branch.buses:
                neighbours[bus] += zip(branch.buses, branch.phases, strict=True)
    found: dict[str, int] = {}
    for bus, home in secondaries.items():
        phases = 0
        for other, own in neighbours[bus]:
            phases |= own if other == home else found.get(other, 0)
        found[bus] = phases or ALL
    return found


def _add_loads(
    model: Model, home: dict[str, str], buses: dict[str, BusFacts], report: Report
) -> None:
    loads = [(load.bus, load.kw, load.customers) for load in model.loads]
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
    for load in (load for load in model.loads if load.bus not in home and load.kw > 0):
        buses[load.bus].phases |= load.phases
    for branch in model.branches:
        # A folded load is on the phases that its service transformer takes.
        for bus, phases in zip(branch.buses, branch.phases, strict=True):
            if not branch.is_open and any(home.get(other) == bus for other in branch.buses):
                buses[bus].phases |= phases
    if negative := [bus for bus, kw, _ in loads if kw < 0]:
        report.warnings.append(f"Negative loads count as 0 kW, at {listed(negative)}.")
    report.warnings += lumped_warnings([(home.get(bus, bus), kw) for bus, kw, _ in loads])
