"""From a wind footprint to each line's chance of damage and its repair time (section 5.3.1)."""

from dataclasses import dataclass
from itertools import pairwise
from math import erfc, sqrt

import numpy as np

from gridmend.arrays import Floats, Ints
from gridmend.network.scale import Ground, lengths_km
from gridmend.uncertainty.settings import Storm


@dataclass(frozen=True, eq=False)
class Threat:
    """Each line is some poles that fail independently. One with a chance of its own is one pole."""

    poles: Ints
    pole_chance: Floats
    pole_hours: Floats
    assumptions: tuple[str, ...] = ()

    @property
    def chance(self) -> Floats:
        return 1 - (1 - self.pole_chance) ** self.poles

    @property
    def expected_hours(self) -> Floats:
        return self.poles * self.pole_chance * self.pole_hours

    def failures(self, generator: np.random.Generator) -> Ints:
        return generator.binomial(self.poles, self.pole_chance)

    def draw(self, generator: np.random.Generator) -> Floats:
        """Repair hours for each line, 0 where it stands."""
        return self.failures(generator) * self.pole_hours


def storm_generator(seed: int, number: int) -> np.random.Generator:
    """Each storm has its own stream, so that any one can be drawn again."""
    return np.random.default_rng([seed, 2, number])


def track_of(storm: Storm, ground: Ground) -> list[complex]:
    """On the map: the centre, or the corners of the track. Nothing for a uniform wind."""
    places = [ground.place(point) for point in storm.points]
    middle = complex(ground.buses.mean())
    if storm.shape == "centre":
        return [sum(places) / len(places) if places else middle]
    if storm.shape != "track":
        return []
    reach = complex(np.ptp(ground.buses.real), -np.ptp(ground.buses.imag)) / 2
    centre = places[0] if places else middle
    return places if len(places) > 1 else [centre - reach, centre + reach]


def wind_speeds(storm: Storm, ground: Ground) -> Floats:
    """At the middle of each line. It falls off as a bell curve, to half at half the width."""
    middles = ground.middles
    if not (track := track_of(storm, ground)):
        return np.full(len(middles), storm.peak_speed * (storm.shape != "none"))
    distance = np.abs(middles - track[0])
    for start, end in pairwise(track):
        if leg := end - start:
            along = ((middles - start) / leg).real.clip(0, 1)
            distance = np.minimum(distance, np.abs(middles - start - along * leg))
    return storm.peak_speed * 0.5 ** ((2 * distance * ground.km_per_unit / storm.width_km) ** 2)


def threat_of(storm: Storm, ground: Ground) -> Threat:
    feeder, (lengths, assumed) = ground.feeder, lengths_km(ground)
    poles = np.where(
        feeder.exposed, np.maximum(1, np.rint(1000 * lengths / storm.span_m)), 0
    ).astype(np.int64)
    with np.errstate(divide="ignore"):
        margins = np.log(wind_speeds(storm, ground) / storm.median_speed) / storm.dispersion
    chance = np.array([erfc(-margin / sqrt(2)) / 2 for margin in margins.tolist()])
    hours = np.full(len(poles), storm.hours_per_pole)
    for name, own in storm.chances.items():
        line = feeder.lines.index[name]
        poles[line], chance[line] = 1, own
        hours[line] = storm.hours_if_damaged.get(name, storm.hours_per_pole)
    placed = (
        ground.origin if storm.shape in ("centre", "track") and ground.origin not in assumed else ""
    )
    assumptions = () if storm.shape == "none" else tuple(filter(None, (assumed, placed)))
    return Threat(poles, chance, hours, assumptions)
