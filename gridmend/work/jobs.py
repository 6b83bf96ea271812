"""A job is one crew's work at one place on a line."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gridmend.basics.arrays import Flags, Floats, Ints
from gridmend.network.feeder import NONE
from gridmend.work.shifts import DAY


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
    """What dispatch needs to know of each job."""

    hours: Floats
    zone: Ints
    site: Ints
    """Where it is, as the problem's travel numbers the sites."""
    is_tree: Flags
    tree_job: Ints
    """For line work, the first tree job on its line. For tree work, the next. Otherwise NONE."""
    for_tree_crew: Flags
    """With no tree crew in the fleet, line crews do the tree work."""
    feeder: Ints
    """The source that it is normally fed from, which is where districts start."""
    not_before: Floats
    """The hour before which it cannot start."""
    pinned: Ints
    """The crew that must have it, or NONE."""

    @classmethod
    def in_one_place(cls, hours: Floats, zone: Ints) -> "Jobs":
        """All of them line work."""
        count = len(hours)
        no, nobody = np.zeros(count, dtype=np.bool_), np.full(count, NONE)
        first = np.zeros(count, dtype=np.int64)
        return cls(hours, zone, first, no, nobody, no, first, np.zeros(count), nobody)


STARTED, ON_HOLD, EN_ROUTE, NEXT = range(4)
"""The kinds of commitment. A job on hold has no crew, and an assumed start. A crew's next job is timed
by the rules, so it has no times of its own."""


class Commitment(NamedTuple):
    """A job that is not the search's to give out."""

    job: int
    crew: int
    kind: int
    departure: float = 0.0
    arrival: float = 0.0
    start: float = 0.0
    """Of a job whose crew is on the way, the earliest that it can be."""
    shift_start: float = 0.0
    shift_hours: float = DAY


class Committed(NamedTuple):
    """The commitments as columns, in an order in which each comes after all that it waits for."""

    job: Ints
    crew: Ints
    kind: Ints
    departure: Floats
    arrival: Floats
    start: Floats
    shift_start: Floats
    shift_hours: Floats

    @classmethod
    def of(cls, rows: Sequence[Commitment]) -> "Committed":
        columns = np.array(rows, dtype=np.float64).reshape(-1, len(cls._fields)).T.copy()
        return cls(*columns[:3].astype(np.int64), *columns[3:])


NOTHING_COMMITTED = Committed.of([])
