"""The open roads as a graph of junctions and the links between them, and sites as places on links."""

import hashlib
from functools import cached_property
from math import inf
from typing import Any, NamedTuple

import numpy as np

from gridmend.basics.arrays import Flags, Floats, Ints
from gridmend.network.geography import great_circle_km
from gridmend.network.road_layer import BACKWARD, FORWARD, RoadLayer
from gridmend.network.scale import Ground
from gridmend.roads.kernels import Arcs, Gates

TICK_HOURS = 2.0**-32
"""All times are whole ticks, so a route's sum is exact, and the same in whichever order it is found."""
SAME_PLACE_KM = 1e-5
ARCS_PER_STEP = 2
"""Shorter steps make more passes, and longer ones expand more junctions twice."""


class Stops(NamedTuple):
    """Per site: the nearest point of an open road."""

    place: np.ndarray
    off_road_km: Floats
    point: Ints
    """The drawn point at which its segment begins."""
    link: Ints
    along: Floats
    """On the scale of `RoadGraph.along`."""


class Directed(NamedTuple):
    arcs: Arcs
    link: Ints
    is_forward: Flags
    """Per arc: its link, and whether it runs the way that the link was drawn."""


class RoadGraph:
    """A link runs along one road from a junction or end to the next, through any number of bends."""

    def __init__(self, layer: RoadLayer, ground: Ground, is_open: Flags, usual_kmh: float) -> None:
        """`is_open` is per road, and `usual_kmh` is the speed of those that have none."""
        part = np.repeat(np.arange(len(layer.size)), layer.size)
        is_kept = is_open[layer.road[part]]
        part, points = part[is_kept], layer.points[is_kept]
        self.road: Ints = layer.road[part]
        self.places = layer.places(ground.on_earth)[is_kept]
        self._km_per_unit = ground.km_per_unit
        goes_on = np.append(part[1:] == part[:-1], False)
        self._segments = np.flatnonzero(goes_on)

        km = np.abs(np.diff(self.places)) * ground.km_per_unit
        km = great_circle_km(*points[:-1].T, *points[1:].T) if ground.on_earth else km
        speeds = np.nan_to_num(layer.speed_kmh, nan=usual_kmh)[self.road[:-1]]
        self.along = np.append(0.0, np.cumsum(_in_ticks(km / speeds * goes_on[:-1])))
        """Per drawn point: the hours along all the parts before it and its own."""

        _, spot, uses = np.unique(self.places, return_inverse=True, return_counts=True)
        ends = np.flatnonzero((uses[spot] > 1) | ~goes_on | ~np.roll(goes_on, 1))
        junction = np.unique(spot[ends], return_inverse=True)[1]
        links = np.flatnonzero(goes_on[ends])
        self.link_ends: Ints = np.column_stack([ends[links], ends[links + 1]])
        self.junctions: Ints = np.column_stack([junction[links], junction[links + 1]])
        """Per link: the drawn point and the junction at its start and at its end."""
        self.direction: Ints = layer.direction[self.road[ends[links]]]
        self.junction_count = int(junction.max()) + 1
        self.forward, self.backward = self._directed(1), self._directed(-1)

    def _directed(self, sense: int) -> Directed:
        """Return the arcs that traffic may take, or with a sense of -1 the same arcs turned round."""
        with_it, against = (
            np.flatnonzero(sense * self.direction != barred) for barred in (BACKWARD, FORWARD)
        )
        link = np.append(with_it, against)
        is_forward = np.arange(len(link)) < len(with_it)
        tail, head = self.junctions[link, 1 - is_forward], self.junctions[link, 0 + is_forward]
        order = np.argsort(tail, kind="stable")
        first = np.searchsorted(tail[order], np.arange(self.junction_count + 1))
        hours = np.diff(self.along[self.link_ends]).ravel()[link[order]]
        step = ARCS_PER_STEP * float(np.median(hours))
        arcs = Arcs(first.astype(np.uint32), head[order].astype(np.uint32), hours, step)
        return Directed(arcs, link[order], is_forward[order])

    @cached_property
    def digest(self) -> str:
        """It is the same for any two graphs that give the same times."""
        arrays = (self.places, self.along, self.link_ends, self.direction)
        return hashlib.sha256(b"".join(array.tobytes() for array in arrays)).hexdigest()[:32]

    @cached_property
    def _tree(self) -> Any:
        import shapely  # It is no part of a plain plan.

        ends = self.places[np.column_stack([self._segments, self._segments + 1])]
        return shapely.STRtree(shapely.linestrings(ends.real, ends.imag))

    def stops(self, places: np.ndarray) -> Stops:
        """Return where a crew leaves the road for each of these places on the ground's map."""
        import shapely

        spots = shapely.points(places.real, places.imag)
        point = self._segments[self._tree.query_nearest(spots, all_matches=False)[1]]
        start, span = self.places[point], self.places[point + 1] - self.places[point]
        share = ((places - start) / np.where(span == 0, inf, span)).real.clip(0, 1)
        # Rounding must not leave a site just short of a junction, on a street that leads away from it.
        is_at_end = np.abs((share - share.round()) * span) * self._km_per_unit < SAME_PLACE_KM
        share = np.where(is_at_end, share.round(), share)
        nearest = start + share * span
        return Stops(
            nearest,
            np.abs(places - nearest) * self._km_per_unit,
            point,
            np.searchsorted(self.link_ends[:, 0], point, side="right") - 1,
            self.along[point] + _in_ticks(share * (self.along[point + 1] - self.along[point])),
        )

    def gates(self, stops: Stops, sense: int) -> Gates:
        """Return the ways out of these stops, or with a sense of -1 the ways into them."""
        hours = np.abs(self.along[self.link_ends[stops.link]] - stops.along[:, None])
        is_barred = sense * self.direction[stops.link, None] == (FORWARD, BACKWARD)
        return Gates(self.junctions[stops.link], np.where(is_barred & (hours > 0), inf, hours))

    def hours_within_links(self, origins: Stops, destinations: Stops) -> Floats:
        """Return the hours of drives that pass no junction, shape (origins, destinations), or infinity."""
        hours = np.full((len(origins.link), len(destinations.link)), inf)
        rows, columns = np.nonzero(origins.link[:, None] == destinations.link)
        ahead = destinations.along[columns] - origins.along[rows]
        is_allowed = ahead * self.direction[origins.link[rows]] >= 0
        hours[rows, columns] = np.where(is_allowed, np.abs(ahead), inf)
        return hours


def _in_ticks(hours: Floats) -> Floats:
    return np.round(hours / TICK_HOURS) * TICK_HOURS
