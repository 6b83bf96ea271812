"""The quickest drives between stops on the roads: their hours, and the way that they take."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from math import inf

import numpy as np

from gridmend.basics.arrays import Floats, rows_of
from gridmend.roads.graph import RoadGraph, Stops
from gridmend.roads.kernels import Arcs, Gates, search_roads

MAX_PLAIN_VISITS = 100_000
"""Python visits this many arcs in less time than Numba takes to load."""
ORIGINS_PER_TASK, MAX_THREADS = 64, 8


def load_road_kernel() -> None:
    """Run the search on no roads, which compiles it unless the cache folder has it."""
    arcs = Arcs(np.empty(0, np.uint32), np.empty(0, np.uint32), np.empty(0), 0.0)
    gates = Gates(np.empty((0, 2), np.int64), np.empty((0, 2)))
    search_roads(arcs, gates, gates, inf, np.empty((0, 0)), np.empty(0, np.int32))


def searcher(graph: RoadGraph, searches: int) -> Callable[..., None]:
    """Return the search, as plain Python if so many are too little work to load compiled code for."""
    is_small = searches * len(graph.forward.link) <= MAX_PLAIN_VISITS
    return search_roads.plain if is_small and not search_roads.is_loaded else search_roads


def road_hours(graph: RoadGraph, origins: Stops, destinations: Stops) -> np.ndarray:
    """Return the hours on the road in single precision, shape (origins, destinations), or infinity."""
    # A search serves one origin, or run backwards one destination, so it starts from the fewer.
    sense = 1 if len(origins.link) <= len(destinations.link) else -1
    few, many = (origins, destinations)[::sense]
    arcs = (graph.forward if sense == 1 else graph.backward).arcs
    search, entries = searcher(graph, len(few.link)), graph.gates(many, -sense)
    hours = np.empty((len(few.link), len(many.link)), np.float32)

    def fill(first: int) -> None:
        rows = np.arange(first, min(first + ORIGINS_PER_TASK, len(hours)))
        some, found = rows_of(few, rows), np.empty((len(rows), hours.shape[1]))
        came_by = np.empty(graph.junction_count, np.int32)
        search(arcs, graph.gates(some, sense), entries, inf, found, came_by)
        direct = graph.hours_within_links(*(some, many)[::sense])
        hours[rows] = np.minimum(found, direct if sense == 1 else direct.T)

    # The first task loads the kernel, which stops this thread's clock, and is often the only one.
    fill(0)
    with ThreadPoolExecutor(min(os.cpu_count() or 1, MAX_THREADS)) as pool:
        list(pool.map(fill, range(ORIGINS_PER_TASK, len(hours), ORIGINS_PER_TASK)))
    return hours if sense == 1 else hours.T


def way_between(
    graph: RoadGraph, ends: Stops, hours: float, search: Callable[..., None]
) -> np.ndarray:
    """Return the places along the quickest drive from one stop to the other, which takes these hours."""
    origin, destination = (rows_of(ends, np.array([at])) for at in range(2))
    entries = graph.gates(destination, -1)
    # Each way in counts as a destination of its own, which tells which is the quicker.
    sides = Gates(entries.junction.repeat(2).reshape(2, 2), entries.hours.repeat(2).reshape(2, 2))
    exits, found = graph.gates(origin, 1), np.empty((1, 2))
    came_by = np.empty(graph.junction_count, np.int32)
    search(graph.forward.arcs, exits, sides, hours * (1 + 1e-6), found, came_by)
    # Halves stand for the stops, which lie between two drawn points.
    start, end = ends.point + 0.5
    if graph.hours_within_links(origin, destination)[0, 0] <= found.min():
        legs = [(start, end)]
    else:
        side = int(found.argmin())
        junction, legs = entries.junction[0, side], [(graph.link_ends[ends.link[1], side], end)]
        while (arc := came_by[junction]) >= 0:
            link, sense = graph.forward.link[arc], 1 if graph.forward.is_forward[arc] else -1
            legs.append(tuple(graph.link_ends[link][::sense]))
            junction = graph.junctions[link][::sense][0]
        side = int(np.where(exits.junction[0] == junction, exits.hours[0], inf).argmin())
        legs.append((start, graph.link_ends[ends.link[0], side]))
    points = [point for leg in reversed(legs) for point in _points_along(*leg)]
    way: Floats = np.concatenate([ends.place[:1], graph.places[points], ends.place[1:]])
    return way[np.append(True, np.diff(way) != 0)]


def _points_along(start: float, end: float) -> range:
    """Return the whole numbers from one to the other, in that order."""
    points = range(int(min(start, end) + 0.5), int(max(start, end)) + 1)
    return points if start <= end else points[::-1]
