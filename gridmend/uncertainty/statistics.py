"""What is said of a sample of harms."""

from dataclasses import dataclass
from math import ceil, sqrt

import numpy as np

from gridmend.arrays import Floats

Z_95 = 1.959964
BINS, SERIES_AT_ONCE = 256, 32


def interval(values: Floats) -> tuple[float, float]:
    """The 95% interval of the mean, by Student's t (its Cornish-Fisher series)."""
    freedom, z = len(values) - 1, Z_95
    t = {1: 12.706, 2: 4.303, 3: 3.182}.get(freedom) or (
        z + (z**3 + z) / (4 * freedom) + (5 * z**5 + 16 * z**3 + 3 * z) / (96 * freedom**2)
    )
    mean, half = float(values.mean()), t * float(values.std(ddof=1)) / sqrt(len(values))
    return mean - half, mean + half


@dataclass(frozen=True, eq=False)
class Harms:
    """The harm of each run."""

    values: Floats

    @property
    def expected_harm(self) -> float:
        return float(self.values.mean())

    @property
    def ci95(self) -> tuple[float, float]:
        return interval(self.values)

    def percentile(self, percent: float) -> float:
        return float(np.percentile(self.values, percent))

    def run_at(self, percent: float) -> int:
        """The run whose harm is nearest this percentile."""
        return int(np.abs(self.values - self.percentile(percent)).argmin())

    @property
    def worst_tenth(self) -> float:
        return float(np.sort(self.values)[-ceil(len(self.values) / 10) :].mean())

    def over(self, other: "Harms") -> "Harms":
        """Run by run, how much more harm these have. Both must come from the same draws."""
        return Harms(self.values - other.values)

    @property
    def is_noise(self) -> bool:
        """For a difference: whether its interval holds 0."""
        return self.ci95[0] <= 0 <= self.ci95[1]


class RunningQuantiles:
    """Quantiles of many series in memory that does not grow with their length.

    Each series has bins over the range of its first values, and each bin keeps its largest value.
    So a quantile is a value that did occur, and errs late by at most a bin.
    """

    def __init__(self, first: Floats) -> None:
        """Values come with a column for each series."""
        self._low, spread = first.min(axis=0), np.ptp(first, axis=0)
        self._scale = (BINS - 1) / np.where(spread > 0, spread, 1)
        self._offsets = BINS * np.arange(first.shape[1])
        self._counts = np.zeros(BINS * first.shape[1], np.int64)
        self._largest = np.zeros(BINS * first.shape[1])

    def add(self, values: Floats) -> None:
        # A few series at a time, so that their bins stay in the processor's cache.
        for first in range(0, values.shape[1], SERIES_AT_ONCE):
            some = slice(first, first + SERIES_AT_ONCE)
            own = np.ascontiguousarray(values[:, some])
            places = ((own - self._low[some]) * self._scale[some]).clip(0, BINS - 1)
            bins = (places.astype(np.int64) + self._offsets[some]).ravel()
            np.add.at(self._counts, bins, 1)
            np.maximum.at(self._largest, bins, own.ravel())

    def at(self, share: float) -> Floats:
        reached = np.cumsum(self._counts.reshape(-1, BINS), axis=1)
        return self._largest[self._offsets + (reached >= share * reached[:, -1:]).argmax(axis=1)]
