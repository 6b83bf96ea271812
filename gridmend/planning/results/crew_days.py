"""What each crew is doing when: driving, waiting for trees to be cleared, working or resting."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

import numpy as np

from gridmend.basics.arrays import Floats
from gridmend.work.evaluator import Schedule
from gridmend.work.problem import SAME_HOUR, Problem
from gridmend.work.shifts import DAY, Shift, after_working, on_shift, worked

Doing = Literal["drive", "wait", "work", "rest"]
MOST_NIGHTS = 60
"""A job that outlasts these is one span."""


class Span(NamedTuple):
    doing: Doing
    job: int
    start: float
    end: float


class CrewDays:
    def __init__(self, problem: Problem, schedule: Schedule) -> None:
        self._problem, self._schedule = problem, schedule
        fleet, begun, crew = problem.fleet, problem.begun, schedule.crew.clip(max=problem.crews - 1)
        self.shift_start, self.shift_hours = fleet.shift_start[crew], fleet.shift_hours[crew]
        """Per job."""
        self.shift_start[begun.job] = begun.shift_start
        self.shift_hours[begun.job] = begun.shift_hours

        by_route = np.lexsort((schedule.start, schedule.crew))
        sites, crew = (problem.jobs.x + 1j * problem.jobs.y)[by_route], crew[by_route]
        is_first = np.diff(schedule.crew[by_route], prepend=-1) > 0
        origins = np.where(is_first, (fleet.x + 1j * fleet.y)[crew], np.roll(sites, 1))
        self.driving: Floats = np.empty(len(problem))
        """Per job: the hours of the drive to it."""
        self.driving[by_route] = np.abs(sites - origins)
        for job in begun.job.tolist():
            took = worked(schedule.departure[job], schedule.start[job], *self._shift(job))
            self.driving[job] = min(self.driving[job], max(0.0, took))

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
        for job in np.argsort(schedule.start, kind="stable").tolist():
            parts = (
                Span("wait", job, last_finish.get(crew[job], departure[job]), departure[job]),
                Span("drive", job, departure[job], arrival[job]),
                Span("wait", job, arrival[job], start[job]),
                Span("work", job, start[job], finish[job]),
            )
            last_finish[crew[job]] = finish[job]
            for part in parts:
                if part.end - part.start > SAME_HOUR or part.doing == "work":
                    yield from _with_rests(part, *self._shift(job))


def _with_rests(span: Span, begins: float, length: float) -> Iterator[Span]:
    if length >= DAY or span.end - span.start > MOST_NIGHTS * DAY:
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
