"""The search for the quickest routes from many origins."""

from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gridmend.basics.arrays import Floats, Ints
from gridmend.runtime.compiling import Kernel


class Arcs(NamedTuple):
    """A directed graph, with the arcs in the order of the junctions that they leave."""

    first: NDArray[np.uint32]
    """Per junction, and one more: its first arc. With no sign, an index needs no test for wrapping."""
    head: NDArray[np.uint32]
    hours: Floats
    step: float
    """How far the search advances in each pass, in hours. It affects only the speed."""


class Gates(NamedTuple):
    """The two junctions by which each site is left or reached. Both have shape (sites, 2)."""

    junction: Ints
    hours: Floats
    """Between the site and the junction. It is infinite against a one-way street."""


@Kernel
def search_roads(
    arcs: Arcs,
    exits: Gates,
    entries: Gates,
    limit: float,
    found: Floats,
    came_by: NDArray[np.int32],
) -> None:
    """Fill `found`, shape (origins, destinations), with the least hours, where those are within `limit`.

    `came_by` is left with the arc into each junction on the last origin's routes, or -1 at their start.

    This is the threshold algorithm (Glover, Glover and Klingman 1984). Each pass expands the junctions
    of the frontier that are within a step of the nearest. One that is later reached sooner is expanded
    again, so the result is exact without a heap.
    """
    first, heads, arc_hours, step = arcs
    size = len(came_by) + 1
    best, is_waiting = np.empty(size), np.empty(size, np.bool_)
    frontier, due = np.empty(size, np.uint32), np.empty(size, np.uint32)
    for origin in range(len(found)):
        best[:], is_waiting[:] = inf, False
        waiting, threshold = 0, 0.0
        for side in range(2):
            start, hours = exits.junction[origin, side], exits.hours[origin, side]
            if hours < best[start]:
                best[start], came_by[start], frontier[waiting] = hours, -1, start
                waiting += not is_waiting[start]
                is_waiting[start] = True
        # Both loops always write, and only then count the entry or not. Branches cost 60% more time.
        while waiting:
            candidates, waiting, due_count, nearest = frontier[:waiting], 0, 0, inf
            for junction in candidates:
                frontier[waiting] = due[due_count] = junction
                waiting += best[junction] > threshold
                due_count += best[junction] <= threshold
                nearest = min(nearest, best[junction])
            if nearest > limit:
                break
            threshold = nearest + step
            for junction in due[:due_count]:
                is_waiting[junction], so_far = False, best[junction]
                for arc in range(first[junction], first[junction + 1]):
                    head, hours = heads[arc], so_far + arc_hours[arc]
                    is_sooner = hours < best[head]
                    best[head] = min(hours, best[head])
                    came_by[head] = arc if is_sooner else came_by[head]
                    frontier[waiting] = head
                    waiting += is_sooner & (not is_waiting[head])
                    is_waiting[head] |= is_sooner
        for site in range(found.shape[1]):
            found[origin, site] = min(
                best[entries.junction[site, 0]] + entries.hours[site, 0],
                best[entries.junction[site, 1]] + entries.hours[site, 1],
            )
