"""What is said of a sample of harms."""

from dataclasses import dataclass, field
from math import ceil, hypot, sqrt
from typing import NamedTuple

import numpy as np

from gridmend.basics.arrays import Floats

Z_95 = 1.959964
UNSEEN = 3
"""What n draws never showed may still happen about this many times in n, at 95%."""
BINS, SERIES_AT_ONCE, RUNS_FOR_RANGE = 512, 32, 400


def interval(values: Floats) -> tuple[float, float]:
    """The 95% interval of the mean, by Student's t (its Cornish-Fisher series)."""
    freedom, z = len(values) - 1, Z_95
    t = {1: 12.706, 2: 4.303, 3: 3.182}.get(freedom) or (
        z + (z**3 + z) / (4 * freedom) + (5 * z**5 + 16 * z**3 + 3 * z) / (96 * freedom**2)
    )
    mean, half = float(values.mean()), t * float(values.std(ddof=1)) / sqrt(len(values))
    return mean - half, mean + half


@dataclass(frozen=True)
class Interval:
    """A figure from a sample, with its 95% interval."""

    value: float
    low: float
    high: float

    @classmethod
    def around(cls, value: float, reach: float) -> "Interval":
        return cls(value, value - reach, value + reach)

    @property
    def reach(self) -> float:
        return (self.high - self.low) / 2

    def scaled(self, factor: float, plus: float = 0.0) -> "Interval":
        return self.around(factor * self.value + plus, abs(factor) * self.reach)


class Weighted(NamedTuple):
    """Values from storms that were not drawn by their true chances, with weights that make up for it."""

    values: Floats
    weights: Floats

    @property
    def mean(self) -> float:
        return float((self.values * self.weights).mean())

    @property
    def reach(self) -> float:
        """Of the mean's 95% interval. The draws may all look alike, so it allows for a kind not seen."""
        low, high = interval(self.values * self.weights)
        return hypot((high - low) / 2, UNSEEN / len(self.values) * self.mean)


@dataclass(frozen=True, eq=False)
class Harms:
    """The harm of each run."""

    values: Floats
    rare: Weighted | None = field(default=None, kw_only=True)
    """Where damage is rare, further storms that each do some. The mean and the tail come from them."""

    @property
    def expected_harm(self) -> float:
        return self.rare.mean if self.rare else float(self.values.mean())

    @property
    def ci95(self) -> tuple[float, float]:
        if not self.rare:
            return interval(self.values)
        return self.rare.mean - self.rare.reach, self.rare.mean + self.rare.reach

    def percentile(self, percent: float) -> float:
        return float(np.percentile(self.values, percent))

    def run_at(self, percent: float) -> int:
        """The run whose harm is nearest this percentile."""
        return int(np.abs(self.values - self.percentile(percent)).argmin())

    @property
    def worst_tenth(self) -> float:
        if self.rare:
            edge = self.percentile(90)
            return edge + 10 * self.rare._replace(values=(self.rare.values - edge).clip(0)).mean
        return float(np.sort(self.values)[-ceil(len(self.values) / 10) :].mean())

    def over(self, other: "Harms") -> "Harms":
        """Run by run, how much more harm these have. Both must come from the same draws."""
        rare = (
            self.rare
            and other.rare
            and self.rare._replace(values=self.rare.values - other.rare.values)
        )
        return Harms(self.values - other.values, rare=rare)

    @property
    def is_noise(self) -> bool:
        """For a difference: whether its interval holds 0."""
        return self.ci95[0] <= 0 <= self.ci95[1]


class RunningQuantiles:
    """Quantiles of many series in memory that does not grow with their length.

    Each series has bins of equal ratio, from the 20th percentile of its first values to past the 99th,
    and each bin keeps its largest value. So a quantile between those is a value that did occur, and errs
    late by at most a bin. That is under 1.5% even if the two ends are a thousand times apart.
    """

    def __init__(self, first: Floats) -> None:
        """Values come with a column for each series."""
        low, high = np.percentile(first[:RUNS_FOR_RANGE], (20, 99), axis=0)
        high = np.where(high > 0, 1.5 * high, 1.0)
        self._low = np.where(low > 0, low, high / 1000)
        self._scale = (BINS - 2) / np.log(high / self._low)
        self._offsets = BINS * np.arange(first.shape[1])
        self._counts = np.zeros(BINS * first.shape[1], np.int64)
        self._largest = np.zeros(BINS * first.shape[1])

    def add(self, values: Floats) -> None:
        # A few series at a time, so that their bins stay in the processor's cache.
        for first in range(0, values.shape[1], SERIES_AT_ONCE):
            some = slice(first, first + SERIES_AT_ONCE)
            own = np.ascontiguousarray(values[:, some])
            with np.errstate(divide="ignore"):
                places = (1 + np.log(own / self._low[some]) * self._scale[some]).clip(0, BINS - 1)
            bins = (places.astype(np.int64) + self._offsets[some]).ravel()
            np.add.at(self._counts, bins, 1)
            np.maximum.at(self._largest, bins, own.ravel())

    def at(self, share: float) -> Floats:
        reached = np.cumsum(self._counts.reshape(-1, BINS), axis=1)
        return self._largest[self._offsets + (reached >= share * reached[:, -1:]).argmax(axis=1)]
