"""Finds the crew that is free first. Of several, it is the one with the lowest number.

Python is fastest with its own heap. Compiled code is twice as fast with a tournament tree, in
which the processor has no branch to guess, so kernels get that instead.
"""

from heapq import heapify, heapreplace
from typing import Any

import numpy as np

from gridmend.basics.arrays import Floats, Ints
from gridmend.runtime.compiling import compiled_as

Queue = Any


def _new_tournament(free: Floats) -> Ints:
    """Entry 1 is the final, entry n has the winner of 2n and 2n + 1, and the leaves are crews."""
    leaves = 1
    while leaves < len(free):
        leaves *= 2
    return np.empty(2 * leaves, dtype=np.int64)


def _play_tournament(winners: Ints, free: Floats) -> int:
    leaves = len(winners) // 2
    for leaf in range(leaves):
        winners[leaves + leaf] = leaf
    for match in range(leaves - 1, 0, -1):
        one, other = winners[2 * match], winners[2 * match + 1]
        winners[match] = other if other < len(free) and free[other] < free[one] else one
    return winners[1]


def _replay_tournament(winners: Ints, free: Floats, crew: int) -> int:
    match, hour = len(winners) // 2 + crew, free[crew]
    while match > 1:
        rival = winners[match ^ 1]
        rival_hour = free[rival] if rival < len(free) else np.inf
        loses = (rival_hour < hour) | ((rival_hour == hour) & (rival < crew))
        crew, hour = rival if loses else crew, min(hour, rival_hour)
        match //= 2
        winners[match] = crew
    return crew


@compiled_as(_new_tournament, allocates=True)
def new_queue(free: Floats) -> Queue:
    return []


@compiled_as(_play_tournament)
def line_up(queue: Queue, free: Floats) -> int:
    """Fills the queue with the crews by these hours, and gives the first."""
    queue[:] = [(hour, crew) for crew, hour in enumerate(free)]
    heapify(queue)
    return queue[0][1]


@compiled_as(_replay_tournament)
def requeue(queue: Queue, free: Floats, crew: int) -> int:
    """Moves the first crew to its new hour, and gives the one that is first now."""
    heapreplace(queue, (free[crew], crew))
    return queue[0][1]
