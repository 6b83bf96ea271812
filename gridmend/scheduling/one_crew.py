"""The optimal order for one crew, and the rho-factors (Algorithm 2 of the thesis)."""

from dataclasses import dataclass

import numpy as np

from gridmend.arrays import Flags, Floats, Ints
from gridmend.network.feeder import NONE
from gridmend.network.repair_tree import RepairTree


@dataclass(frozen=True, eq=False)
class OneCrewOptimum:
    zones: Ints
    """The zones in the order of their repair."""
    rho: Floats
    """Per zone: the most weight per hour of any subtree that starts with it."""
    harm: float
    starts_block: Flags
    """Per zone: whether its group was never merged into one above it."""


def one_crew_optimum(tree: RepairTree) -> OneCrewOptimum:
    return sequence_zones(tree.parent, tree.weight, tree.zone_hours)


def sequence_zones(parent: Ints, weight: Floats, hours: Floats) -> OneCrewOptimum:
    """A zone's group takes in the groups below it for as long as that raises its weight per hour.

    These are the merges of Algorithm 2, made from the leaves up, which keeps the work local in
    memory. The groups below each zone wait in a pairing heap, so the whole takes O(n log n).
    """
    count = len(parent)
    above, group_weight, group_hours = parent.tolist(), weight.tolist(), hours.tolist()
    rho, last, absorbed = [0.0] * count, list(range(count)), [False] * count
    following, heap_below, first_child, sibling = ([NONE] * count for _ in range(4))

    def meld(one: int, other: int) -> int:
        if other == NONE:
            return one
        if rho[other] > rho[one]:
            one, other = other, one
        sibling[other], first_child[one] = first_child[one], other
        return one

    def without_top(top: int) -> int:
        pairs, one = [], first_child[top]
        while one != NONE:
            other = sibling[one]
            rest = NONE if other == NONE else sibling[other]
            pairs.append(meld(one, other))
            one = rest
        heap = NONE
        for pair in reversed(pairs):
            heap = meld(pair, heap)
        return heap

    for zone in range(count - 1, -1, -1):
        top, ratio = heap_below[zone], group_weight[zone] / group_hours[zone]
        while top != NONE and rho[top] >= ratio:
            group_weight[zone] += group_weight[top]
            group_hours[zone] += group_hours[top]
            ratio = group_weight[zone] / group_hours[zone]
            following[last[zone]], last[zone], absorbed[top] = top, last[top], True
            top = without_top(top)
        rho[zone], first_child[zone] = ratio, top
        if top != NONE:
            sibling[top] = NONE
        if above[zone] != NONE:
            heap_below[above[zone]] = meld(zone, heap_below[above[zone]])

    factors, leaders = np.array(rho), np.flatnonzero(np.logical_not(absorbed))
    order = []
    for zone in leaders[np.argsort(-factors[leaders], kind="stable")].tolist():
        while zone != NONE:
            order.append(zone)
            zone = following[zone]
    zones = np.array(order, dtype=np.int64)
    harm = float((weight[zones] * np.cumsum(hours[zones])).sum())
    return OneCrewOptimum(zones, factors, harm, np.logical_not(absorbed))
