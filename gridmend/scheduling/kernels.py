"""The inner loops of the two annealing searches, compiled.

Each step makes a move from its row of `draws`, and keeps it if it adds less harm than its
allowance. The moves' first places sweep along the order, so that the jobs before need not be
dispatched again. Harm here only steers. The evaluator judges whatever comes back.
"""

from math import inf

import numpy as np

from gridmend.arrays import Floats, Ints
from gridmend.compiling import Kernel, compilable
from gridmend.network.feeder import NONE
from gridmend.network.zones import Zones
from gridmend.work.crew_queue import Queue, new_queue
from gridmend.work.dispatch import Workspace, dispatch, energize, harm_of, reset
from gridmend.work.fleet import Fleet
from gridmend.work.jobs import Jobs


@compilable
def _pass(
    order: Ints,
    low: int,
    assigned: Ints,
    jobs: Jobs,
    fleet: Fleet,
    space: Workspace,
    queue: Queue,
    ahead: Fleet,
) -> None:
    """Brings `ahead`, the crews who have done the jobs before place `low`, on from the last place."""
    if low == 0:
        reset(ahead, fleet)
    else:
        dispatch(order[low - 1 : low], assigned, jobs, ahead, space.times, queue)


@compilable
def _harm(
    rest: Ints,
    assigned: Ints,
    zones: Zones,
    jobs: Jobs,
    ahead: Fleet,
    space: Workspace,
    queue: Queue,
) -> float:
    reset(space.crews, ahead)
    dispatch(rest, assigned, jobs, space.crews, space.times, queue)
    energize(zones, jobs.zone, space.times.finish, space.energized)
    return harm_of(zones, space.energized)


@compilable
def _copy(source: Ints, target: Ints, first: int, end: int) -> None:
    # Assigning a slice would take Numba seconds longer to compile.
    for place in range(first, end):
        target[place] = source[place]


@compilable
def _rotate(source: Ints, target: Ints, low: int, high: int, shift: int) -> None:
    """Moves the first `shift` of the places from `low` to `high` behind the others."""
    span = high - low + 1
    for place in range(span):
        origin = place + shift
        target[low + place] = source[low + (origin if origin < span else origin - span)]


@Kernel
def anneal_list(
    best: Ints,
    movable: int,
    zones: Zones,
    jobs: Jobs,
    fleet: Fleet,
    ahead: Fleet,
    space: Workspace,
    draws: Floats,
    allowances: Floats,
) -> None:
    """Improves the list `best` by swaps and by moves of short runs, among its first places."""
    order, tried, anyone = best.copy(), best.copy(), np.full(len(best), NONE)
    queue, present, least = new_queue(fleet.free), inf, inf
    for step in range(len(allowances)):
        low = step % (movable - 1)
        _pass(order, low, anyone, jobs, fleet, space, queue, ahead)
        high = low + 1 + int(draws[step, 0] ** 2 * (movable - 1 - low))
        kind = draws[step, 1]
        if step == 0:
            pass  # It measures the list as it came.
        elif kind < 0.4:
            tried[low], tried[high] = order[high], order[low]
        else:
            run = min(high - low, 1 + int(4 * draws[step, 2] ** 3))
            _rotate(order, tried, low, high, run if kind < 0.7 else high - low + 1 - run)

        harm = _harm(tried[low:], anyone, zones, jobs, ahead, space, queue)
        if harm <= present + allowances[step]:
            present = harm
            _copy(tried, order, low, high + 1)
        else:
            _copy(order, tried, low, high + 1)
        if present < least:
            least = present
            _copy(order, best, 0, movable)


@Kernel
def anneal_routes(
    order: Ints,
    crew: Ints,
    best_order: Ints,
    best_crew: Ints,
    zones: Zones,
    jobs: Jobs,
    fleet: Fleet,
    ahead: Fleet,
    space: Workspace,
    draws: Floats,
    allowances: Floats,
) -> None:
    """Anneals an order and each job's crew in place. The best that it passes is kept apart."""
    count, crews = len(order), len(fleet.free)
    tried, taker = order.copy(), crew.copy()
    queue, present, least = new_queue(fleet.free), inf, inf
    for step in range(len(allowances)):
        low = step % count
        _pass(order, low, crew, jobs, fleet, space, queue, ahead)
        high = min(count - 1, low + int(draws[step, 0] ** 2 * (3 * crews + 8)))
        one, other, end = order[low], order[high], high + 1
        kind = draws[step, 1]
        if step == 0:
            pass  # It measures the routes as they came.
        elif kind < 0.55:
            if kind >= 0.4:
                # Two crews trade the rest of their routes.
                end = count
                for job in order[low:]:
                    if crew[job] == crew[one] or crew[job] == crew[other]:
                        taker[job] = crew[one] + crew[other] - crew[job]
            if kind < 0.47:
                # Two jobs trade places.
                tried[low], tried[high] = other, one
                taker[one], taker[other] = taker[other], taker[one]
        else:
            # One job moves later or earlier, and mostly to another crew.
            is_later = draws[step, 3] < 0.5
            _rotate(order, tried, low, high, 1 if is_later else high - low)
            if kind < 0.85:
                taker[one if is_later else other] = int(draws[step, 2] * crews)

        harm = _harm(tried[low:], taker, zones, jobs, ahead, space, queue)
        if harm <= present + allowances[step]:
            present = harm
            _copy(tried, order, low, end)
            _copy(space.times.crew, taker, 0, count)  # A released crew passes its jobs on.
            _copy(taker, crew, 0, count)
        else:
            _copy(order, tried, low, end)
            for job in order[low:end]:
                taker[job] = crew[job]
        if present < least:
            least = present
            _copy(order, best_order, 0, count)
            _copy(crew, best_crew, 0, count)
