"""The thesis's picture of a storm: a tree of zones, each with hours of repair (2.3 and 3.1)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gridmend.basics.arrays import Floats, Ints, sums_by
from gridmend.network.feeder import NONE
from gridmend.network.zones import Configuration, Zones


@dataclass(frozen=True, eq=False, repr=False)
class RepairTree:
    """Every zone has a repair, and follows its parent. Repairs are grouped by zone, longest first."""

    source: Ints
    """Per repair: the job or the line that it stands for, in what the tree was made from."""
    hours: Floats
    zone: Ints
    parent: Ints
    """Per zone: the zone that must be energized first, or NONE."""
    weight: Floats

    @classmethod
    def of(cls, zones: Zones, zone: Ints, hours: Floats, source: Ints) -> "RepairTree":
        """A zone with none of these repairs gives its weight to the nearest above that has one."""
        parent, weight = zones.parent, zones.weight
        is_kept = np.bincount(zone, minlength=len(parent)) > 0
        if not is_kept.all():
            merged = np.append(np.cumsum(is_kept) - 1, NONE)
            for empty in np.flatnonzero(~is_kept).tolist():
                merged[empty] = merged[parent[empty]]
            weight = sums_by(merged[:-1], weight, int(is_kept.sum()))
            zone, parent = merged[zone], merged[parent[is_kept]]
        grouped = np.lexsort((-hours, zone))
        return cls(source[grouped], hours[grouped], zone[grouped], parent, weight)

    @classmethod
    def of_lines(cls, network: Configuration, hours: Floats, weights: Floats) -> "RepairTree":
        """With one repair for each line whose hours are above 0."""
        lines = np.flatnonzero(hours > 0)
        zoning = network.zoning(lines, weights)
        return cls.of(zoning.zones, zoning.of_line, hours[lines], lines)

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
        return sums_by(self.zone, per_repair, len(self.parent))

    def as_chains(self) -> tuple[Ints, Floats]:
        """The same problem with a parent and a weight for each repair: each zone becomes a chain."""
        ends = self.first_repair[1:] - 1
        parent, weight = np.arange(len(self)) - 1, np.zeros(len(self))
        parent[self.first_repair[:-1]] = np.where(self.parent == NONE, NONE, ends[self.parent])
        weight[ends] = self.weight
        return parent, weight

    def repairs_of(self, zones: Ints) -> Ints:
        """The order of repairs that takes all the zones whole, in the given order."""
        rank = np.empty(len(zones), dtype=np.int64)
        rank[zones] = np.arange(len(zones))
        return np.argsort(rank[self.zone], kind="stable")
