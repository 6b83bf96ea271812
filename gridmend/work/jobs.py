"""A job is one crew's work at one place on a line."""

from typing import NamedTuple

import numpy as np

from gridmend.basics.arrays import Flags, Floats, Ints
from gridmend.network.feeder import NONE


class Damage(NamedTuple):
    """A storm's jobs as the user gave them, by rising line. A line is mended when all its are done."""

    line: Ints
    hours: Floats
    is_tree: Flags
    """Whether it is tree work, which ends before the line's other jobs start."""

    @classmethod
    def by_line(cls, hours: Floats) -> "Damage":
        """One job of line work on each line whose hours are above 0."""
        lines = np.flatnonzero(hours > 0)
        return cls(lines, hours[lines], np.zeros(len(lines), dtype=np.bool_))

    @property
    def number(self) -> Ints:
        """Each job's place among those of its line, from 0."""
        return np.arange(len(self.line)) - np.searchsorted(self.line, self.line)

    def on(self, line: int) -> range:
        first, end = np.searchsorted(self.line, [line, line + 1]).tolist()
        return range(first, end)

    @property
    def tree_work(self) -> Ints:
        """As `Jobs.tree_job` has it."""
        found, first = np.full(len(self.line), NONE), dict[int, int]()
        for job in np.flatnonzero(self.is_tree)[::-1].tolist():
            line = int(self.line[job])
            found[job], first[line] = first.get(line, NONE), job
        for line, job in first.items():
            own = np.array(self.on(line))
            found[own[~self.is_tree[own]]] = job
        return found


class Jobs(NamedTuple):
    """What dispatch needs to know of each job.

    Places are scaled so that a distance is the hours that it takes to drive.
    """

    hours: Floats
    zone: Ints
    x: Floats
    y: Floats
    is_tree: Flags
    tree_job: Ints
    """For line work, the first tree job on its line. For tree work, the next. Otherwise NONE."""
    for_tree_crew: Flags
    """With no tree crew in the fleet, line crews do the tree work."""
    feeder: Ints
    """The source that it is normally fed from, which is where districts start."""

    @classmethod
    def in_one_place(cls, hours: Floats, zone: Ints) -> "Jobs":
        """All of them line work."""
        count = len(hours)
        x, y, no = np.zeros(count), np.zeros(count), np.zeros(count, dtype=np.bool_)
        return cls(hours, zone, x, y, no, np.full(count, NONE), no, np.zeros(count, dtype=np.int64))


class Begun(NamedTuple):
    """The jobs that are done, under way or being driven to, in the order of their starts."""

    job: Ints
    crew: Ints
    departure: Floats
    start: Floats
    shift_start: Floats
    shift_hours: Floats


NOTHING_BEGUN = Begun(*np.empty((2, 0), np.int64), *np.empty((4, 0)))
