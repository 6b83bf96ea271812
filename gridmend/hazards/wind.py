"""From a wind footprint to what it threatens on each line (section 5.3.1)."""

from itertools import pairwise

import numpy as np

from gridmend.basics.arrays import Flags, Floats
from gridmend.hazards import fragility
from gridmend.hazards.settings import Storm
from gridmend.hazards.threat import POLES, SPANS, Threat
from gridmend.network.feeder import Feeder
from gridmend.network.scale import Ground, lengths_km

HIGHEST_DISTRIBUTION_KV = 35
PLAIN, SIZE_BIASED = 2, 3
"""Separate random streams."""


def storm_generator(seed: int, number: int, stream: int = PLAIN) -> np.random.Generator:
    """Each storm has its own stream, so that any one can be drawn again."""
    return np.random.default_rng([seed, stream, number])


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


def is_transmission(feeder: Feeder) -> Flags:
    return feeder.lines.kv > HIGHEST_DISTRIBUTION_KV


def threat_of(storm: Storm, ground: Ground) -> Threat:
    feeder, (lengths, assumed) = ground.feeder, lengths_km(ground)
    gusts, on_towers = wind_speeds(storm, ground), is_transmission(feeder)
    metres = np.where(feeder.exposed, 1000 * lengths, 0.0)
    units, chance, hours = np.zeros((3, 2, len(metres)))

    units[POLES] = metres / np.where(on_towers, storm.tower_span_m, storm.span_m)
    towers = fragility.lognormal(gusts, storm.tower_median_speed, fragility.TOWER_DISPERSION)
    chance[POLES] = np.where(on_towers, towers, _pole_chance(storm, gusts))
    hours[POLES] = np.where(on_towers, storm.hours_per_tower, storm.hours_per_pole)
    hours[SPANS] = storm.hours_per_span
    if storm.span_curve == "quanta":
        trees = np.ones(len(metres))
        trees[[feeder.lines.index[name] for name in storm.trees]] = [*storm.trees.values()]
        # A transmission corridor is kept clear of trees.
        units[SPANS] = np.where(on_towers, 0.0, units[POLES])
        chance[SPANS] = np.minimum(trees * fragility.quanta_spans(gusts / storm.gust_factor), 1)

    has_own_chance = np.zeros(len(metres), dtype=np.bool_)
    for name, own in storm.chances.items():
        line = feeder.lines.index[name]
        units[:, line], chance[POLES, line], has_own_chance[line] = (1, 0), own, True
        hours[POLES, line] = storm.hours_if_damaged.get(name, storm.hours_per_pole)
    is_placed = storm.shape in ("centre", "track") and ground.origin not in assumed
    assumptions = [assumed, ground.origin if is_placed else ""] if storm.shape != "none" else []
    return Threat(units, chance, hours, has_own_chance, tuple(filter(None, assumptions)))


def _pole_chance(storm: Storm, gusts: Floats) -> Floats:
    if storm.pole_curve == "quanta":
        return fragility.quanta_poles(gusts / storm.gust_factor)
    return fragility.lognormal(gusts, storm.median_speed, storm.dispersion)
