"""Runs of a storm's repairs, in batches that any run can be drawn again from."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from gridmend.arrays import Floats, Ints
from gridmend.progress import Progress
from gridmend.scheduling.problem import Problem
from gridmend.uncertainty.distributions import RepairTimes
from gridmend.uncertainty.statistics import Harms, RunningQuantiles
from gridmend.work.evaluator import energization_in_runs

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
    """How one list fares, beyond its harm."""

    zone_p50: Floats
    zone_p90: Floats
    all_back_p90: float
    hours: Floats
    dark: Floats
    """The weight without power at each of `hours`: one row for each of BAND_PERCENTS."""
    accumulated: Floats


def score(
    problem: Problem,
    orders: Mapping[str, Ints],
    detailed: str,
    sample: Sample,
    runs: int,
    progress: Progress,
) -> tuple[dict[str, Harms], Details]:
    """Every list meets the same runs, so that their differences are not lost in the noise."""
    tree, harms = problem.tree, {name: np.empty(runs) for name in orders}
    all_back, bands, done = np.empty(runs), [], 0
    for hours in sample.batches(runs):
        these = slice(done, done + hours.shape[1])
        for name, order in orders.items():
            energized = energization_in_runs(tree, order[None], hours, problem.crews)[:, 0]
            harms[name][these] = np.einsum("z,zr->r", tree.weight, energized)
            if name != detailed:
                continue
            all_back[these] = energized[tree.weight > 0].max(axis=0, initial=0)
            if not done:
                quantiles = RunningQuantiles(energized)
                grid = np.linspace(0, 1.03 * np.percentile(all_back[these], 95) or 1, BAND_POINTS)
            quantiles.add(energized)
            if done < BAND_RUNS:
                bands.append(_curves(tree.weight, energized, grid))
        done = these.stop
        progress(done / runs)
    dark, accumulated = np.percentile(
        np.concatenate(bands, axis=1), BAND_PERCENTS, axis=1
    ).swapaxes(0, 1)
    details = Details(
        quantiles.at(0.5),
        quantiles.at(0.9),
        float(np.percentile(all_back, 90)),
        grid,
        dark,
        accumulated,
    )
    return {name: Harms(values) for name, values in harms.items()}, details


def _curves(weight: Floats, energized: Floats, grid: Floats) -> Floats:
    """The dark weight and the harm so far, by run and hour of the grid."""
    runs, slots = energized.shape[1], len(grid) + 1
    cells = (
        np.ceil(energized / grid[1]).clip(0, len(grid)).astype(np.int64) + slots * np.arange(runs)
    ).ravel()

    def by_then(values: Floats) -> Floats:
        totals = np.bincount(cells, values.ravel(), runs * slots).reshape(runs, slots)
        return np.cumsum(totals, axis=1, dtype=np.float64)[:, :-1]

    dark = (weight.sum() - by_then(np.broadcast_to(weight[:, None], energized.shape))).clip(0)
    return np.stack([dark, by_then(weight[:, None] * energized) + dark * grid])
