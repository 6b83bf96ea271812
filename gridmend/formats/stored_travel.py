"""A feeder's table of travel times or its roads, as a study file holds them."""

from itertools import chain, islice
from typing import Annotated, Any, Literal

import numpy as np

from gridmend.basics.checked import Checked, ranged
from gridmend.basics.errors import InputError
from gridmend.basics.quantities import COORDINATE
from gridmend.network.feeder import TravelSource
from gridmend.network.road_layer import ROAD_SPEED, RoadLayer
from gridmend.network.travel_table import DRIVE_HOURS, TravelTable


class StoredTable(Checked):
    name: str
    places: tuple[str, ...]
    hours: list[list[float | None]]

    def unpacked(self) -> TravelTable:
        count = len(set(self.places))
        if {len(self.places), len(self.hours), *map(len, self.hours)} != {count} or not count:
            raise InputError("The travel times need one row and one column for each place.")
        hours = np.array(self.hours, dtype=np.float64)
        np.fill_diagonal(hours, 0)
        for extreme in (np.nanmin(hours), np.nanmax(hours)):
            DRIVE_HOURS.check(float(extreme))
        return TravelTable(self.name, self.places, hours)


class StoredRoads(Checked):
    name: str
    ids: tuple[str, ...]
    names: tuple[str, ...]
    speed_kmh: list[Annotated[float, ranged(ROAD_SPEED)] | None]
    direction: list[Literal[-1, 0, 1]]
    parts: list[list[list[float]]]
    """For each road and each of its parts: the x and y of each point in turn."""

    def unpacked(self) -> RoadLayer:
        columns = (self.ids, set(self.ids), self.names, self.speed_kmh, self.direction, self.parts)
        if len(set(map(len, columns))) > 1 or not (self.parts and all(self.parts)):
            raise InputError("Each road needs its own id, a name, a speed, a direction and a part.")
        parts = [*chain.from_iterable(self.parts)]
        if any(len(part) % 2 or len(part) < 4 for part in parts):
            raise InputError("A road needs an x and a y for each of two points or more.")
        points = np.array([*chain.from_iterable(parts)]).reshape(-1, 2)
        COORDINATE.check(float(np.abs(points).max()))
        return RoadLayer(
            self.name,
            self.ids,
            self.names,
            np.array(self.speed_kmh, dtype=np.float64),
            np.array(self.direction),
            np.repeat(np.arange(len(self.parts)), [*map(len, self.parts)]),
            np.array([len(part) // 2 for part in parts]),
            points,
        )


def stored_travel(source: TravelSource | None) -> dict[str, Any]:
    """Return the entry that a study file has for this table or these roads, or none."""
    if isinstance(source, TravelTable):
        hours = _with_nulls(source.hours)
        return {"travel_times": {"name": source.name, "places": source.places, "hours": hours}}
    return {"roads": _stored_roads(source)} if source else {}


def _stored_roads(roads: RoadLayer) -> dict[str, Any]:
    parts: list[list[list[float]]] = [[] for _ in roads.ids]
    numbers = iter(roads.points.ravel().tolist())
    for road, size in zip(roads.road.tolist(), roads.size.tolist(), strict=True):
        parts[road].append([*islice(numbers, 2 * size)])
    return {
        "name": roads.name,
        "ids": roads.ids,
        "names": roads.names,
        "speed_kmh": _with_nulls(roads.speed_kmh),
        "direction": roads.direction.tolist(),
        "parts": parts,
    }


def _with_nulls(values: np.ndarray) -> list[Any]:
    cells = values.astype(object)
    cells[np.isnan(values)] = None
    return cells.tolist()
