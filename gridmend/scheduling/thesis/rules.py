"""Lists that take no search: conversion, the rules of practice (section 2.7), and the user's own."""

from heapq import heapify, heappop, heappush

import numpy as np

from gridmend.basics.arrays import Floats
from gridmend.network.feeder import NONE
from gridmend.network.repair_tree import RepairTree
from gridmend.scheduling.relaxation import Proposal, Relaxation


def conversion(relaxation: Relaxation) -> Proposal:
    """The optimal one-crew order, used as the list for m crews (Algorithms 3 and 7)."""
    return Proposal(relaxation.tree.repairs_of(relaxation.one_crew.zones))


def most_weight(relaxation: Relaxation) -> Proposal:
    return by_score(relaxation.tree, relaxation.tree.weight)


def weight_per_hour(relaxation: Relaxation) -> Proposal:
    return by_score(relaxation.tree, relaxation.tree.weight / relaxation.tree.zone_hours)


def most_downstream(relaxation: Relaxation) -> Proposal:
    behind = relaxation.tree.weight.tolist()
    for zone, parent in reversed(list(enumerate(relaxation.tree.parent.tolist()))):
        if parent != NONE:
            behind[parent] += behind[zone]
    return by_score(relaxation.tree, np.array(behind))


def own(relaxation: Relaxation) -> Proposal:
    """The user's repairs first, and any others as conversion has them."""
    repair_of = {job: repair for repair, job in enumerate(relaxation.tree.source.tolist())}
    wanted = [repair_of[job] for job in relaxation.own_order if job in repair_of]
    first, rest = np.array(wanted, dtype=np.int64), conversion(relaxation).order
    return Proposal(np.concatenate([first, rest[~np.isin(rest, first)]]))


def by_score(tree: RepairTree, score: Floats) -> Proposal:
    """Always start the zone with the highest score among those whose parent has been started."""
    below: list[list[tuple[float, int]]] = [[] for _ in range(len(score) + 1)]
    for zone, (parent, value) in enumerate(zip(tree.parent.tolist(), score.tolist(), strict=True)):
        below[parent].append((-value, zone))
    candidates, zones = below[NONE], []
    heapify(candidates)
    while candidates:
        zones.append(zone := heappop(candidates)[1])
        for child in below[zone]:
            heappush(candidates, child)
    return Proposal(tree.repairs_of(np.array(zones, dtype=np.int64)))


OF_PRACTICE = (most_weight, weight_per_hour, most_downstream)
