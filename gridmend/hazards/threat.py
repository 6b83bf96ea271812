"""What can fail on each line, and draws of what does.

A line has as many poles and spans as its length holds, which is seldom a whole number. The part left
over fails with that part of the chance, so a line drawn in pieces has the failures that it has whole.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from gridmend.basics.arrays import Flags, Floats, Ints
from gridmend.work.jobs import Damage

POLES, SPANS = CAUSES = 0, 1
RARE_VARIANCE = 2
"""Damage is rare if the variance of a storm's size is over this many times its mean squared."""


class Failures(NamedTuple):
    """Each is a job, by rising line."""

    line: Ints
    cause: Ints

    @classmethod
    def of(cls, counts: Ints) -> "Failures":
        """From their number by cause and line."""
        line, cause = np.nonzero(counts.T)
        return cls(*(np.repeat(column, counts[cause, line]) for column in (line, cause)))


@dataclass(frozen=True, eq=False)
class Threat:
    """The first three have a row for each cause and a column for each line. Units fail independently."""

    units: Floats
    unit_chance: Floats
    unit_hours: Floats
    has_own_chance: Flags
    """Per line. Such a line is one pole, whose real cause of failure is not known."""
    assumptions: tuple[str, ...] = ()

    @cached_property
    def _whole(self) -> Ints:
        return self.units.astype(np.int64)

    @cached_property
    def _part_chance(self) -> Floats:
        return (self.units - self._whole) * self.unit_chance

    @property
    def chance(self) -> Floats:
        """Per line, of any failure."""
        return 1 - ((1 - self.unit_chance) ** self._whole * (1 - self._part_chance)).prod(axis=0)

    @cached_property
    def expected_failures(self) -> Floats:
        return self.units * self.unit_chance

    @property
    def hours_by_cause(self) -> Floats:
        return self.expected_failures * self.unit_hours

    @property
    def expected_hours(self) -> Floats:
        return self.hours_by_cause.sum(axis=0)

    def counts(self, generator: np.random.Generator) -> Ints:
        whole = generator.binomial(self._whole, self.unit_chance)
        if self._part_chance.any():
            whole += generator.random(whole.shape) < self._part_chance
        return whole

    def count_given_one(self, cause: int, line: int, generator: np.random.Generator) -> int:
        """The failures there, once one of its units, picked by its chance, is known to fail."""
        whole, chance = int(self._whole[cause, line]), self.unit_chance[cause, line]
        if generator.random() * self.units[cause, line] >= whole:
            return 1 + generator.binomial(whole, chance)
        part_fails = bool(generator.random() < self._part_chance[cause, line])
        return 1 + generator.binomial(whole - 1, chance) + part_fails

    def damage(self, failures: Failures) -> Damage:
        line, cause = failures
        return Damage(line, self.unit_hours[cause, line], np.zeros(len(line), dtype=np.bool_))

    def draw(self, generator: np.random.Generator) -> Damage:
        return self.damage(Failures.of(self.counts(generator)))


@dataclass(frozen=True, eq=False)
class SizeBiased:
    """Draws storms in proportion to their size, so that none is wasted on a storm that breaks nothing.

    A failure's size is a guess at its harm, and a storm's is their sum. One unit, picked by its expected
    size, is made to fail, and the rest fail as usual. Weighting the storm by the mean size over its own
    then gives the true mean of anything that is 0 without damage, however poor the guess.
    """

    threat: Threat
    stake: Floats
    """Per line: the weight that a failure there darkens. It must be above 0."""

    @cached_property
    def _size(self) -> Floats:
        return self.threat.unit_hours * self.stake

    @cached_property
    def _running_size(self) -> Floats:
        return np.cumsum(self.threat.expected_failures * self._size)

    @property
    def mean_size(self) -> float:
        return float(self._running_size[-1])

    @property
    def relative_variance(self) -> float:
        threat = self.threat
        variance = (threat.expected_failures * (1 - threat.unit_chance) * self._size**2).sum()
        return float(variance / self.mean_size / self.mean_size) if self.mean_size else 0.0

    @property
    def is_rare(self) -> bool:
        return self.relative_variance > RARE_VARIANCE

    def draw(self, generator: np.random.Generator) -> tuple[Ints, float]:
        """The failures by cause and line, and the storm's weight."""
        counts = self.threat.counts(generator)
        if not self.mean_size:
            return counts, 1.0
        picked = np.searchsorted(self._running_size, (1 - generator.random()) * self.mean_size)
        cause, line = divmod(int(picked), counts.shape[1])
        counts[cause, line] = self.threat.count_given_one(cause, line, generator)
        return counts, self.mean_size / float((counts * self._size).sum())
