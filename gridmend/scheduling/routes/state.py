"""Each crew's route, with all that a search needs to price a change to it. It runs compiled.

Harm is a sum of maxima of finish times, and so is convex in them. Give each job the weight that waits on
it now, and the harm after any change is at least the old harm plus those weights times the changes in
finish times. That sum takes a few steps for any move, and rules most out. Only the rest are timed by
the rules of dispatch, and only on the routes and zones that they touch.
"""

from math import inf
from typing import NamedTuple

import numpy as np

from gridmend.basics.arrays import Flags, Floats, Ints
from gridmend.network.feeder import NONE
from gridmend.network.zones import Zones
from gridmend.runtime.compiling import compilable
from gridmend.work.dispatch import timing
from gridmend.work.fleet import Fleet
from gridmend.work.jobs import Jobs
from gridmend.work.travel import Travel, drive

MAX_PASSES = 30
"""Routes that wait for each other's tree work settle in fewer, unless they wait in a circle."""


class Map(NamedTuple):
    """What does not change."""

    jobs: Jobs
    fleet: Fleet
    """As it is after the committed jobs."""
    travel: Travel
    zones: Zones
    first_job: Ints
    """Per zone: one of its jobs. `next_job` leads through the others."""
    next_job: Ints
    root: Ints
    last_zone: Ints
    """Per root: the last zone of its tree."""
    waiter: Ints
    """For tree work, the first line job that waits for it. For line work, the next on its line."""
    near: Ints
    """By job: others that are near in place and time."""
    open_jobs: Ints
    """Those that this search moves."""
    team: Ints
    """Per crew: a number that is the same for crews who may trade jobs."""
    latest: Floats
    """Per zone: the hour by which it must be energized."""


class Routes(NamedTuple):
    stops: Ints
    """By crew and place."""
    length: Ints
    crew: Ints
    """Per job, or NONE if it is committed."""
    place: Ints
    finish: Floats
    free: Floats
    """Per job: when its crew can set off again."""
    energized: Floats
    """Per zone."""
    awaited: Ints
    """Per zone: the job that it waits for longest, or NONE."""
    waiting: Floats
    """Per job: the weight that waits on it."""
    sums: Floats
    """By crew and place, in hours of driving and work: the last finish before it, and the totals before
    it of the waiting weight and of that times the finish. Two more columns price a run in reverse: the
    last finish and the weight times the start, with each drive timed as it is in the other direction."""
    is_stale: Flags
    """Per crew: whether its sums are out of date."""


class Journal(NamedTuple):
    """What a move has changed, so that it can be undone."""

    jobs: Ints
    finish: Floats
    free: Floats
    is_noted: Flags
    zones: Ints
    energized: Floats
    awaited: Ints
    from_place: Ints
    """Per crew: where its route must be timed again, or NONE."""
    crews: Ints
    from_zone: Ints
    """Per root: where its tree must be energized again, or NONE."""
    roots: Ints
    counts: Ints
    """Of jobs, zones, crews and roots, and last of work done."""

    @classmethod
    def of(cls, jobs: int, zones: int, crews: int) -> "Journal":
        def places(count: int) -> Ints:
            return np.full(count, NONE)

        return cls(
            jobs=places(jobs),
            finish=np.zeros(jobs),
            free=np.zeros(jobs),
            is_noted=np.zeros(jobs, dtype=np.bool_),
            zones=places(zones),
            energized=np.zeros(zones),
            awaited=places(zones),
            from_place=places(crews),
            crews=places(crews),
            from_zone=places(zones),
            roots=places(zones),
            counts=np.zeros(5, dtype=np.int64),
        )


JOBS, ZONES, CREWS, ROOTS, WORK = range(5)
"""The entries of `Journal.counts`."""
END, WEIGHT, BY_FINISH, REVERSE_END, BY_REVERSE_START = range(5)
"""The columns of `Routes.sums`."""


@compilable
def mark_route(journal: Journal, crew: int, place: int) -> None:
    if journal.from_place[crew] == NONE:
        journal.crews[journal.counts[CREWS]], journal.from_place[crew] = crew, place
        journal.counts[CREWS] += 1
    journal.from_place[crew] = min(journal.from_place[crew], place)


@compilable
def change_in_harm(world: Map, routes: Routes, journal: Journal) -> float:
    """Times the marked routes again.

    It is infinite if a crew would set off after its release, or break a pin.
    """
    is_possible, passes = True, 0
    while journal.counts[CREWS]:
        journal.counts[CREWS] -= 1
        crew, passes = journal.crews[journal.counts[CREWS]], passes + 1
        first, journal.from_place[crew] = journal.from_place[crew], NONE
        is_possible = is_possible and passes < MAX_PASSES + 2 * len(routes.length)
        is_possible = is_possible and _time_route(world, routes, journal, crew, first)
    change = 0.0
    for root in journal.roots[: journal.counts[ROOTS]]:
        if is_possible:
            change += _energize_tree(world, routes, journal, root)
        journal.from_zone[root] = NONE
    journal.counts[ROOTS] = 0
    return change if is_possible else inf


@compilable
def _time_route(world: Map, routes: Routes, journal: Journal, crew: int, first: int) -> bool:
    jobs, fleet = world.jobs, world.fleet
    hour, site = fleet.free[crew], fleet.site[crew]
    if first:
        before = routes.stops[crew, first - 1]
        hour, site = routes.free[before], jobs.site[before]
    journal.counts[WORK] += 5 * (routes.length[crew] - first)
    for place in range(first, routes.length[crew]):
        job = routes.stops[crew, place]
        if hour >= fleet.released[crew] or (jobs.pinned[job] != NONE and jobs.pinned[job] != crew):
            return False
        driving = drive(world.travel, site, jobs.site[job])
        _, finish, hour = timing(job, crew, hour, driving, jobs, fleet, routes.finish)
        site = jobs.site[job]
        if finish != routes.finish[job] or hour != routes.free[job]:
            _note_job(world, routes, journal, job)
            routes.finish[job], routes.free[job] = finish, hour
    return True


@compilable
def _note_job(world: Map, routes: Routes, journal: Journal, job: int) -> None:
    if not journal.is_noted[job]:
        at, journal.is_noted[job] = journal.counts[JOBS], True
        journal.jobs[at] = job
        journal.finish[at] = routes.finish[job]
        journal.free[at] = routes.free[job]
        journal.counts[JOBS] += 1
        zone = world.jobs.zone[job]
        root = world.root[zone]
        if journal.from_zone[root] == NONE:
            journal.roots[journal.counts[ROOTS]], journal.from_zone[root] = root, zone
            journal.counts[ROOTS] += 1
        journal.from_zone[root] = min(journal.from_zone[root], zone)
    waiter = world.waiter[job] if world.jobs.is_tree[job] else NONE
    while waiter != NONE:
        if routes.crew[waiter] != NONE:
            mark_route(journal, routes.crew[waiter], routes.place[waiter])
        waiter = world.waiter[waiter]


@compilable
def _energize_tree(world: Map, routes: Routes, journal: Journal, root: int) -> float:
    zones, change = world.zones, 0.0
    journal.counts[WORK] += 3 * (world.last_zone[root] + 1 - journal.from_zone[root])
    for zone in range(journal.from_zone[root], world.last_zone[root] + 1):
        if world.root[zone] != root:
            continue
        hour = zones.earliest[zone]
        awaited = NONE
        above = zones.parent[zone]
        job = world.first_job[zone]
        if above != NONE and routes.energized[above] >= hour:
            hour, awaited = routes.energized[above], routes.awaited[above]
        while job != NONE:
            if routes.finish[job] > hour:
                hour, awaited = routes.finish[job], job
            job = world.next_job[job]
        if hour != routes.energized[zone] or awaited != routes.awaited[zone]:
            at = journal.counts[ZONES]
            journal.zones[at], journal.counts[ZONES] = zone, at + 1
            journal.energized[at] = routes.energized[zone]
            journal.awaited[at] = routes.awaited[zone]
            change += zones.weight[zone] * (hour - routes.energized[zone])
            change += inf if hour > world.latest[zone] else 0.0
            routes.energized[zone], routes.awaited[zone] = hour, awaited
    return change


@compilable
def undo(routes: Routes, journal: Journal) -> None:
    for at in range(journal.counts[JOBS]):
        job = journal.jobs[at]
        routes.finish[job] = journal.finish[at]
        routes.free[job] = journal.free[at]
        journal.is_noted[job] = False
    for at in range(journal.counts[ZONES]):
        zone = journal.zones[at]
        routes.energized[zone], routes.awaited[zone] = journal.energized[at], journal.awaited[at]
    journal.counts[JOBS] = journal.counts[ZONES] = 0


@compilable
def keep(world: Map, routes: Routes, journal: Journal) -> None:
    for job in journal.jobs[: journal.counts[JOBS]]:
        journal.is_noted[job] = False
    for at in range(journal.counts[ZONES]):
        zone = journal.zones[at]
        if journal.awaited[at] != routes.awaited[zone]:
            _add_waiting(routes, journal.awaited[at], -world.zones.weight[zone])
            _add_waiting(routes, routes.awaited[zone], world.zones.weight[zone])
    journal.counts[JOBS] = journal.counts[ZONES] = 0


@compilable
def _add_waiting(routes: Routes, job: int, weight: float) -> None:
    if job != NONE and routes.crew[job] != NONE:
        routes.waiting[job] += weight
        routes.is_stale[routes.crew[job]] = True


@compilable
def refresh_sums(world: Map, routes: Routes, journal: Journal, crew: int) -> None:
    if not routes.is_stale[crew]:
        return
    jobs, sums, site = world.jobs, routes.sums, world.fleet.site[crew]
    routes.is_stale[crew] = False
    journal.counts[WORK] += 2 * routes.length[crew]
    for place in range(routes.length[crew]):
        job = routes.stops[crew, place]
        weight, hours, after = routes.waiting[job], jobs.hours[job], place + 1
        finish = sums[crew, place, END] + drive(world.travel, site, jobs.site[job]) + hours
        reverse = sums[crew, place, REVERSE_END] + drive(world.travel, jobs.site[job], site)
        site = jobs.site[job]
        sums[crew, after, END] = finish
        sums[crew, after, WEIGHT] = sums[crew, place, WEIGHT] + weight
        sums[crew, after, BY_FINISH] = sums[crew, place, BY_FINISH] + weight * finish
        sums[crew, after, REVERSE_END] = reverse + hours
        sums[crew, after, BY_REVERSE_START] = sums[crew, place, BY_REVERSE_START] + weight * reverse
