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


def energization_in_runs(tree: RepairTree, orders: Ints, hours: Floats, crews: int) -> Floats:
    """What `evaluate` finds for each zone, for many lists and many runs at once.

    `orders` is lists by places and `hours` is repairs by runs. The result is zones by lists by runs.
    """
    lists, runs = np.arange(len(orders)), hours.shape[1]
    energized = np.zeros((len(tree.parent), len(orders), runs))
    # The crews' free times stay sorted. The spare last row lets one shift do for every crew.
    free = np.zeros((min(crews, len(tree)) + 1, len(orders), runs))
    free[-1], later = np.inf, np.empty_like(free[:-1])
    for repairs in orders.T:
        finish, zones = free[0] + hours[repairs], tree.zone[repairs]
        np.maximum(free[:-1], finish, out=later)
        np.minimum(free[1:], later, out=later)
        free[:-1] = later
        energized[zones, lists] = np.maximum(energized[zones, lists], finish)
    for zone, parent in enumerate(tree.parent.tolist()):
        if parent != NONE:
            np.maximum(energized[zone], energized[parent], out=energized[zone])
    return energized


def harm_by_repair(tree: RepairTree, schedule: Schedule) -> Floats:
    """Shares that sum to the harm: each repair's hours times the weight that it holds up."""
    energized, finish = schedule.energized.tolist(), schedule.finish
    last_of_zone = np.lexsort((finish, tree.zone))[tree.first_repair[1:] - 1].tolist()
    for zone, parent in enumerate(tree.parent.tolist()):
        if parent != NONE and energized[parent] == energized[zone]:
            last_of_zone[zone] = last_of_zone[parent]
    waiting = np.bincount(np.array(last_of_zone, dtype=np.int64), tree.weight, len(tree)).tolist()
    behind, crews = dict.fromkeys(schedule.crew.tolist(), 0.0), schedule.crew.tolist()
    for repair in schedule.order[::-1].tolist():
        waiting[repair] = behind[crews[repair]] = behind[crews[repair]] + waiting[repair]
    return tree.hours * waiting
