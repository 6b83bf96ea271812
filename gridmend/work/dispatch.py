"""The rules of the work: who takes a job, when it starts and ends, and when power returns.

They are written here and nowhere else. The evaluator runs them as plain Python, and the searches
and the sampler run them compiled, so they use only numbers, indexing and loops.
"""

from math import inf, sqrt
from typing import NamedTuple

import numpy as np

from gridmend.arrays import Floats, Ints, copy_of
from gridmend.compiling import compilable, compiled_as
from gridmend.network.feeder import NONE
from gridmend.network.zones import Zones, most_on_path
from gridmend.work.crew_queue import Queue, line_up, requeue
from gridmend.work.fleet import Fleet
from gridmend.work.jobs import Begun, Jobs
from gridmend.work.problem import Problem


class Times(NamedTuple):
    """What dispatch fills in for each job. Crews count from 0."""

    crew: Ints
    departure: Floats
    start: Floats
    finish: Floats


class Workspace(NamedTuple):
    """All that the rules write to."""

    crews: Fleet
    times: Times
    energized: Floats
    """Per zone."""

    @classmethod
    def of(cls, problem: Problem) -> "Workspace":
        jobs = len(problem)
        times = Times(np.full(jobs, NONE), np.zeros(jobs), np.zeros(jobs), np.zeros(jobs))
        return cls(copy_of(problem.fleet), times, np.zeros(len(problem.zones.parent)))


@compilable
def dispatch(
    order: Ints, assigned: Ints, jobs: Jobs, crews: Fleet, times: Times, queue: Queue
) -> None:
    """Each job in turn goes to its assigned crew if that is still at work, or else to the first free.

    The crew sets off as soon as it is free, drives straight there, and works without a break.
    """
    hours, site_x, site_y = jobs.hours, jobs.x, jobs.y
    free, x, y, released = crews.free, crews.x, crews.y, crews.released
    taker, departure, start, finish = times
    first = NONE
    for job in order:
        crew = assigned[job]
        if crew == NONE or free[crew] == inf:
            if first == NONE:
                first = line_up(queue, free)
            crew = first
        taker[job] = crew
        departure[job] = hour = free[crew]
        across, down = site_x[job] - x[crew], site_y[job] - y[crew]
        if across or down:
            hour += sqrt(across * across + down * down)
            x[crew], y[crew] = site_x[job], site_y[job]
        start[job] = hour
        finish[job] = hour = hour + hours[job]
        free[crew] = hour if hour < released[crew] else inf
        # An assigned crew leaves the queue out of order, and it is rebuilt if it is needed again.
        first = requeue(queue, free, crew) if assigned[job] == NONE else NONE


@compilable
def resume(begun: Begun, jobs: Jobs, crews: Fleet, times: Times) -> None:
    """Jobs that have begun keep their crews and their starts."""
    for at, job in enumerate(begun.job):
        crew, finish = begun.crew[at], begun.start[at] + jobs.hours[job]
        times.crew[job], times.departure[job] = crew, begun.departure[at]
        times.start[job], times.finish[job] = begun.start[at], finish
        if crew < len(crews.free):  # A status list may name crews that have since gone.
            crews.x[crew], crews.y[crew] = jobs.x[job], jobs.y[job]
            if finish > crews.free[crew]:
                crews.free[crew] = finish if finish < crews.released[crew] else inf


@compilable
def reset(crews: Fleet, fleet: Fleet) -> None:
    """Puts the working copy `crews` back as `fleet` is."""
    for crew in range(len(fleet.free)):
        crews.free[crew] = fleet.free[crew]
        crews.x[crew], crews.y[crew] = fleet.x[crew], fleet.y[crew]


def _energize_by_loops(zones: Zones, zone_of: Ints, finish: Floats, energized: Floats) -> None:
    for zone, hour in enumerate(zones.earliest):
        energized[zone] = hour
    for job, zone in enumerate(zone_of):
        energized[zone] = max(energized[zone], finish[job])
    for zone, parent in enumerate(zones.parent):
        if parent != NONE:
            energized[zone] = max(energized[zone], energized[parent])


@compiled_as(_energize_by_loops)
def energize(zones: Zones, zone_of: Ints, finish: Floats, energized: Floats) -> None:
    """A zone is energized once its own jobs are done and its parent is energized."""
    own = np.array(zones.earliest)
    np.maximum.at(own, np.asarray(zone_of), np.asarray(finish))
    energized[:] = most_on_path(np.asarray(zones.parent), own)


@compilable
def carry_out(
    order: Ints,
    assigned: Ints,
    begun: Begun,
    zones: Zones,
    jobs: Jobs,
    space: Workspace,
    queue: Queue,
) -> None:
    """The whole of the work, by the crews as they stand in `space`."""
    resume(begun, jobs, space.crews, space.times)
    dispatch(order, assigned, jobs, space.crews, space.times, queue)
    energize(zones, jobs.zone, space.times.finish, space.energized)


@compilable
def harm_of(zones: Zones, energized: Floats) -> float:
    harm = 0.0
    for zone, weight in enumerate(zones.weight):
        harm += weight * energized[zone]
    return harm
