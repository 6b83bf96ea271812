"""The optimal order for one crew, and the rho-factors (Algorithm 2 of the thesis)."""

from dataclasses import dataclass
from heapq import heappop, heappush

import numpy as np

from gridmend.arrays import Floats, Ints
from gridmend.network.feeder import NONE
from gridmend.network.repair_tree import RepairTree


@dataclass(frozen=True, eq=False)
class OneCrewOptimum:
    zones: Ints
    """The zones in the order of their repair."""
    rho: Floats
    """Per zone: the most weight per hour of any subtree that starts with it."""
    harm: float


def one_crew_optimum(tree: RepairTree) -> OneCrewOptimum:
    return sequence_zones(tree.parent, tree.weight, tree.zone_hours)


def sequence_zones(parent: Ints, weight: Floats, hours: Floats) -> OneCrewOptimum:
    """Append the group with the most weight per hour to its parent's group, until one is left."""
    count = root = len(parent)
    above = np.where(parent == NONE, root, parent).tolist()
    group_weight, group_hours = weight.tolist(), hours.tolist()
    leader, last = list(range(count + 1)), list(range(count + 1))
    following, rho = [NONE] * (count + 1), [0.0] * count

    # Untouched zones wait in a sorted list, so the heap holds only groups that have grown. A merge
    # never lowers a group's ratio, so an outdated entry comes up only after its group is gone.
    keys = -weight / hours
    by_ratio = np.argsort(keys, kind="stable")[::-1]
    waiting = list(zip(keys[by_ratio].tolist(), by_ratio.tolist(), strict=True))
    grown: list[tuple[float, int]] = []
    while waiting or grown:
        from_heap = grown and (not waiting or grown[0] < waiting[-1])
        key, zone = heappop(grown) if from_heap else waiting.pop()
        if leader[zone] != zone:
            continue
        rho[zone] = 0.0 - key
        group = above[zone]
        while leader[group] != group:
            leader[group] = leader[leader[group]]
            group = leader[group]
        leader[zone] = group
        following[last[group]] = zone
        last[group] = last[zone]
        if group != root:
            group_weight[group] += group_weight[zone]
            group_hours[group] += group_hours[zone]
            heappush(grown, (-group_weight[group] / group_hours[group], group))

    order, zone = [], following[root]
    while zone != NONE:
        order.append(zone)
        zone = following[zone]
    zones = np.array(order, dtype=np.int64)
    harm = float((weight[zones] * np.cumsum(hours[zones])).sum())
    return OneCrewOptimum(zones, np.array(rho), harm)
