"""Lists that take no search: conversion, the rules of practice, and the user's own."""

from heapq import heapify, heappop, heappush

import numpy as np

from gridmend.arrays import Floats
from gridmend.network.feeder import NONE
from gridmend.network.repair_tree import RepairTree
from gridmend.scheduling.problem import Problem, Proposal


def conversion(problem: Problem) -> Proposal:
    """The optimal one-crew order, used as the list for m crews (Algorithms 3 and 7)."""
    return Proposal(problem.tree.repairs_of(problem.one_crew.zones))


def most_weight(problem: Problem) -> Proposal:
    return dispatch(problem.tree, problem.tree.weight)


def weight_per_hour(problem: Problem) -> Proposal:
    return dispatch(problem.tree, problem.tree.weight / problem.tree.zone_hours)


def most_downstream(problem: Problem) -> Proposal:
    behind = problem.tree.weight.tolist()
    for zone, parent in reversed(list(enumerate(problem.tree.parent.tolist()))):
        if parent != NONE:
            behind[parent] += behind[zone]
    return dispatch(problem.tree, np.array(behind))


def own(problem: Problem) -> Proposal:
    """The user's repairs first, and any others as conversion has them."""
    first, rest = np.array(problem.own_order, dtype=np.int64), conversion(problem).order
    return Proposal(np.concatenate([first, rest[~np.isin(rest, first)]]))


def dispatch(tree: RepairTree, score: Floats) -> Proposal:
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
