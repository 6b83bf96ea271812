"""Reduces damage, weights and switches to a tree of zones that hold repairs."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gridmend.arrays import Flags, Floats, Ints
from gridmend.network.feeder import NONE, Feeder


@dataclass(frozen=True, eq=False, repr=False)
class RepairTree:
    """The whole scheduling problem but for the crews.

    Only zones with damage appear, each after its parent. An intact zone comes back with the
    nearest damaged zone above it, which therefore carries its weight. Repairs are grouped by
    zone, longest first.
    """

    line: Ints
    """Per repair: its line in the feeder."""
    hours: Floats
    zone: Ints
    parent: Ints
    """Per zone: the zone that must be energized first, or NONE."""
    weight: Floats
    bus_zone: Ints
    """Per bus: the zone that it waits for, or NONE."""

    def __len__(self) -> int:
        return len(self.hours)

    @cached_property
    def first_repair(self) -> Ints:
        """Zone z holds the repairs from first_repair[z] up to first_repair[z + 1]."""
        return np.searchsorted(self.zone, np.arange(len(self.parent) + 1))

    @cached_property
    def zone_hours(self) -> Floats:
        return self.sum_by_zone(self.hours)

    def sum_by_zone(self, per_repair: Floats) -> Floats:
        return np.bincount(self.zone, per_repair, len(self.parent)).astype(np.float64)

    def as_chains(self) -> tuple[Ints, Floats]:
        """The same problem with a parent and a weight for each repair: each zone becomes a chain."""
        ends, parent, weight = (
            self.first_repair[1:] - 1,
            np.arange(len(self)) - 1,
            np.zeros(len(self)),
        )
        parent[self.first_repair[:-1]] = np.where(self.parent == NONE, NONE, ends[self.parent])
        weight[ends] = self.weight
        return parent, weight

    def repairs_on(self, lines: Iterable[int]) -> list[int]:
        """The repairs of those of these lines that are damaged."""
        repair_on = dict(zip(self.line.tolist(), range(len(self)), strict=True))
        return [repair_on[line] for line in lines if line in repair_on]

    def repairs_of(self, zones: Ints) -> Ints:
        """The order of repairs that takes all the zones whole, in the given order."""
        rank = np.empty(len(zones), dtype=np.int64)
        rank[zones] = np.arange(len(zones))
        return np.argsort(rank[self.zone], kind="stable")


def zone_heads(feeder: Feeder, switched: Flags) -> Ints:
    """For each bus, the bus just below its zone's switch. NONE for a source or unconnected bus."""
    heads = np.zeros(len(feeder.buses), dtype=np.bool_)
    heads[feeder.lines.to_bus[(switched & feeder.in_service) | feeder.has_breaker]] = True
    return feeder.supply.nearest_marked(heads)


def build_repair_tree(
    feeder: Feeder, repair_hours: Floats, weights: Floats, heads_by_bus: Ints
) -> RepairTree:
    """`repair_hours` has an entry per line. `heads_by_bus` is what `zone_heads` gives."""
    supplying = np.flatnonzero((repair_hours > 0) & feeder.in_service)
    head_of_repair = heads_by_bus[feeder.lines.to_bus[supplying]]
    is_head = np.zeros(len(feeder.buses), dtype=np.bool_)
    is_head[head_of_repair] = True
    heads = feeder.supply_order[is_head[feeder.supply_order]]

    # The spare last entry lets NONE look itself up.
    zone_at_head = np.full(len(feeder.buses) + 1, NONE)
    zone_at_head[heads] = np.arange(len(heads))
    bus_zone = zone_at_head[feeder.supply.nearest_marked(is_head)]
    dark = bus_zone != NONE

    # A damaged tie or unconnected line restores nobody: it is a zone of its own with no weight.
    spare = np.flatnonzero((repair_hours > 0) & ~feeder.in_service)
    line = np.concatenate([supplying, spare])
    zone = np.concatenate([zone_at_head[head_of_repair], len(heads) + np.arange(len(spare))])
    parent = np.concatenate([bus_zone[feeder.supply.parent[heads]], np.full(len(spare), NONE)])
    grouped = np.lexsort((-repair_hours[line], zone))
    return RepairTree(
        line=line[grouped],
        hours=repair_hours[line[grouped]],
        zone=zone[grouped],
        parent=parent,
        weight=np.bincount(bus_zone[dark], weights[dark], len(parent)).astype(np.float64),
        bus_zone=bus_zone,
    )
