"""The search for the quickest routes from many origins."""

from math import inf
from typing import NamedTuple

import numpy as np

from gridmend.basics.arrays import Floats, Ints
from gridmend.runtime.compiling import Kernel


class Arcs(NamedTuple):
    """A directed graph, with the arcs in the order of the junctions that they leave."""

    first: Ints
    """Per junction, and one more: its first arc."""
    head: Ints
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
    arcs: Arcs, exits: Gates, entries: Gates, limit: float, found: Floats, came_by: Ints
) -> None:
    """Fill `found`, shape (origins, destinations), with the least hours, where those are within `limit`.

    `came_by` is left with the arc into each junction on the last origin's routes, or -1 at their start.

    This is the threshold algorithm (Glover, Glover and Klingman 1984). One ring holds the frontier,
    and each pass round it expands the junctions that are within a step of the nearest. A junction
    that is later reached sooner is expanded again, so the result is exact without a heap.
    """
    size = len(came_by) + 1
    best, ring, is_waiting = np.empty(size), np.empty(size, np.int64), np.zeros(size, np.bool_)
    for origin in range(len(found)):
        best[:], is_waiting[:] = inf, False
        front, back, nearest = 0, 0, inf
        for side in range(2):
            junction, hours = exits.junction[origin, side], exits.hours[origin, side]
            if hours < best[junction]:
                best[junction], came_by[junction], nearest = hours, -1, min(nearest, hours)
                if not is_waiting[junction]:
                    ring[back], is_waiting[junction] = junction, True
                    back += 1
        while front != back and nearest <= limit:
            threshold, nearest, end = nearest + arcs.step, inf, back
            while front != end:
                junction = ring[front]
                front = front + 1 if front + 1 < size else 0
                if best[junction] > threshold:
                    ring[back], nearest = junction, min(nearest, best[junction])
                    back = back + 1 if back + 1 < size else 0
                    continue
                is_waiting[junction] = False
                for arc in range(arcs.first[junction], arcs.first[junction + 1]):
                    head, hours = arcs.head[arc], best[junction] + arcs.hours[arc]
                    if hours < best[head]:
                        best[head], came_by[head], nearest = hours, arc, min(nearest, hours)
                        if not is_waiting[head]:
                            ring[back], is_waiting[head] = head, True
                            back = back + 1 if back + 1 < size else 0
        for site in range(found.shape[1]):
            found[origin, site] = min(
                best[entries.junction[site, 0]] + entries.hours[site, 0],
                best[entries.junction[site, 1]] + entries.hours[site, 1],
            )
