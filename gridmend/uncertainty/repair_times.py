"""The random hours of a storm's unfinished jobs, given how long each has taken so far."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gridmend.basics.arrays import Floats, Ints
from gridmend.uncertainty.distributions import Distribution

MOST_REDRAWS = 200
STEADY_CV = 0.01


@dataclass(frozen=True, eq=False)
class RepairTimes:
    """A job takes its `known` hours and a random time, which is known to be over `elapsed`."""

    distribution: Distribution
    jobs: Ints
    """Their places in the problem. Each array below has an entry for each."""
    mean: Floats
    """Of the random time, before `elapsed` is allowed for."""
    cv: Floats
    known: Floats
    elapsed: Floats

    @property
    def is_steady(self) -> bool:
        """Whether jobs stray from their estimates by no more than minutes."""
        return bool((self.cv <= STEADY_CV).all())

    @cached_property
    def _running(self) -> Ints:
        return np.flatnonzero((self.elapsed > 0) & (self.cv > 0))

    @cached_property
    def moments(self) -> tuple[Floats, Floats]:
        """The mean and the variance of each job's hours."""
        mean, variance = self.mean.copy(), (self.cv * self.mean) ** 2
        for row in self._running.tolist():
            mean[row], variance[row] = self.distribution.moments_above(
                self.mean[row], self.cv[row], self.elapsed[row]
            )
        return self.known + mean, variance

    def draw(self, generator: np.random.Generator, runs: int) -> Floats:
        """Jobs by runs."""
        draw = self.distribution.draw
        hours = draw(generator, self.mean[:, None], self.cv[:, None], (len(self.mean), runs))
        for row in self._running.tolist():
            # No job has outlasted its mean, so at least one draw in eight is long enough.
            for _ in range(MOST_REDRAWS):
                if not len(short := np.flatnonzero(hours[row] <= self.elapsed[row])):
                    break
                [again] = draw(generator, self.mean[row], self.cv[row], (1, len(short)))
                hours[row, short] = again
            hours[row] = np.maximum(hours[row], self.elapsed[row])
        for row in np.flatnonzero(self.known).tolist():
            hours[row] += self.known[row]
        return hours
