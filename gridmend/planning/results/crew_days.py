"""What each crew is doing when: driving, waiting for trees to be cleared, working or resting."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

import numpy as np

from gridmend.basics.arrays import Floats, rows_of
from gridmend.work.evaluator import Schedule
from gridmend.work.jobs import NEXT
from gridmend.work.problem import SAME_HOUR, Problem
from gridmend.work.shifts import DAY, Shift, after_working, on_shift, worked

Doing = Literal["drive", "wait", "work", "rest"]
MAX_NIGHTS = 60
"""A job that outlasts these is one span."""


class Span(NamedTuple):
    doing: Doing
    job: int
    start: float
    end: float


class CrewDays:
    def __init__(self, problem: Problem, schedule: Schedule) -> None:
        self._problem, self._schedule = problem, schedule
        fleet, crew, committed = problem.fleet, schedule.crew, problem.committed
        begun = rows_of(committed, np.flatnonzero(committed.kind != NEXT))
        self.shift_start, self.shift_hours = fleet.shift_start[crew], fleet.shift_hours[crew]
        """Per job."""
        self.shift_start[begun.job] = begun.shift_start
        self.shift_hours[begun.job] = begun.shift_hours

        self.driving: Floats = np.zeros(len(problem))
        """Per job: the hours of the drive to it."""
        coming = np.flatnonzero(problem.is_to_come)
        by_route = coming[np.lexsort((schedule.start[coming], crew[coming]))]
        sites = problem.jobs.site[by_route]
        is_first = np.diff(crew[by_route], prepend=-1) > 0
        origins = np.where(is_first, fleet.site[crew[by_route]], np.roll(sites, 1))
        self.driving[by_route] = problem.travel.hours(origins, sites)
        rows = zip(
            begun.job.tolist(), begun.departure.tolist(), begun.arrival.tolist(), strict=True
        )
        for job, departure, arrival in rows:
            self.driving[job] = worked(departure, arrival, *self._shift(job))

    def _shift(self, job: int) -> Shift:
        return float(self.shift_start[job]), float(self.shift_hours[job])

    @property
    def arrival(self) -> Floats:
        """Per job: when its crew is there."""
        columns = (self._schedule.departure, self.driving, self.shift_start, self.shift_hours)
        hours = map(after_working, *(column.tolist() for column in columns))
        return np.minimum(np.fromiter(hours, np.float64), self._schedule.start)

    def spans(self) -> Iterator[Span]:
        """For each crew, from its first departure to its last finish."""
        schedule, arrival, last_finish = self._schedule, self.arrival.tolist(), dict[int, float]()
        departure, start, finish, crew = (
            column.tolist()
            for column in (schedule.departure, schedule.start, schedule.finish, schedule.crew)
        )
        by_start = np.argsort(schedule.start, kind="stable")
        for job in by_start[~self._problem.is_on_hold[by_start]].tolist():
            parts = (
                Span("wait", job, last_finish.get(crew[job], departure[job]), departure[job]),
                Span("drive", job, departure[job], arrival[job]),
                Span("wait", job, arrival[job], start[job]),
                Span("work", job, start[job], finish[job]),
            )
            last_finish[crew[job]] = max(finish[job], last_finish.get(crew[job], 0.0))
            for part in parts:
                if part.end - part.start > SAME_HOUR or part.doing == "work":
                    yield from _with_rests(part, *self._shift(job))


def _with_rests(span: Span, begins: float, length: float) -> Iterator[Span]:
    if length >= DAY or span.end - span.start > MAX_NIGHTS * DAY:
        yield span
        return
    hour = span.start
    while hour < span.end:
        resumes = min(span.end, on_shift(hour, begins, length))
        if resumes > hour:
            yield Span("rest", span.job, hour, resumes)
        left_today = length - (resumes - begins + SAME_HOUR) % DAY + SAME_HOUR
        hour = span.end if resumes + left_today > span.end - SAME_HOUR else resumes + left_today
        if hour > resumes:
            yield span._replace(start=resumes, end=hour)
