"""A network's named areas and its feeders, as sets of buses."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

import numpy as np

from gridmend.basics.arrays import Ints
from gridmend.network.feeder import NONE, Feeder

NO_AREA = "No area given"


@dataclass(frozen=True, eq=False)
class Area:
    name: str
    by: Literal["area", "feeder"]
    buses: Ints


@lru_cache(maxsize=4)
def areas_of(feeder: Feeder) -> list[Area]:
    """The named areas, and then the feeders if there are several. A feeder is all that one breaker feeds."""
    return _named_areas(feeder) + _feeders(feeder)


def _named_areas(feeder: Feeder) -> list[Area]:
    supply, buses = feeder.supply, feeder.buses
    if not any(buses.areas):
        return []
    # A bus with no area of its own is in that of the nearest bus above it that has one.
    above = supply.nearest_marked(np.array([*map(bool, buses.areas)]))
    spelling = {area.casefold(): area for area in sorted(set(buses.areas), reverse=True)}
    alike = [spelling[area.casefold()] for area in buses.areas]
    names, number = np.unique([*alike, NO_AREA], return_inverse=True)
    connected = np.flatnonzero(supply.connected)
    return [
        Area(str(names[key]), "area", own)
        for key, own in _grouped(connected, number[above[connected]])
        if (supply.parent[own] != NONE).any() or names[key] != NO_AREA
    ]


def _feeders(feeder: Feeder) -> list[Area]:
    supply, buses = feeder.supply, feeder.buses
    is_head = np.isin(supply.parent, feeder.sources)
    if is_head.sum() <= 1:
        return []
    leaving = np.bincount(supply.parent[is_head], minlength=len(buses))
    fed, found = np.flatnonzero(supply.parent != NONE), []
    for head, own in _grouped(fed, supply.nearest_marked(is_head)[fed]):
        source = supply.parent[head]
        name = buses.labels[source] or buses.names[source]
        if leaving[source] > 1:
            name += f", by line {feeder.lines.names[supply.feed_line[head]]}"
        found.append(Area(name, "feeder", own))
    return found


def _grouped(members: Ints, keys: Ints) -> list[tuple[int, Ints]]:
    by_key = np.argsort(keys, kind="stable")
    distinct, first = np.unique(keys[by_key], return_index=True)
    return [*zip(distinct.tolist(), np.split(members[by_key], first[1:]), strict=True)]
