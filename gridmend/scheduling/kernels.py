"""The inner loop of the annealing of lists, compiled.

Each step makes a move from its row of `draws`, and keeps it if it adds less harm than its
allowance. The moves' first places sweep along the order, so that the jobs before need not be
dispatched again. Harm here only steers. The evaluator judges whatever comes back.
"""

from math import inf

import numpy as np

from gridmend.basics.arrays import Floats, Ints
from gridmend.network.feeder import NONE
from gridmend.network.zones import Zones
from gridmend.runtime.compiling import Kernel, compilable
from gridmend.work.crew_queue import Queue, new_queue
from gridmend.work.dispatch import Workspace, dispatch_line_work, energize, harm_of, reset
from gridmend.work.fleet import Fleet
from gridmend.work.jobs import Jobs


@compilable
def _pass(
    order: Ints, low: int, assigned: Ints, jobs: Jobs, fleet: Fleet, ahead: Workspace, queue: Queue
) -> None:
    """Brings `ahead`, the crews who have done the jobs before place `low`, on from the last place."""
    if low == 0:
        reset(ahead.crews, fleet)
    else:
        dispatch_line_work(order[low - 1 : low], assigned, jobs, ahead, queue)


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
    dispatch_line_work(rest, assigned, jobs, space, queue)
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
    ahead: Workspace,
    space: Workspace,
    draws: Floats,
    allowances: Floats,
) -> None:
    """Improves the list `best` by swaps and by moves of short runs, among its first places.

    `ahead` has crews of its own, and shares its times with `space`.
    """
    order, tried, anyone = best.copy(), best.copy(), np.full(len(best), NONE)
    queue, present, least = new_queue(fleet.free), inf, inf
    for step in range(len(allowances)):
        low = step % (movable - 1)
        _pass(order, low, anyone, jobs, fleet, ahead, queue)
        high = low + 1 + int(draws[step, 0] ** 2 * (movable - 1 - low))
        kind = draws[step, 1]
        if step == 0:
            pass  # It measures the list as it came.
        elif kind < 0.4:
            tried[low], tried[high] = order[high], order[low]
        else:
            run = min(high - low, 1 + int(4 * draws[step, 2] ** 3))
            _rotate(order, tried, low, high, run if kind < 0.7 else high - low + 1 - run)

        harm = _harm(tried[low:], anyone, zones, jobs, ahead.crews, space, queue)
        if harm <= present + allowances[step]:
            present = harm
            _copy(tried, order, low, high + 1)
        else:
            _copy(order, tried, low, high + 1)
        if present < least:
            least = present
            _copy(order, best, 0, movable)
