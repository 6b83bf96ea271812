"""What every plan and every analysis solves."""

from dataclasses import dataclass, replace
from functools import cached_property
from math import inf

import numpy as np

from gridmend.basics.arrays import Flags, Floats, rows_of
from gridmend.network.feeder import NONE
from gridmend.network.zones import Zones
from gridmend.work.fleet import Fleet
from gridmend.work.jobs import NEXT, NOTHING_COMMITTED, ON_HOLD, Committed, Jobs
from gridmend.work.shifts import DAY, worked
from gridmend.work.travel import NO_TRAVEL, Travel

ROUNDING = 1e-9
"""Harms that differ by less than this share count as equal."""
SAME_HOUR = 1e-6


@dataclass(frozen=True, eq=False)
class Problem:
    zones: Zones
    jobs: Jobs
    fleet: Fleet
    now: float = 0.0
    """The hour up to which nothing can be changed."""
    committed: Committed = NOTHING_COMMITTED
    spared: float = 0.0
    """The weight times the hours for which buses had power before they last lost it. Harm is each zone's
    weight times the hour at which it is energized, less this."""
    travel: Travel = NO_TRAVEL

    def __len__(self) -> int:
        return len(self.jobs.hours)

    @property
    def crews(self) -> int:
        """All who work at some time."""
        return len(self.fleet.free)

    @cached_property
    def is_open(self) -> Flags:
        """Per job: whether it is still to be given to a crew."""
        is_open = np.ones(len(self), dtype=np.bool_)
        is_open[self.committed.job] = False
        return is_open

    @cached_property
    def hours_left(self) -> Floats:
        """Per job: the hours for which it will keep a crew from now on, not counting a new drive."""
        hours = self.jobs.hours.copy()
        rows = zip(*(column.tolist() for column in self.committed), strict=True)
        for job, _, kind, _, _, start, *shift in rows:
            if kind != NEXT:
                left = hours[job] - worked(start, self.now, *shift)
                hours[job] = left if left > SAME_HOUR and kind != ON_HOLD else 0.0
        return hours

    @cached_property
    def is_to_come(self) -> Flags:
        """Per job: whether a crew has yet to set off for it."""
        is_to_come = self.is_open.copy()
        is_to_come[self.committed.job[self.committed.kind == NEXT]] = True
        return is_to_come

    @cached_property
    def is_on_hold(self) -> Flags:
        is_on_hold = np.zeros(len(self), dtype=np.bool_)
        is_on_hold[self.committed.job[self.committed.kind == ON_HOLD]] = True
        return is_on_hold

    @cached_property
    def waits(self) -> Floats:
        """Per job: the hours from now for which no crew can do anything about it."""
        waits = (self.jobs.not_before - self.now).clip(0) * self.is_to_come
        held = rows_of(self.committed, np.flatnonzero(self.committed.kind == ON_HOLD))
        waits[held.job] = held.start - self.now + self.jobs.hours[held.job]
        return waits

    @cached_property
    def has_waits(self) -> bool:
        may_wait = len(self.committed.job) or self.jobs.not_before.any()
        return bool(may_wait and self.waits.any())

    @cached_property
    def has_trees(self) -> bool:
        return bool(self.jobs.is_tree.any() or self.fleet.is_tree.any())

    @property
    def has_shifts(self) -> bool:
        return bool((self.fleet.shift_hours < DAY).any())

    @property
    def has_driving(self) -> bool:
        return self.travel.takes_time

    @cached_property
    def crews_are_alike(self) -> bool:
        """If so, it never matters which of two free crews takes a job, and some list is optimal."""
        fleet = self.fleet
        is_steady = (fleet.free == self.now).all() and (fleet.released == inf).all()
        differ = len(self.committed.job) or self.has_driving or self.has_shifts or self.has_trees
        return bool(
            is_steady and not (differ or self.has_waits or (self.jobs.pinned != NONE).any())
        )

    @cached_property
    def shortest_drives(self) -> Floats:
        """Per job: the least hours that a crew has yet to drive to it, wherever it comes from."""
        drives, coming = np.zeros(len(self)), np.flatnonzero(self.is_to_come)
        if self.has_driving:
            drives[coming] = self.travel.shortest_drives_into(
                self.jobs.site[coming], self.fleet.site
            )
        return drives

    def without_next_jobs(self) -> "Problem":
        """Return the problem in which crews may take any job next. A bound for it holds for every plan."""
        kept = np.flatnonzero(self.committed.kind != NEXT)
        is_same = len(kept) == len(self.committed.job)
        return self if is_same else replace(self, committed=rows_of(self.committed, kept))

    def with_hours(self, hours: Floats) -> "Problem":
        return replace(self, jobs=self.jobs._replace(hours=hours))

    def without_driving(self) -> "Problem":
        return replace(self, travel=Travel.in_straight_lines(np.zeros(len(self.travel.x))))


NO_WORK = Problem(
    Zones.of(np.empty(0, dtype=np.int64), np.empty(0)),
    Jobs.in_one_place(np.empty(0), np.empty(0, dtype=np.int64)),
    Fleet.alike(1),
)
"""It has the types of every problem, which is all that compiling needs."""
