"""The one evaluator: an order of repairs in, crew times and harm out."""

from array import array
from dataclasses import dataclass
from heapq import heapreplace

import numpy as np

from gridmend.arrays import Floats, Ints
from gridmend.network.feeder import NONE
from gridmend.network.repair_tree import RepairTree


@dataclass(frozen=True, eq=False)
class Schedule:
    order: Ints
    crew: Ints
    """Per repair, counted from 0."""
    start: Floats
    finish: Floats
    energized: Floats
    """Per zone."""
    harm: float


def evaluate(tree: RepairTree, order: Ints, crews: int) -> Schedule:
    """Whenever a crew is free, it takes the next repair of the order."""
    free = [(0.0, crew) for crew in range(min(crews, len(tree)))]
    starts, takers = array("d"), array("q")
    for hours in tree.hours[order].data:
        now, taker = free[0]
        heapreplace(free, (now + hours, taker))
        starts.append(now)
        takers.append(taker)
    start, crew = np.empty(len(tree)), np.empty(len(tree), dtype=np.int64)
    start[order], crew[order] = starts, takers
    finish = start + tree.hours
    energized = energization_hours(tree, finish)
    return Schedule(order, crew, start, finish, energized, harm_of(tree, energized))


def energization_hours(tree: RepairTree, finish: Floats) -> Floats:
    """A zone is energized once its own repairs are done and its parent is energized."""
    hours = np.maximum.reduceat(finish, tree.first_repair[:-1]).tolist()
    for zone, parent in enumerate(tree.parent.tolist()):
        if parent != NONE and hours[parent] > hours[zone]:
            hours[zone] = hours[parent]
    return np.array(hours, dtype=np.float64)


def harm_of(tree: RepairTree, energized: Floats) -> float:
    return float((tree.weight * energized).sum())
