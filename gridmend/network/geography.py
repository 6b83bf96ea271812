"""Distances and map projection for longitude and latitude."""

from dataclasses import dataclass

import numpy as np

from gridmend.basics.arrays import Floats

EARTH_RADIUS_KM = 6371.0088
MERCATOR_LATITUDE_LIMIT = 85.051129


def great_circle_km(lon: Floats, lat: Floats, to_lon: Floats, to_lat: Floats) -> Floats:
    lon, lat, to_lon, to_lat = (np.radians(angle) for angle in (lon, lat, to_lon, to_lat))
    haversine = (
        np.sin((to_lat - lat) / 2) ** 2
        + np.cos(lat) * np.cos(to_lat) * np.sin((to_lon - lon) / 2) ** 2
    )
    return np.asarray(2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(haversine, 1))))


def web_mercator(lon: Floats, lat: Floats) -> tuple[Floats, Floats]:
    """The world as street tiles draw it: a unit square, with y growing southwards."""
    angle = np.radians(np.clip(lat, -MERCATOR_LATITUDE_LIMIT, MERCATOR_LATITUDE_LIMIT))
    return (lon + 180) / 360, 0.5 - np.arcsinh(np.tan(angle)) / (2 * np.pi)


def from_web_mercator(x: float, y: float) -> tuple[float, float]:
    return 360 * x - 180, float(np.degrees(np.arctan(np.sinh((0.5 - y) * 2 * np.pi))))


@dataclass(frozen=True, eq=False)
class Plane:
    """Metres east and north of the middle of some points. Near enough for short distances among them."""

    middle: Floats
    scale: Floats

    @classmethod
    def round_about(cls, points: Floats, geographic: bool) -> "Plane":
        if not geographic or not len(points):
            return cls(np.zeros(2), np.ones(2))
        middle = (points.min(axis=0) + points.max(axis=0)) / 2
        return cls(
            middle,
            np.radians(1000 * EARTH_RADIUS_KM) * np.array([np.cos(np.radians(middle[1])), 1]),
        )

    def metres(self, points: Floats) -> Floats:
        return (points - self.middle) * self.scale

    def own(self, points: Floats) -> Floats:
        """In the coordinates that they came in."""
        return (points / self.scale + self.middle).round(9)
