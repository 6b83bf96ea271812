"""A radial feeder: the facts that do not change from one storm to the next."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np

from gridmend.basics.arrays import Flags, Floats, Ints
from gridmend.network.circuit import Circuit, KeptCircuit
from gridmend.network.kernels import add_upwards, walk_out
from gridmend.network.road_layer import RoadLayer
from gridmend.network.travel_table import TravelTable

TravelSource = TravelTable | RoadLayer
NONE = -1
"""The index that stands for no bus, line or zone."""
FEW_BUSES = 50


class _Columns:
    """Locks a table's arrays, since studies share them."""

    names: tuple[str, ...]

    def __post_init__(self) -> None:
        for column in fields(self):  # type: ignore[arg-type]
            if isinstance(values := getattr(self, column.name), np.ndarray):
                values.setflags(write=False)

    def __len__(self) -> int:
        return len(self.names)

    @cached_property
    def index(self) -> dict[str, int]:
        return {name: position for position, name in enumerate(self.names)}


@dataclass(frozen=True, eq=False, repr=False)
class Buses(_Columns):
    """One entry per bus. A load column is None, and a coordinate NaN, where it is unknown."""

    names: tuple[str, ...]
    labels: tuple[str, ...]
    weight: Floats | None
    kw: Floats | None
    customers: Floats | None
    x: Floats
    y: Floats
    phases: Ints
    """Those that its load is on, as `phases.py` has them."""
    is_split: Flags
    """Whether it lies on separate paths of phases that are taken in series. No tie may feed it."""
    areas: tuple[str, ...]
    """The town or division that it is reported under, or nothing."""
    aliases: tuple[tuple[str, ...], ...]
    """The names of what the source had here, and a reader folded into this bus."""
    classes: tuple[str, ...]
    """The class of its customers as the source has it, or nothing."""


@dataclass(frozen=True, eq=False, repr=False)
class Lines(_Columns):
    """One entry per line. A closed line that has supply points away from its source."""

    names: tuple[str, ...]
    from_bus: Ints
    to_bus: Ints
    switch: Flags
    normally_open: Flags
    underground: Flags
    length_km: Floats
    amps: Floats
    """The emergency rating. It and the rest are NaN or UNKNOWN where the source has none."""
    kv: Floats
    """Between phases. For a transformer, on the side that `amps` is for."""
    phases: Ints
    aliases: tuple[tuple[str, ...], ...]
    """The names of what the source had here, and a reader merged into this line."""
    paths: tuple[tuple[float, ...], ...]
    """The x and y of each point along it, from either end. Empty for a straight line."""


@dataclass(frozen=True, eq=False, repr=False)
class Supply:
    """How power reaches each bus over the closed lines."""

    buses_in_order: Ints
    """The buses that have a path to a source, depth first, so each follows its parent."""
    parent: Ints
    feed_line: Ints
    connected: Flags

    def totals_below(self, values: Floats) -> Floats:
        """For each bus, its own value plus that of every bus it supplies."""
        totals = values.astype(np.float64)
        add_upwards.soonest(self.buses_in_order, self.parent, totals)
        return totals

    @cached_property
    def order(self) -> list[int]:
        return self.buses_in_order.tolist()

    def at_or_below(self, buses: Ints) -> Flags:
        """Return, for each bus, whether it is one of these or is supplied through one."""
        place, after = self._spans
        buses, is_below = buses[self.connected[buses]], np.zeros(len(place) + 1, dtype=np.bool_)
        if len(buses) <= FEW_BUSES:
            for first, end in zip(place[buses].tolist(), after[buses].tolist(), strict=True):
                is_below[first:end] = True
        else:
            opened, closed = (
                np.bincount(one[buses], minlength=len(is_below)) for one in (place, after)
            )
            is_below = np.cumsum(opened - closed) > 0
        return is_below[place]

    @cached_property
    def _spans(self) -> tuple[Ints, Ints]:
        """Per bus: its place in the order, and the place after all that it supplies."""
        place = np.full(len(self.parent), len(self.parent))
        place[self.buses_in_order] = np.arange(len(self.buses_in_order))
        return place, place + self.totals_below(np.ones(len(place))).astype(np.int64)

    def along(self, values: Floats) -> Floats:
        """For each bus, its own value plus that of every bus above it."""
        totals, parent = values.tolist(), self.parent.tolist()
        for bus in self.order:
            if parent[bus] != NONE:
                totals[bus] += totals[parent[bus]]
        return np.array(totals, dtype=np.float64)

    def most_above(self, by_line: Floats) -> Floats:
        """For each bus, the largest value of any line between it and its source, or 0."""
        most, parent = np.append(by_line, 0.0)[self.feed_line].tolist(), self.parent.tolist()
        for bus in self.order:
            if parent[bus] != NONE:
                most[bus] = max(most[bus], most[parent[bus]])
        return np.array(most)

    def cut_above(self, marked: Flags) -> "Supply":
        """With each marked bus the root of a tree of its own."""
        return replace(self, parent=np.where(marked, NONE, self.parent))

    def nearest_marked(self, marked: Flags) -> Ints:
        """For each bus, the closest marked bus at or above it, or NONE."""
        buses = np.arange(len(marked))
        # Pointer doubling keeps a 100,000-bus chain to 17 array passes.
        jump = np.where(marked | (self.parent == NONE), buses, self.parent)
        while ((further := jump[jump]) != jump).any():
            jump = further
        return np.where(marked[jump], jump, NONE)


def trace_supply(
    bus_count: int, sources: Sequence[int], from_bus: Ints, to_bus: Ints, closed: Flags
) -> Supply:
    """Walk out from the sources over closed lines, whichever way they point."""
    lines = np.flatnonzero(closed)
    near = np.concatenate([from_bus[lines], to_bus[lines]])
    # A stable sort of short integers is by radix, and far faster.
    by_bus = np.argsort(near.astype(np.uint16) if bus_count < 2**16 else near, kind="stable")
    first = np.append(0, np.cumsum(np.bincount(near, minlength=bus_count)))
    far, via = np.concatenate([to_bus[lines], from_bus[lines]])[by_bus], np.tile(lines, 2)[by_bus]
    stack, order, parent = np.full(bus_count + 1, len(sources)), *np.full((2, bus_count), -2)
    stack[: len(sources)], parent[[*sources]] = sources[::-1], NONE
    walk_out.soonest(first, far, via, stack, order, parent, feed_line := np.full(bus_count, NONE))
    connected = parent != -2
    return Supply(order[: connected.sum()].copy(), parent.clip(NONE), feed_line, connected)


@dataclass(frozen=True, eq=False, repr=False)
class Feeder:
    """A forest with one source per tree, plus its ties. `assemble_feeder` makes one."""

    buses: Buses
    lines: Lines
    sources: tuple[int, ...]
    geographic: bool
    """Whether x and y are longitude and latitude."""
    kept_circuit: KeptCircuit | None = None
    travel_source: TravelSource | None = None
    """What the crews' drives are timed by. With none they go in straight lines."""

    def __repr__(self) -> str:
        return f"<Feeder of {len(self.buses)} buses and {len(self.lines)} lines>"

    @property
    def circuit(self) -> Circuit | None:
        """For a power flow, where the feeder came from a model that has one."""
        return self.kept_circuit.circuit if self.kept_circuit else None

    def title_of(self, line: int) -> str:
        """For a message. A GIS feature that had no name is known by its number in its layer."""
        known_as = next(iter(self.lines.aliases[line]), "")
        return known_as if known_as.startswith("feature ") else self.lines.names[line]

    def path_of(self, line: int) -> Floats:
        """Its points as rows of x and y, from its `from_bus`. They are NaN where a bus has no place."""
        ends = [self.lines.from_bus[line], self.lines.to_bus[line]]
        straight = np.column_stack([self.buses.x[ends], self.buses.y[ends]])
        if not self.lines.paths[line]:
            return straight
        path = np.reshape(self.lines.paths[line], (-1, 2))
        as_is, turned = (np.abs(path[order] - straight).sum() for order in ([0, -1], [-1, 0]))
        return path[::-1] if turned < as_is else path

    @cached_property
    def supply(self) -> Supply:
        lines = self.lines
        return trace_supply(
            len(self.buses), self.sources, lines.from_bus, lines.to_bus, ~lines.normally_open
        )

    @cached_property
    def supply_order(self) -> Ints:
        return self.supply.buses_in_order

    @cached_property
    def source_of(self) -> Ints:
        """Per bus: the source that normally feeds it, or NONE."""
        return self.supply.nearest_marked(np.isin(np.arange(len(self.buses)), self.sources))

    @cached_property
    def in_service(self) -> Flags:
        """The lines that carry power when nothing is damaged."""
        return ~self.lines.normally_open & self.supply.connected[self.lines.to_bus]

    @cached_property
    def has_breaker(self) -> Flags:
        """The lines out of a source, which can always be switched."""
        return self.in_service & np.isin(self.lines.from_bus, self.sources)

    @cached_property
    def exposed(self) -> Flags:
        """The lines that wind can bring down: overhead, and not a device with no length."""
        return ~self.lines.underground & (self.lines.length_km != 0)

    def with_open(self, is_open: Flags) -> "Feeder":
        """With these lines open and the others closed, each pointing away from its source."""
        lines = self.lines
        supply = trace_supply(len(self.buses), self.sources, lines.from_bus, lines.to_bus, ~is_open)
        backwards = supply.feed_line[lines.from_bus] == np.arange(len(lines))
        turned = replace(
            lines,
            from_bus=np.where(backwards, lines.to_bus, lines.from_bus),
            to_bus=np.where(backwards, lines.from_bus, lines.to_bus),
            normally_open=is_open.copy(),
        )
        feeder = replace(self, lines=turned)
        vars(feeder)["supply"] = supply  # Spares it tracing again.
        return feeder

    def connected_total(self, values: Floats) -> float:
        return float(values[self.supply.connected].sum())

    def behind_lines(self, values: Floats) -> Floats:
        """For each line, the total of a bus value over all that the line supplies."""
        return np.where(self.in_service, self.supply.totals_below(values)[self.lines.to_bus], 0.0)
