"""The one evaluator: an order of repairs in, crew times and harm out."""

from array import array
from dataclasses import dataclass
from heapq import heapreplace

import numpy as np

from gridmend.arrays import Floats, Ints
from gridmend.network.feeder import NONE
from gridmend.network.repair_tree import RepairTree


@dataclass(frozen=True, eq=False)
class Field:
    """The crews as they really are: where and when each is free, and the work already in hand.

    Places are complex numbers, scaled so that a distance is the hours that it takes to drive.
    """

    free_from: Floats
    """Per crew."""
    released: Floats
    """Per crew: the hour from which it takes no new repair."""
    places: np.ndarray
    sites: np.ndarray
    """Per repair."""
    fixed: dict[int, tuple[int, float, float]]
    """By repair, for those done or under way: the crew, when it set off, and when it started."""
    waited: float = 0.0
    """Harm that no order changes, from ties that were closed only later."""


@dataclass(frozen=True, eq=False)
class Schedule:
    order: Ints
    crew: Ints
    """Per repair, counted from 0."""
    departure: Floats
    start: Floats
    finish: Floats
    energized: Floats
    """Per zone."""
    harm: float


def evaluate(
    tree: RepairTree, order: Ints, crews: int | Field, assigned: Ints | None = None
) -> Schedule:
    """Whenever a crew is free, it takes the next repair of the order.

    In the field, `assigned` may name a crew for each repair instead, or NONE.
    """
    if isinstance(crews, Field):
        crew, departure, start = _dispatch_in_field(tree, order, crews, assigned)
        order, waited = np.lexsort((crew, departure)), crews.waited
    else:
        crew, start = _dispatch(tree, order, crews)
        departure, waited = start, 0.0
    finish = start + tree.hours
    energized = energization_hours(tree, finish)
    return Schedule(
        order, crew, departure, start, finish, energized, harm_of(tree, energized) + waited
    )


def _dispatch(tree: RepairTree, order: Ints, crews: int) -> tuple[Ints, Floats]:
    free = [(0.0, crew) for crew in range(min(crews, len(tree)))]
    starts, takers = array("d"), array("q")
    for hours in tree.hours[order].data:
        now, taker = free[0]
        heapreplace(free, (now + hours, taker))
        starts.append(now)
        takers.append(taker)
    start, crew = np.empty(len(tree)), np.empty(len(tree), dtype=np.int64)
    start[order], crew[order] = starts, takers
    return crew, start


def _dispatch_in_field(
    tree: RepairTree, order: Ints, field: Field, assigned: Ints | None
) -> tuple[Ints, Floats, Floats]:
    free = np.where(field.free_from < field.released, field.free_from, np.inf).tolist()
    places, sites, hours = field.places.tolist(), field.sites.tolist(), tree.hours.tolist()
    wanted = [NONE] * len(tree) if assigned is None else assigned.tolist()
    jobs = dict(field.fixed)
    for repair in order.tolist():
        if repair not in jobs:
            crew = wanted[repair]
            if not 0 <= crew < len(free) or free[crew] == np.inf:
                crew = free.index(min(free))
            start = free[crew] + abs(sites[repair] - places[crew])
            jobs[repair], finish = (crew, free[crew], start), start + hours[repair]
            free[crew], places[crew] = (
                finish if finish < field.released[crew] else np.inf,
                sites[repair],
            )
    crew_of, departure, start_of = (
        np.array([jobs[repair] for repair in range(len(tree))]).reshape(-1, 3).T
    )
    return crew_of.astype(np.int64), departure, start_of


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
