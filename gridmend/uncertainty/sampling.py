"""Runs of a storm's repairs, in batches that any run can be drawn again from."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from gridmend.basics.arrays import Floats
from gridmend.runtime.progress import Progress
from gridmend.uncertainty.policies import Policy
from gridmend.uncertainty.repair_times import RepairTimes
from gridmend.uncertainty.statistics import Harms, RunningQuantiles

BATCH_CELLS, FEWEST_IN_BATCH, MOST_IN_BATCH = 2_500_000, 50, 1000
SCORING, TRAINING = 0, 1
"""Separate random streams, so that no list is scored on the runs that chose it."""
BAND_RUNS, BAND_POINTS, BAND_PERCENTS = 2000, 150, (10, 50, 90)


@dataclass(frozen=True, eq=False)
class Sample:
    times: RepairTimes
    seed: int
    stream: int

    @property
    def batch_size(self) -> int:
        return min(max(BATCH_CELLS // max(1, len(self.times.mean)), FEWEST_IN_BATCH), MOST_IN_BATCH)

    def batch(self, number: int) -> Floats:
        return self.times.draw(
            np.random.default_rng([self.seed, self.stream, number]), self.batch_size
        )

    def batches(self, runs: int) -> Iterator[Floats]:
        for first in range(0, runs, self.batch_size):
            yield self.batch(first // self.batch_size)[:, : runs - first]

    def run(self, index: int) -> Floats:
        return self.batch(index // self.batch_size)[:, index % self.batch_size]


@dataclass(frozen=True, eq=False)
class Details:
    """How one policy fares, beyond its harm."""

    zone_p50: Floats
    zone_p90: Floats
    all_back_p90: float
    hours: Floats
    dark: Floats
    """The weight without power at each of `hours`: one row for each of BAND_PERCENTS."""
    accumulated: Floats


def score(
    policies: Mapping[str, Policy], detailed: str, sample: Sample, runs: int, progress: Progress
) -> tuple[dict[str, Harms], Details]:
    """Every policy meets the same runs, so that their differences are not lost in the noise."""
    harms: dict[str, list[Floats]] = {name: [] for name in policies}
    tally = _Tally(policies[detailed].problem.zones.weight)
    for hours in sample.batches(runs):
        for name, policy in policies.items():
            energized = policy.energized(sample.times.jobs, hours)
            harms[name].append(policy.harms(energized))
            if name == detailed:
                tally.add(energized)
        progress(tally.runs / runs)
    return {name: Harms(np.concatenate(parts)) for name, parts in harms.items()}, tally.details()


class _Tally:
    """Gathers one policy's details from batches of runs by zones, without keeping the runs."""

    def __init__(self, weight: Floats) -> None:
        self._weight, self.runs = weight, 0
        self._all_back: list[Floats] = []
        self._curves: list[Floats] = []

    def add(self, energized: Floats) -> None:
        self._all_back.append(energized.max(axis=1, initial=0, where=self._weight > 0))
        if not self.runs:
            self._quantiles = RunningQuantiles(energized)
            horizon = 1.03 * np.percentile(self._all_back[0], 95)
            self._grid = np.linspace(0, horizon or 1, BAND_POINTS)
        self._quantiles.add(energized)
        if self.runs < BAND_RUNS:
            self._curves.append(_curves(self._weight, energized, self._grid))
        self.runs += len(energized)

    def details(self) -> Details:
        bands = np.percentile(np.concatenate(self._curves, axis=1), BAND_PERCENTS, axis=1)
        zone_p90, all_back = self._quantiles.at(0.9), np.concatenate(self._all_back)
        # A zone's hour errs late, and everyone cannot be back before it is.
        all_back_p90 = zone_p90.max(initial=np.percentile(all_back, 90), where=self._weight > 0)
        return Details(
            self._quantiles.at(0.5),
            zone_p90,
            float(all_back_p90),
            self._grid,
            dark=bands[:, 0],
            accumulated=bands[:, 1],
        )


def _curves(weight: Floats, energized: Floats, grid: Floats) -> Floats:
    """The dark weight and the harm so far, by run and hour of the grid."""
    runs, slots = len(energized), len(grid) + 1
    slot = np.ceil(energized / grid[1]).clip(0, len(grid)).astype(np.int64)
    cells = (slot + slots * np.arange(runs)[:, None]).ravel()

    def by_then(values: Floats) -> Floats:
        totals = np.bincount(cells, values.ravel(), runs * slots).reshape(runs, slots)
        return np.cumsum(totals, axis=1, dtype=np.float64)[:, :-1]

    dark = (weight.sum() - by_then(np.broadcast_to(weight, energized.shape))).clip(0)
    return np.stack([dark, by_then(weight * energized) + dark * grid])
