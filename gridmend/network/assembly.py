"""Turns the lines and buses that a file describes into a radial feeder."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from gridmend.basics.arrays import Floats
from gridmend.basics.errors import InputError, counted, listed, quoted, refuse, unknown_names
from gridmend.basics.limits import check_line_count
from gridmend.network.circuit import KeptCircuit
from gridmend.network.feeder import Buses, Feeder, Lines
from gridmend.network.geography import great_circle_km
from gridmend.network.phases import UNKNOWN


@dataclass(slots=True)
class LineFacts:
    name: str
    from_bus: str
    to_bus: str
    switch: bool = False
    normally_open: bool = False
    underground: bool = False
    length_km: float | None = None
    amps: float | None = None
    kv: float | None = None
    phases: int = UNKNOWN
    aliases: tuple[str, ...] = ()
    path: tuple[float, ...] = ()


@dataclass(slots=True)
class BusFacts:
    """None means not given. A load column that no bus gives is unknown for the whole feeder."""

    weight: float | None = None
    kw: float | None = None
    customers: float | None = None
    x: float | None = None
    y: float | None = None
    label: str = ""
    phases: int = UNKNOWN
    is_split: bool = False
    area: str = ""
    aliases: tuple[str, ...] = ()
    customer_class: str = ""

    @property
    def has_load(self) -> bool:
        return bool(self.weight or self.kw or self.customers)

    def add(self, other: "BusFacts") -> None:
        """Takes in another's load, and whatever of its words this one lacks."""
        for load in ("weight", "kw", "customers"):
            if (more := getattr(other, load)) is not None:
                setattr(self, load, (getattr(self, load) or 0.0) + more)
        for word in ("label", "area", "customer_class"):
            setattr(self, word, getattr(self, word) or getattr(other, word))
        self.phases |= other.phases


def assemble_feeder(
    lines: Sequence[LineFacts],
    buses: Mapping[str, BusFacts],
    sources: Sequence[str],
    geographic: bool = False,
    circuit: KeptCircuit | None = None,
    names_lines: bool = False,
) -> tuple[Feeder, list[str]]:
    """The feeder, with its lines turned to point downstream, and warnings about what it took.

    Where the buses' names are made up, the warnings name lines instead.
    """
    ends = (bus for line in lines for bus in (line.from_bus, line.to_bus))
    names = tuple(dict.fromkeys([*ends, *buses]))
    if len(names) == len(buses):
        names = tuple(buses)
    _check(lines, names, sources)
    unknown = BusFacts()
    bus_table = _bus_table(names, [buses.get(name, unknown) for name in names])
    source_buses = tuple(dict.fromkeys(bus_table.index[source] for source in sources))
    line_table = _line_table(lines, bus_table, geographic)
    feeder = Feeder(bus_table, line_table, source_buses, geographic, circuit)

    warnings: list[str] = []
    if feeder.in_service.sum() > len(feeder.supply.order) - len(source_buses):
        # networkx is slow to load, and only a feeder with loops needs it.
        from gridmend.network.loops import open_loops

        feeder, warnings = open_loops(feeder, names_lines)
    feeder = feeder.with_open(feeder.lines.normally_open)
    return feeder, warnings + _unconnected_warnings(feeder, names_lines)


def tie_name(one: str, other: str) -> str:
    return f"tie {one}-{other}"


@lru_cache(maxsize=8)
def with_ties(feeder: Feeder, ties: tuple[tuple[str, str], ...]) -> Feeder:
    """With a normally open line added between each of these pairs of buses."""
    known = feeder.buses
    refuse(
        f"The feeder has no bus {quoted(bus)}."
        for pair in ties
        for bus in pair
        if bus not in known.index
    )
    lines, buses, sources = facts_of(feeder)
    lines += [LineFacts(tie_name(*pair), *pair, normally_open=True) for pair in ties]
    tied, _ = assemble_feeder(lines, buses, sources, feeder.geographic, feeder.kept_circuit)
    return replace(tied, travel_source=feeder.travel_source)


def facts_of(feeder: Feeder) -> tuple[list[LineFacts], dict[str, BusFacts], list[str]]:
    """What `assemble_feeder` would make this feeder from."""
    lines, buses = feeder.lines, feeder.buses

    def known(values: Floats | None) -> list[float | None]:
        if values is None:
            return [None] * len(buses)
        return [value if value == value else None for value in values.tolist()]

    ends = ([buses.names[bus] for bus in end.tolist()] for end in (lines.from_bus, lines.to_bus))
    flags = (flag.tolist() for flag in (lines.switch, lines.normally_open, lines.underground))
    numbers = map(known, (buses.weight, buses.kw, buses.customers, buses.x, buses.y))
    sizes = map(known, (lines.length_km, lines.amps, lines.kv))
    bus_facts = map(
        BusFacts,
        *numbers,
        buses.labels,
        buses.phases.tolist(),
        buses.is_split.tolist(),
        buses.areas,
        buses.aliases,
        buses.classes,
    )
    return (
        list(
            map(
                LineFacts,
                lines.names,
                *ends,
                *flags,
                *sizes,
                lines.phases.tolist(),
                lines.aliases,
                lines.paths,
            )
        ),
        dict(zip(buses.names, bus_facts, strict=True)),
        [buses.names[source] for source in feeder.sources],
    )


def _check(lines: Sequence[LineFacts], buses: Sequence[str], sources: Sequence[str]) -> None:
    if not lines:
        raise InputError("The feeder has no lines.")
    check_line_count(len(lines))
    if not sources:
        raise InputError(
            "The feeder has no source: every bus is the 'to' end of some line. "
            "Name the source with --source or in a bus table."
        )
    uses = Counter(line.name for line in lines)
    refuse(
        [f"The line name {quoted(name)} is used {n} times." for name, n in uses.items() if n > 1]
        + [
            f"Line {quoted(line.name)} starts and ends at bus {quoted(line.to_bus)}."
            for line in lines
            if line.from_bus == line.to_bus
        ]
        + [
            f"The source {quoted(name)} is not a bus of this feeder.{hint}"
            for name, hint in unknown_names(sources, buses)
        ]
    )


def _bus_table(names: tuple[str, ...], facts: list[BusFacts]) -> Buses:
    def column(name: str) -> Floats:
        return np.array([getattr(bus, name) for bus in facts], dtype=np.float64)

    def load(name: str) -> Floats | None:
        values = column(name)
        return None if np.isnan(values).all() else np.nan_to_num(values)

    x, y = column("x"), column("y")
    unplaced = np.isnan(x) | np.isnan(y)
    x[unplaced] = y[unplaced] = np.nan
    labels = tuple(bus.label for bus in facts)
    phases = np.array([bus.phases for bus in facts], dtype=np.int64)
    loads = (load("weight"), load("kw"), load("customers"))
    is_split, areas = np.array([bus.is_split for bus in facts]), tuple(bus.area for bus in facts)
    return Buses(
        names,
        labels,
        *loads,
        x,
        y,
        phases,
        is_split,
        areas,
        tuple(bus.aliases for bus in facts),
        tuple(bus.customer_class for bus in facts),
    )


def _line_table(lines: Sequence[LineFacts], buses: Buses, geographic: bool) -> Lines:
    from_bus = np.array([buses.index[line.from_bus] for line in lines])
    to_bus = np.array([buses.index[line.to_bus] for line in lines])
    length_km = np.array([line.length_km for line in lines], dtype=np.float64)
    if geographic:
        span = great_circle_km(
            buses.x[from_bus], buses.y[from_bus], buses.x[to_bus], buses.y[to_bus]
        )
        length_km = np.where(np.isnan(length_km), span, length_km)
    return Lines(
        names=tuple(line.name for line in lines),
        from_bus=from_bus,
        to_bus=to_bus,
        switch=np.array([line.switch or line.normally_open for line in lines]),
        normally_open=np.array([line.normally_open for line in lines]),
        underground=np.array([line.underground for line in lines]),
        length_km=length_km,
        amps=np.array([line.amps or None for line in lines], dtype=np.float64),
        kv=np.array([line.kv or None for line in lines], dtype=np.float64),
        phases=np.array([line.phases for line in lines], dtype=np.int64),
        aliases=tuple(line.aliases for line in lines),
        paths=tuple(line.path for line in lines),
    )


def _unconnected_warnings(feeder: Feeder, names_lines: bool) -> list[str]:
    stranded = np.flatnonzero(~feeder.supply.connected)
    if not len(stranded):
        return []
    buses = feeder.buses
    loads = [
        f"{values[stranded].sum():,.6g} {unit}"
        for values, unit in (
            (buses.kw, "kW"),
            (buses.customers, "customers"),
            (buses.weight, "weight"),
        )
        if values is not None
    ]
    load = f" ({', '.join(loads)})" if loads else ""
    names = [buses.names[bus] for bus in stranded]
    if names_lines:
        is_cut_off = ~feeder.lines.normally_open & ~feeder.in_service
        on_lines = {*feeder.lines.from_bus[is_cut_off], *feeder.lines.to_bus[is_cut_off]}
        names = [quoted(feeder.title_of(line)) for line in np.flatnonzero(is_cut_off).tolist()]
        names += [buses.names[bus] for bus in stranded if bus not in on_lines]
    return [
        f"Left out of harm: {counted(len(stranded), 'bus', 'buses')}{load} with no path to a "
        f"source: {listed(names, most=20)}."
    ]
