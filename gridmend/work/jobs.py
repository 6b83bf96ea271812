"""A job is one crew's work at one place on a line."""

from typing import NamedTuple

import numpy as np

from gridmend.arrays import Floats, Ints


class Damage(NamedTuple):
    """A storm's jobs as the user gave them, by rising line. A line is mended when all its are done."""

    line: Ints
    hours: Floats

    @classmethod
    def by_line(cls, hours: Floats) -> "Damage":
        """One job on each line whose hours are above 0."""
        lines = np.flatnonzero(hours > 0)
        return cls(lines, hours[lines])

    @property
    def number(self) -> Ints:
        """Each job's place among those of its line, from 0."""
        return np.arange(len(self.line)) - np.searchsorted(self.line, self.line)

    def on(self, line: int) -> range:
        first, end = np.searchsorted(self.line, [line, line + 1]).tolist()
        return range(first, end)


class Jobs(NamedTuple):
    """What dispatch needs to know of each job.

    Places are scaled so that a distance is the hours that it takes to drive.
    """

    hours: Floats
    zone: Ints
    x: Floats
    y: Floats

    @classmethod
    def in_one_place(cls, hours: Floats, zone: Ints) -> "Jobs":
        return cls(hours, zone, np.zeros(len(hours)), np.zeros(len(hours)))


class Begun(NamedTuple):
    """The jobs that are done, under way or being driven to, in the order of their starts."""

    job: Ints
    crew: Ints
    departure: Floats
    start: Floats


NOTHING_BEGUN = Begun(np.empty(0, np.int64), np.empty(0, np.int64), np.empty(0), np.empty(0))
