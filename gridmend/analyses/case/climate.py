"""How often each wind comes, and samples of a year's storms."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from math import sqrt
from typing import NamedTuple

import numpy as np

from gridmend.analyses.stakes import size_biased
from gridmend.basics.arrays import Floats, Ints, rows_of
from gridmend.basics.errors import refuse
from gridmend.hazards.threat import Failures, SizeBiased, Threat
from gridmend.hazards.wind import threat_of
from gridmend.study.study import Study
from gridmend.uncertainty.statistics import Interval, Weighted

TRAINING, REPORTING, CREDITING = 4, 5, 6
"""Separate random streams, so that nothing is reported on the storms that chose it."""
FEWEST_OF_A_WIND = {TRAINING: 3, REPORTING: 6, CREDITING: 2}
LEAST_HOURS = 1e-7
"""Of repair a year, under which a line is taken as safe."""
LEAST_VARIANCE = 0.1
LIKELY_GUST = 85


@dataclass(frozen=True, eq=False)
class Climate:
    """Each storm is taken at the highest wind of the table that it reaches, so losses err low."""

    speeds: Floats
    """It is NaN where the study has only its own chances."""
    reached_per_year: Floats
    draws: list[SizeBiased]

    @classmethod
    def of(cls, study: Study) -> "Climate":
        options = study.options
        if options.storm.shape == "none":
            rate = np.array([options.economics.storms_per_year])
            return cls(np.array([np.nan]), rate, [size_biased(study, study.threat)])
        winds = sorted(options.case.climate, key=lambda wind: (wind.speed, wind.years))
        refuse(
            f"In the climate, a stronger wind must be rarer. But {weak.speed:g} m/s comes every "
            f"{weak.years:g} years, and {strong.speed:g} m/s every {strong.years:g}."
            for weak, strong in pairwise(winds)
            if strong.years <= weak.years or strong.speed == weak.speed
        )
        storms = (options.storm.changed(peak_speed=wind.speed) for wind in winds)
        return cls(
            np.array([wind.speed for wind in winds]),
            np.array([1 / wind.years for wind in winds]),
            [size_biased(study, threat_of(storm, study.ground)) for storm in storms],
        )

    @property
    def threats(self) -> list[Threat]:
        return [draws.threat for draws in self.draws]

    @property
    def warnings(self) -> list[str]:
        if not (fastest := self.speeds[-1]) > LIKELY_GUST:
            return []
        return [
            f"A gust of {fastest:g} m/s is {3.6 * fastest:.0f} km/h. Check that the climate is in m/s."
        ]

    @property
    def per_year(self) -> Floats:
        """The storms that reach each wind, and not the next."""
        return -np.diff(self.reached_per_year, append=0)

    def per_year_if(self, factor: float) -> Floats:
        """If every wind were this many times as strong. Between and past the rows, rates are geometric."""
        speeds, logs, weaker = self.speeds, np.log(self.reached_per_year), self.speeds / factor
        row = np.clip(np.searchsorted(speeds, weaker) - 1, 0, len(speeds) - 2)
        slopes = np.diff(logs) / np.diff(speeds)
        return -np.diff(np.exp(logs[row] + slopes[row] * (weaker - speeds[row])), append=0)

    @cached_property
    def hours_by_wind(self) -> Floats:
        """The expected repair hours of one storm, by wind, cause and line."""
        return np.array([threat.hours_by_cause for threat in self.threats])

    @cached_property
    def hours_a_year(self) -> Floats:
        hours = np.tensordot(self.per_year, self.hours_by_wind, 1)
        return np.where(hours > LEAST_HOURS, hours, 0.0)

    @cached_property
    def jobs(self) -> Floats:
        """Expected, by wind."""
        return np.array([threat.expected_failures.sum() for threat in self.threats])

    def shares(self, crews: int) -> Floats:
        """Of a sample, by wind: in proportion to a guess at the spread that it adds to a year's loss."""
        spreads = np.array(
            [
                draws.mean_size * sqrt(min(draws.relative_variance, 1) + LEAST_VARIANCE)
                for draws in self.draws
            ]
        )
        spreads *= self.per_year * np.sqrt(1 + self.jobs / crews)
        return spreads / (spreads.sum() or 1)

    def storm(self, seed: int, stream: int, wind: int, number: int) -> "DrawnStorm":
        generator = np.random.default_rng([seed, stream, wind, number])
        counts, weight = self.draws[wind].draw(generator)
        failures = Failures.of(counts)
        return DrawnStorm(wind, weight, failures, generator.random(len(failures.line)))


class DrawnStorm(NamedTuple):
    wind: int
    weight: float
    failures: Failures
    luck: Floats
    """Per failure, from 0 to 1. A measure prevents it if its effect is above this."""

    def despite(self, effect: Floats) -> Failures:
        line, cause = self.failures
        return rows_of(self.failures, np.flatnonzero(self.luck >= effect[cause, line]))


@dataclass(frozen=True, eq=False)
class StormSample:
    climate: Climate
    storms: list[DrawnStorm]

    @classmethod
    def of(cls, study: Study, climate: Climate, stream: int, count: int) -> "StormSample":
        counts = np.maximum(
            FEWEST_OF_A_WIND[stream], np.rint(count * climate.shares(len(study.roster)))
        )
        storms = [
            climate.storm(study.options.seed, stream, wind, number)
            for wind, own in enumerate(counts.tolist())
            for number in range(int(own))
        ]
        return cls(climate, storms)

    @cached_property
    def winds(self) -> Ints:
        return np.array([storm.wind for storm in self.storms])

    @cached_property
    def weights(self) -> Floats:
        return np.array([storm.weight for storm in self.storms])

    def by_wind(self, values: Floats) -> Floats:
        """The mean for one storm of each wind. `values` has a row for each storm of the sample."""
        is_own = self.winds == np.arange(len(self.climate.speeds))[:, None]
        return np.tensordot(is_own * self.weights / is_own.sum(axis=1, keepdims=True), values, 1)

    def a_year(self, values: Floats) -> Floats:
        return np.tensordot(self.climate.per_year, self.by_wind(values), 1)

    def with_interval(self, values: Floats) -> Interval:
        """A year's total of one figure for each storm."""
        reaches = self.climate.per_year * [own.reach for own in self._of_each_wind(values)]
        return Interval.around(float(self.a_year(values)), float(np.linalg.norm(reaches)))

    def _of_each_wind(self, values: Floats) -> Iterator[Weighted]:
        for wind in range(len(self.climate.speeds)):
            yield Weighted(values[self.winds == wind], self.weights[self.winds == wind])
