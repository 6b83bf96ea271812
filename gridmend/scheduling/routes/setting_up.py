"""From a schedule to the arrays that the annealing of routes works on, and back."""

from math import inf

import numpy as np

from gridmend.basics.arrays import Floats, Ints, linked_lists
from gridmend.network.feeder import NONE
from gridmend.network.zones import most_on_path
from gridmend.runtime.lanes import side_by_side
from gridmend.scheduling.routes.moves import MAX_PIECES, Move
from gridmend.scheduling.routes.state import ROOTS, Journal, Map, Routes, mark_route
from gridmend.work.evaluator import Schedule, fleet_after
from gridmend.work.jobs import Jobs
from gridmend.work.problem import Problem

MAX_COMPARED = 600


def map_of(schedule: Schedule, neighbours: int, latest: Floats | None) -> Map:
    """Return what stays the same through a run, with so many neighbours for each job."""
    problem = schedule.problem
    jobs, zones, everyone = problem.jobs, problem.zones, np.arange(len(problem))
    first_job, next_job = linked_lists(jobs.zone, everyone, len(zones.parent))
    # A zone comes after its parent, so the root has the lowest number on its path.
    numbers = np.arange(len(zones.parent), dtype=np.float64)
    root = -most_on_path(zones.parent, -numbers).astype(np.int64)
    last_zone = np.zeros(len(root), dtype=np.int64)
    np.maximum.at(last_zone, root, np.arange(len(root)))
    # A pin to a crew that has been released by then could not be kept.
    pinned = np.where(jobs.pinned == schedule.crew, jobs.pinned, NONE)
    return Map(
        jobs=jobs._replace(pinned=pinned),
        fleet=fleet_after(problem, everyone[:0]),
        travel=problem.travel,
        zones=zones,
        first_job=first_job,
        next_job=next_job,
        root=root,
        last_zone=last_zone,
        waiter=_waiters(jobs),
        near=_neighbours(schedule, neighbours),
        open_jobs=everyone[problem.is_open],
        team=problem.fleet.is_tree.astype(np.int64),
        latest=np.full(len(root), inf) if latest is None else latest,
    )


def _waiters(jobs: Jobs) -> Ints:
    """As `Map.waiter` has them."""
    waiting = np.flatnonzero(~jobs.is_tree & (jobs.tree_job != NONE))
    first_waiter, waiter = linked_lists(jobs.tree_job, waiting, len(jobs.hours))
    for tree in np.flatnonzero(first_waiter != NONE).tolist():
        first = first_waiter[tree]
        while tree != NONE:
            waiter[tree] = first
            tree = jobs.tree_job[tree]
    return waiter


def _neighbours(schedule: Schedule, count: int) -> Ints:
    """Return others for each job. The nearest by the drive take turns with those by drive and start."""
    problem = schedule.problem
    near, open_jobs = (
        np.zeros((len(problem), count), dtype=np.int64),
        np.flatnonzero(problem.is_open),
    )
    for_tree_crew, points = (
        problem.jobs.for_tree_crew[open_jobs],
        problem.travel.points(problem.jobs.site),
    )

    def fill(part: Ints) -> None:
        sites, start = problem.jobs.site[part], schedule.start[part]
        driving, apart = problem.travel.hours(sites[:, None], sites), np.abs(start - start[:, None])
        driving = np.minimum(
            driving, driving.T
        )  # A move may put a job before its neighbour or after.
        np.fill_diagonal(driving, inf)
        some = np.s_[:: 1 + len(part) // 50]
        scale = np.median(driving[some]) / (np.median(apart[some]) or 1) if len(part) > 2 else 0
        measures = (driving + 1e-9 * apart, driving + (3 * scale or 1) * apart)
        places = np.arange(count // 2) % max(1, len(part) - 1)
        for turn, measure in enumerate(measures):
            near[part, turn::2] = part[np.argsort(measure, axis=1, kind="stable")[:, places]]

    # A large storm is cut into parts of nearby jobs, since comparing every pair would be slow.
    kinds = (open_jobs[~for_tree_crew], open_jobs[for_tree_crew])
    side_by_side(
        fill,
        [part for jobs in kinds for part in _parts(jobs, points.real, points.imag, schedule.start)],
    )
    return near


def _parts(jobs: Ints, x: Floats, y: Floats, start: Floats) -> list[Ints]:
    if len(jobs) <= MAX_COMPARED:
        return [jobs] if len(jobs) else []
    widest = max(x, y, key=lambda axis: np.ptp(axis[jobs]))
    halves = np.array_split(jobs[np.lexsort((start[jobs], widest[jobs]))], 2)
    return [part for half in halves for part in _parts(half, x, y, start)]


def routes_of(schedule: Schedule) -> Routes:
    """With no times for the open jobs, and no zone energized: the first stage works those out."""
    problem = schedule.problem
    jobs, zones, crews = len(problem), len(problem.zones.parent), problem.crews
    order = schedule.order[problem.is_open[schedule.order]]
    order = order[np.argsort(schedule.crew[order], kind="stable")]
    crew, place = np.full(jobs, NONE), np.zeros(jobs, dtype=np.int64)
    crew[order] = schedule.crew[order]
    place[order] = np.arange(len(order)) - np.searchsorted(crew[order], crew[order])
    length = np.bincount(crew[order], minlength=crews)
    stops = np.zeros((crews, min(jobs, 2 * int(length.max()) + 8)), dtype=np.int64)
    stops[crew[order], place[order]] = order
    return Routes(
        stops=stops,
        length=length,
        crew=crew,
        place=place,
        finish=schedule.finish.copy(),
        free=np.zeros(jobs),
        energized=np.zeros(zones),
        awaited=np.full(zones, NONE),
        waiting=np.zeros(jobs),
        sums=np.zeros((crews, stops.shape[1] + 1, 5)),
        is_stale=np.ones(crews, dtype=np.bool_),
    )


def all_marked(problem: Problem, world: Map) -> Journal:
    """A journal by which the first stage times every route and energizes every tree."""
    journal = Journal.of(len(problem), len(problem.zones.parent), problem.crews)
    for crew in range(problem.crews):
        mark_route(journal, crew, 0)
    roots = np.unique(world.root)
    journal.from_zone[roots] = roots
    journal.roots[: len(roots)] = roots
    journal.counts[ROOTS] = len(roots)
    return journal


def empty_move(routes: Routes) -> Move:
    stops = np.zeros((2, routes.stops.shape[1] + 1), dtype=np.int64)
    return Move(
        pieces=np.zeros((2, MAX_PIECES, 4), dtype=np.int64),
        counts=np.zeros(2, dtype=np.int64),
        new_stops=stops,
        old_stops=stops.copy(),
    )


def order_of(problem: Problem, crew: Ints, place: Ints) -> Ints:
    """An order that keeps each crew's route, and has tree work before the line work that waits for it."""
    order = np.lexsort((crew, place))
    if not problem.has_trees:
        return order
    jobs, routes = problem.jobs, dict[int, list[int]]()
    for job in order[problem.is_open[order]][::-1].tolist():
        routes.setdefault(int(crew[job]), []).append(job)
    # Each route is a stack with its next job on top. The keys of `done` are the order so far.
    done = dict.fromkeys(problem.committed.job.tolist())

    def is_cleared(job: int) -> bool:
        tree = NONE if jobs.is_tree[job] else jobs.tree_job[job]
        while tree in done:
            tree = jobs.tree_job[tree]
        return tree == NONE

    while ready := [route for route in routes.values() if route and is_cleared(route[-1])]:
        done |= dict.fromkeys(route.pop() for route in ready)
    return np.array([*(done | dict.fromkeys(order.tolist()))])
