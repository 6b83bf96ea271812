"""The optimal order for one crew, and the rho-factors (Algorithm 2 of the thesis).

Without precedence, one crew should work by falling weight per hour. A zone that would go before its
parent follows it at once instead, so the two merge into a group, and groups go by their ratio.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from gridmend.basics.arrays import Flags, Floats, Ints
from gridmend.network.feeder import NONE
from gridmend.network.repair_tree import RepairTree
from gridmend.runtime.compiling import Kernel, compilable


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
    groups = _groups(parent, weight, hours)
    rho = np.asarray(groups.rho)
    following = groups.following
    is_leader = np.asarray(groups.is_leader, dtype=np.bool_)
    leaders, order = np.flatnonzero(is_leader), []
    for zone in leaders[np.argsort(-rho[leaders], kind="stable")].tolist():
        while zone != NONE:
            order.append(zone)
            zone = following[zone]
    zones = np.array(order, dtype=np.int64)
    harm = float((weight[zones] * np.cumsum(hours[zones])).sum())
    return OneCrewOptimum(zones, rho, harm, is_leader)


class Groups(NamedTuple):
    rho: Floats
    following: Ints
    """The next zone of the group."""
    is_leader: Flags


def _groups(parent: Ints, weight: Floats, hours: Floats) -> Groups:
    """Its columns are lists where Python indexes them, as those are several times as fast."""
    count = len(parent)
    groups: Any
    if merge_groups.is_loaded:
        groups = Groups(np.empty(count), np.full(count, NONE), np.ones(count, dtype=np.bool_))
        merge_groups(parent.copy(), weight.copy(), hours.copy(), np.full((4, count), NONE), groups)
        return groups._replace(following=groups.following.tolist())
    groups = Groups._make([[0.0] * count, [NONE] * count, [True] * count])
    links = [[NONE] * count for _ in range(4)]
    merge_groups.plain(parent.tolist(), weight.tolist(), hours.tolist(), links, groups)
    return groups


@Kernel
def merge_groups(parent: Ints, weight: Floats, hours: Floats, links: Ints, groups: Groups) -> None:
    """A zone's group takes in the groups below it for as long as that raises its weight per hour.

    These are the merges of Algorithm 2, made from the leaves up, which keeps the work local in
    memory. The groups below each zone wait in a pairing heap, so the whole takes O(n log n).
    It uses up `weight` and `hours`, and `links` is room for its four rows of pointers.
    """
    count = len(parent)
    rho, following, is_leader = groups
    last, heap_below, first_child, sibling = links[0], links[1], links[2], links[3]
    for zone in range(count - 1, -1, -1):
        top, own_weight, own_hours, end = heap_below[zone], weight[zone], hours[zone], zone
        while top != NONE and rho[top] >= own_weight / own_hours:
            own_weight += weight[top]
            own_hours += hours[top]
            following[end], end, is_leader[top] = top, last[top], False
            top = first_child[top]
            if top != NONE and sibling[top] != NONE:
                top = _meld_all(top, rho, first_child, sibling)
        weight[zone], hours[zone], last[zone] = own_weight, own_hours, end
        rho[zone], first_child[zone] = own_weight / own_hours, top
        if top != NONE:
            sibling[top] = NONE
        above = parent[zone]
        if above != NONE:
            heap = heap_below[above]
            heap_below[above] = (
                zone if heap == NONE else _meld(zone, heap, rho, first_child, sibling)
            )


@compilable
def _meld(one: int, other: int, rho: Floats, first_child: Ints, sibling: Ints) -> int:
    """Joins two heaps, and gives the top."""
    if rho[other] > rho[one]:
        one, other = other, one
    sibling[other], first_child[one] = first_child[one], other
    return one


@compilable
def _meld_all(one: int, rho: Floats, first_child: Ints, sibling: Ints) -> int:
    """Joins a row of siblings: in pairs, which are stacked through `sibling`, and then back."""
    stacked = NONE
    while one != NONE:
        other, rest = sibling[one], NONE
        if other != NONE:
            rest = sibling[other]
            one = _meld(one, other, rho, first_child, sibling)
        sibling[one], stacked, one = stacked, one, rest
    heap, pair = stacked, sibling[stacked]
    while pair != NONE:
        rest = sibling[pair]
        heap, pair = _meld(pair, heap, rho, first_child, sibling), rest
    return heap
