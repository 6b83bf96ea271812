"""Times a study's drives along its roads, and says which sites the roads do not serve."""

from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np

from gridmend.basics.arrays import Flags, Floats, Ints, rows_of
from gridmend.basics.errors import counted, listed, quoted
from gridmend.network.road_layer import RoadLayer
from gridmend.network.scale import Ground
from gridmend.roads.graph import RoadGraph
from gridmend.roads.known_times import KnownTimes
from gridmend.roads.routing import road_hours, searcher, way_between
from gridmend.study.study import Study

MAX_NEAR_KM = 0.5
"""A site that is further from any road is named in a warning."""
CUT_OFF_FACTOR = 3
"""A drive that no road allows takes this many times as long as it would in straight lines."""
ROWS_AT_ONCE = 256


class RoadSites:
    """Places on the ground's map, as sites that crews reach by the study's open roads."""

    def __init__(self, study: Study, layer: RoadLayer, places: np.ndarray) -> None:
        crews, ground = study.options.crews, study.ground
        self._known = _known_times(layer, ground, crews.closed_roads, crews.driving.speed_kmh)
        self._places, self._km_per_unit = places, ground.km_per_unit
        self._off_road_hours_per_km = crews.driving.detour / crews.driving.speed_kmh

    def hours(self) -> Floats:
        """Return the hours among the sites, shape (sites, sites), with the legs off the road."""
        stops, on_road = self._known.among(self._places)
        hours = np.empty(on_road.shape)
        for first in range(0, len(hours), ROWS_AT_ONCE):
            rows = slice(first, first + ROWS_AT_ONCE)
            straight = np.abs(self._places[rows, None] - self._places) * self._km_per_unit
            km = stops.off_road_km[rows, None] + stops.off_road_km
            # Neighbours that are nearer to each other than to the road do not go back to it.
            is_near, is_cut_off = straight <= km, np.isinf(on_road[rows])
            km = np.where(is_near, straight, np.where(is_cut_off, CUT_OFF_FACTOR * straight, km))
            hours[rows] = np.where(is_near | is_cut_off, 0, on_road[rows])
            hours[rows] += km * self._off_road_hours_per_km
        return hours

    def ways(self, origins: Ints, destinations: Ints) -> Iterator[np.ndarray]:
        """Yield the places on the road of each drive between two sites. One off the road has none."""
        (stops, on_road), graph = self._known.among(self._places), self._known.graph
        search = searcher(graph, len(origins))
        for pair in np.column_stack([origins, destinations]):
            ends, hours = rows_of(stops, pair), float(on_road[pair[0], pair[1]])
            straight = abs(np.diff(self._places[pair])[0]) * self._km_per_unit
            is_by_road = straight > ends.off_road_km.sum() and np.isfinite(hours)
            yield way_between(graph, ends, hours, search) if is_by_road else np.empty(0, complex)

    def warnings(self, lines: Sequence[str], depots: Sequence[str]) -> Iterator[str]:
        """Yield a sentence for each kind of guess. The sites are these lines and then these depots."""
        graph = self._known.graph
        stops = graph.stops(self._places)
        names = [
            *map(quoted, lines),
            *(f"depot {quoted(own)}" if own else "the depot" for own in depots),
        ]

        def which(is_named: Flags, labels: Sequence[str]) -> str:
            furthest = np.argsort(-stops.off_road_km, kind="stable")
            return listed([labels[site] for site in furthest if is_named[site]], 6)

        if (is_far := stops.off_road_km > MAX_NEAR_KM).any():
            labels = [
                f"{name} ({km:,.1f} km)" for name, km in zip(names, stops.off_road_km, strict=True)
            ]
            yield (
                f"{counted(int(is_far.sum()), 'place lies', 'places lie')} far from any open road: "
                f"{which(is_far, labels)}. The rest of the way is taken as a straight line."
            )
        # Any two sites that are joined to one depot both ways are joined to each other.
        hub = rows_of(stops, np.array([len(lines)]))
        round_trips = road_hours(graph, hub, stops)[0] + road_hours(graph, stops, hub)[:, 0]
        if (is_cut_off := np.isinf(round_trips)).any():
            yield (
                f"No open road leads from {names[len(lines)]} to {which(is_cut_off, names)} and back. "
                f"A drive with no route is taken as {CUT_OFF_FACTOR} times a straight one."
            )


def closed_flags(layer: RoadLayer, closed: Sequence[str]) -> Flags:
    """Return per road whether it has one of these ids or names."""
    is_closed = np.zeros(len(layer.ids), dtype=bool)
    is_closed[[road for key in closed for road in layer.called[key]]] = True
    return is_closed


@lru_cache(maxsize=2)
def _known_times(
    layer: RoadLayer, ground: Ground, closed: tuple[str, ...], usual_kmh: float
) -> KnownTimes:
    return KnownTimes(RoadGraph(layer, ground, ~closed_flags(layer, closed), usual_kmh))
