"""Distances in km on a feeder's map."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gridmend.basics.arrays import Floats
from gridmend.network.feeder import Feeder
from gridmend.network.geography import EARTH_RADIUS_KM, from_web_mercator, web_mercator
from gridmend.network.positions import has_own_positions, map_positions

Point = tuple[float, float]
"""In the feeder's own coordinates: x and y, or longitude and latitude."""
USUAL_LINE_KM = 0.1


@dataclass(frozen=True, eq=False)
class Ground:
    """The feeder's buses on a flat map, as complex numbers in the units of `map_positions`."""

    feeder: Feeder
    buses: np.ndarray
    on_earth: bool
    km_per_unit: float
    is_assumed: bool
    origin: str
    """Where the scale came from, as a sentence. Empty where it needs no saying."""

    @cached_property
    def middles(self) -> np.ndarray:
        lines = self.feeder.lines
        return (self.buses[lines.from_bus] + self.buses[lines.to_bus]) / 2

    @property
    def spans_km(self) -> Floats:
        lines = self.feeder.lines
        return np.abs(self.buses[lines.from_bus] - self.buses[lines.to_bus]) * self.km_per_unit

    def place(self, point: Point) -> complex:
        x, y = np.array(point)
        return complex(*web_mercator(x, y)) if self.on_earth else complex(x, -y)

    def point(self, place: complex) -> Point:
        x, y = (
            from_web_mercator(place.real, place.imag)
            if self.on_earth
            else (place.real, -place.imag)
        )
        return float(f"{x:.9g}"), float(f"{y:.9g}")


def ground_of(feeder: Feeder, km_per_unit: float | None = None) -> Ground:
    x, y = map_positions(feeder)
    buses, lines, is_placed = x + 1j * y, feeder.lines, has_own_positions(feeder)
    if feeder.geographic and is_placed:
        latitude = np.radians(np.nanmean(feeder.buses.y))
        return Ground(
            feeder, buses, True, 2 * np.pi * EARTH_RADIUS_KM * np.cos(latitude), False, ""
        )
    if km_per_unit and is_placed:
        return Ground(feeder, buses, False, km_per_unit, False, "")
    spans = np.abs(buses[lines.from_bus] - buses[lines.to_bus])
    known = (lines.length_km > 0) & (spans > 0)
    if known.any():
        scale = float(lines.length_km[known].sum() / spans[known].sum())
        origin = f"The map's scale, {scale:.3g} km per unit, comes from the lines' lengths."
    else:
        scale = USUAL_LINE_KM / float(np.median(spans[spans > 0]))
        origin = (
            f"The feeder has no scale, so a usual line is taken as {USUAL_LINE_KM * 1000:g} m long."
        )
    if not is_placed:
        origin = "The feeder has no coordinates, so places on its map are only a sketch."
    return Ground(feeder, buses, False, scale, not (is_placed and known.any()), origin)


def lengths_km(ground: Ground) -> tuple[Floats, str]:
    """Each line's length, and a sentence on any that were assumed."""
    given = ground.feeder.lines.length_km
    if not (unknown := int(np.isnan(given).sum())):
        return given, ""
    if has_own_positions(ground.feeder):
        words = f"Lengths for {unknown:,} of the lines are read off the map. {ground.origin}"
        return np.where(np.isnan(given), ground.spans_km, given), words.strip()
    usual = float(np.median(given[given > 0])) if (given > 0).any() else USUAL_LINE_KM
    words = f"{unknown:,} of the lines have no length, and are taken as {usual * 1000:,.0f} m long."
    return np.where(np.isnan(given), usual, given), words
