"""The rules of the work: who takes a job, when it starts and ends, and when power returns.

They are written here and nowhere else. The evaluator runs them as plain Python, and the searches
and the sampler run them compiled, so they use only numbers, indexing and loops.
"""

from math import inf
from typing import NamedTuple

import numpy as np

from gridmend.basics.arrays import Floats, Ints, copy_of
from gridmend.network.feeder import NONE
from gridmend.network.zones import Zones, most_on_path
from gridmend.runtime.compiling import compilable, compiled_as
from gridmend.work.crew_queue import Queue, line_up, requeue
from gridmend.work.fleet import Fleet
from gridmend.work.jobs import EN_ROUTE, NEXT, Committed, Jobs
from gridmend.work.problem import Problem
from gridmend.work.shifts import DAY, after_working, on_shift
from gridmend.work.travel import Travel, drive


class Times(NamedTuple):
    """What dispatch fills in for each job. Crews count from 0."""

    crew: Ints
    departure: Floats
    start: Floats
    finish: Floats


class Workspace(NamedTuple):
    """All that the rules write to, and what they need to know of a problem beside its jobs."""

    crews: Fleet
    times: Times
    energized: Floats
    """Per zone."""
    travel: Travel
    has_trees: bool

    @classmethod
    def of(cls, problem: Problem) -> "Workspace":
        jobs = len(problem)
        times = Times(np.full(jobs, NONE), np.zeros(jobs), np.zeros(jobs), np.zeros(jobs))
        energized = np.zeros(len(problem.zones.parent))
        return cls(copy_of(problem.fleet), times, energized, problem.travel, problem.has_trees)


@compilable
def timing(
    job: int, crew: int, departure: float, driving: float, jobs: Jobs, crews: Fleet, ends: Floats
) -> tuple[float, float, float]:
    """Return a job's start and finish, and when its crew can next set off. `ends` has other jobs' finishes.

    The crew drives there, waits until the job may start, and works. Outside its shift it does
    neither, and it then takes up where it left off.
    """
    hours, begins, length = jobs.hours[job], crews.shift_start[crew], crews.shift_hours[crew]
    # Most jobs wait for no tree work, and in Python each call counts.
    cleared = jobs.not_before[job] if jobs.tree_job[job] == NONE else cleared_at(job, jobs, ends)
    if length >= DAY:
        start = max(departure + driving, cleared)
        return start, start + hours, start + hours
    start = on_shift(
        max(after_working(departure, driving, begins, length), cleared), begins, length
    )
    finish = after_working(start, hours, begins, length)
    return start, finish, on_shift(finish, begins, length)


@compilable
def cleared_at(job: int, jobs: Jobs, finish: Floats) -> float:
    """Return the hour from which a job may start: its own, and after the tree work that it waits for."""
    hour, tree = jobs.not_before[job], NONE if jobs.is_tree[job] else jobs.tree_job[job]
    while tree != NONE:
        hour, tree = max(hour, finish[tree]), jobs.tree_job[tree]
    return hour


@compilable
def first_free(crews: Fleet, is_tree: bool) -> int:
    first = NONE
    for crew in range(len(crews.free)):
        if crews.is_tree[crew] == is_tree and (
            first == NONE or crews.free[crew] < crews.free[first]
        ):
            first = crew
    return first


@compilable
def take(job: int, crew: int, jobs: Jobs, space: Workspace) -> None:
    """Send a crew to a job as soon as it is free."""
    crews, times = space.crews, space.times
    departure, origin, site = crews.free[crew], crews.site[crew], jobs.site[job]
    driving = 0.0 if origin == site else drive(space.travel, origin, site)
    start, finish, free = timing(job, crew, departure, driving, jobs, crews, times.finish)
    times.crew[job], times.departure[job] = crew, departure
    times.start[job], times.finish[job] = start, finish
    crews.site[crew] = site
    crews.free[crew] = free if free < crews.released[crew] else inf


@compilable
def dispatch(order: Ints, assigned: Ints, jobs: Jobs, space: Workspace, queue: Queue) -> None:
    """Give each job in turn to its assigned crew if that can take it, or else to the first free."""
    if space.has_trees:
        _dispatch_by_kind(order, assigned, jobs, space)
    else:
        dispatch_line_work(order, assigned, jobs, space, queue)


@compilable
def dispatch_line_work(
    order: Ints, assigned: Ints, jobs: Jobs, space: Workspace, queue: Queue
) -> None:
    """Dispatch where there is no tree work and no tree crew, so that any crew can take any job."""
    free, first = space.crews.free, NONE
    for job in order:
        crew = assigned[job]
        if crew == NONE or free[crew] == inf:
            if first == NONE:
                first = line_up(queue, free)
            crew = first
        take(job, crew, jobs, space)
        # An assigned crew leaves the queue out of order, and it is rebuilt if it is needed again.
        first = requeue(queue, free, crew) if assigned[job] == NONE else NONE


@compilable
def _dispatch_by_kind(order: Ints, assigned: Ints, jobs: Jobs, space: Workspace) -> None:
    """A line's tree jobs are given out just before its line work, if the order has them later."""
    crews, times = space.crews, space.times
    for job in order:
        times.crew[job] = NONE
    for wanted in order:
        tree = NONE if jobs.is_tree[wanted] else jobs.tree_job[wanted]
        while times.crew[wanted] == NONE:
            while tree != NONE and times.crew[tree] != NONE:
                tree = jobs.tree_job[tree]
            job = wanted if tree == NONE else tree
            crew, is_tree = assigned[job], jobs.for_tree_crew[job]
            if crew == NONE or crews.free[crew] == inf or crews.is_tree[crew] != is_tree:
                crew = first_free(crews, is_tree)
            take(job, crew, jobs, space)


@compilable
def resume(committed: Committed, jobs: Jobs, space: Workspace) -> None:
    """Time the committed jobs, and have each crew free only once it is done with its own."""
    crews, times = space.crews, space.times
    for at, job in enumerate(committed.job):
        crew, start = committed.crew[at], committed.start[at]
        if committed.kind[at] == NEXT:
            # With other hours, its crew may have been released by then.
            crew = crew if crews.free[crew] < inf else first_free(crews, jobs.for_tree_crew[job])
            take(job, crew, jobs, space)
            continue
        begins, length = committed.shift_start[at], committed.shift_hours[at]
        if committed.kind[at] == EN_ROUTE:
            start = on_shift(max(start, cleared_at(job, jobs, times.finish)), begins, length)
        finish = after_working(start, jobs.hours[job], begins, length)
        times.crew[job], times.departure[job] = crew, committed.departure[at]
        times.start[job], times.finish[job] = start, finish
        if crew != NONE and finish > crews.free[crew]:
            free = on_shift(finish, crews.shift_start[crew], crews.shift_hours[crew])
            crews.free[crew] = free if free < crews.released[crew] else inf


@compilable
def reset(crews: Fleet, fleet: Fleet) -> None:
    """Puts the working copy `crews` back as `fleet` is."""
    for crew in range(len(fleet.free)):
        crews.free[crew] = fleet.free[crew]
        crews.site[crew] = fleet.site[crew]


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
    committed: Committed,
    zones: Zones,
    jobs: Jobs,
    space: Workspace,
    queue: Queue,
) -> None:
    """The whole of the work, by the crews as they stand in `space`."""
    resume(committed, jobs, space)
    dispatch(order, assigned, jobs, space, queue)
    energize(zones, jobs.zone, space.times.finish, space.energized)


@compilable
def harm_of(zones: Zones, energized: Floats) -> float:
    harm = 0.0
    for zone, weight in enumerate(zones.weight):
        harm += weight * energized[zone]
    return harm
