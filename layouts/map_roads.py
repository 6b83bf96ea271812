"""What the browser needs to draw the roads, and to move crews along them."""

import numpy as np

from gridmend import Plan
from gridmend.network.feeder import Feeder
from gridmend.network.road_layer import RoadLayer
from gridmend.study.driving import sites_of, ways_by_road
from gridmend.study.road_times import closed_flags
from layouts.parts import Json


def road_data(feeder: Feeder, corner: complex, scale: float) -> Json | None:
    """Return the parts of the feeder's roads, on the map that has this corner and scale."""
    roads = feeder.travel_source
    if not isinstance(roads, RoadLayer):
        return None
    return {
        "id": [roads.ids[road] for road in roads.road],
        "direction": roads.direction[roads.road].tolist(),
        "first": np.append(0, 2 * roads.size.cumsum()).tolist(),
        "points": _flat((roads.places(feeder.geographic) - corner) * scale),
    }


def road_scene(plan: Plan, corner: complex, scale: float) -> Json:
    """Return the closed parts, and for each repair in the plan's order the way that its crew drives."""
    study, roads = plan.study, plan.study.built.travel_source
    if not isinstance(roads, RoadLayer):
        return {"closedRoads": [], "ways": []}
    sites, crew = sites_of(study), plan.schedule.crew[plan.order]
    by_route = np.lexsort((plan.schedule.start[plan.order], crew))
    destinations = sites.of_job[plan.order]
    origins = sites.of_crew[crew]
    follows = np.flatnonzero(np.diff(crew[by_route]) == 0)
    origins[by_route[follows + 1]] = destinations[by_route[follows]]
    is_closed = closed_flags(roads, study.options.crews.closed_roads)
    return {
        "closedRoads": np.flatnonzero(is_closed[roads.road]).tolist(),
        "ways": [
            _flat((way - corner) * scale) for way in ways_by_road(study, origins, destinations)
        ],
    }


def _flat(places: np.ndarray) -> list[float]:
    return np.column_stack([places.real, places.imag]).round(3).ravel().tolist()
