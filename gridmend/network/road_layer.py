"""The roads round a feeder, as a GIS layer gave them."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gridmend.basics.arrays import Floats, Ints
from gridmend.basics.quantities import Quantity
from gridmend.network.geography import web_mercator

ROAD_SPEED = Quantity("A road's speed in km/h", 0.01, 1000)
BACKWARD, BOTH_WAYS, FORWARD = -1, 0, 1
"""Which way a road may be driven, against the order in which it was drawn."""


@dataclass(frozen=True, eq=False, repr=False)
class RoadLayer:
    """Each road is drawn in one part or more. Roads join where they share a point."""

    name: str
    """That of its file or layer."""
    ids: tuple[str, ...]
    names: tuple[str, ...]
    speed_kmh: Floats
    direction: Ints
    """Per road: a unique id, its street's name or nothing, its speed or NaN, and its direction."""
    road: Ints
    size: Ints
    """Per part: its road, and how many points it has."""
    points: Floats
    """Those of each part in turn, as rows of x and y in the feeder's coordinates."""

    @cached_property
    def called(self) -> dict[str, list[int]]:
        """The road that has each id, and the roads that have each name."""
        named = defaultdict(list)
        for road, name in enumerate(self.names):
            named[name].append(road)
        named.pop("", None)
        return {**named, **{own: [road] for road, own in enumerate(self.ids)}}

    def title_of(self, key: str) -> str:
        """Return what to call the roads that have this id or name."""
        name = self.names[self.called[key][0]]
        return key if name == key else f"{name} ({key})" if name else f"road {key}"

    def places(self, on_earth: bool) -> np.ndarray:
        """Return the points as complex numbers on the map of a `Ground`."""
        x, y = self.points.T
        x, y = web_mercator(x, y) if on_earth else (x, -y)
        return x + 1j * y
