"""Simulated annealing of routes, for where it matters which crew takes a job (section 6.2).

It makes one or more runs from the best plan so far, each cooled in stages. `state.py` says how a move
is priced, and `moves.py` which are tried.
"""

from math import inf

import numpy as np

from gridmend.basics.arrays import Floats, Ints, linked_lists
from gridmend.network.feeder import NONE
from gridmend.network.zones import most_on_path
from gridmend.runtime.budget import Budget
from gridmend.runtime.lanes import in_lanes
from gridmend.scheduling.incumbent import Incumbent
from gridmend.scheduling.loading import load_planning_kernels
from gridmend.scheduling.routes.moves import MOST_PIECES, Heat, Move, anneal_routes
from gridmend.scheduling.routes.state import ROOTS, Journal, Map, Routes, mark_route
from gridmend.work.evaluator import Schedule, evaluate, fleet_after
from gridmend.work.jobs import Jobs
from gridmend.work.problem import Problem

WORK_PER_SECOND, WORK_AT_ONCE = 1.3e8, 4e6
"""The work done depends on the time limit alone, so that a seed repeats."""
WORK_PER_JOB, MOST_RUNS, FEWEST_STAGES = 4e5, 12, 12
HEATS, COOLING = (1.2, 0.5, 2.0), 0.03
NEIGHBOURS, MOST_COMPARED = 24, 600
DOUBT, MOST_JOBS_TO_TRY_ALL = 3.0, 12


def improve_routes(
    incumbent: Incumbent[Schedule], seed: int, budget: Budget, latest: Floats | None = None
) -> None:
    """`latest` has an hour for each zone, which the incumbent meets and no move may pass."""
    count = int(incumbent.best.problem.is_open.sum())
    if not count or incumbent.is_proved or not budget.left:
        return
    load_planning_kernels()
    generator = np.random.default_rng(seed)
    wanted = WORK_PER_JOB * count * min(1, count / 30) / WORK_PER_SECOND
    runs = int(min(MOST_RUNS, max(1, budget.seconds // wanted)))
    seconds = min(budget.seconds / runs, 4 * wanted)
    for run in range(runs):
        if incumbent.is_proved or not budget.left:
            return
        # With little work for each job, a hot start would never cool into as good a plan.
        heat = HEATS[run % len(HEATS)] * min(1, seconds / wanted) ** 0.5
        part = budget.share(min(1, seconds / budget.unspent))
        for found in in_lanes(
            lambda own, lane: _anneal(incumbent.best, heat, own, lane, latest),
            generator.spawn(2),
            part,
        ):
            incumbent.offer(found)


def _anneal(
    schedule: Schedule,
    heat: float,
    generator: np.random.Generator,
    budget: Budget,
    latest: Floats | None,
) -> Schedule:
    problem, work = schedule.problem, WORK_PER_SECOND * budget.seconds
    world, routes = _map_of(problem, schedule), _routes_of(problem, schedule)
    world = world if latest is None else world._replace(latest=latest)
    journal, move = _all_marked(problem, world), _empty_move(routes)
    usual, driving = _usual_changes(problem, schedule)
    doubt = _doubt(problem, usual)
    harms, best = np.array([-problem.spared, schedule.harm]), np.stack([routes.crew, routes.place])
    stages, seed = max(FEWEST_STAGES, round(work / WORK_AT_ONCE)), generator.integers(2**47, size=1)
    for done in budget.steps(stages):
        share = heat * COOLING**done
        stage = Heat(share * usual, share * driving, doubt, int(work / stages))
        anneal_routes(world, routes, journal, move, stage, seed, best, harms)
        budget.spend(stage.most_work / WORK_PER_SECOND)
    return (
        evaluate(problem, order_of(problem, *best), best[0])
        if harms[1] < schedule.harm
        else schedule
    )


def _all_marked(problem: Problem, world: Map) -> Journal:
    """A journal by which the first stage times every route and energizes every tree."""
    journal = Journal.of(len(problem), len(problem.zones.parent), problem.crews)
    for crew in range(problem.crews):
        mark_route(journal, crew, 0)
    roots = np.unique(world.root)
    journal.from_zone[roots] = roots
    journal.roots[: len(roots)] = roots
    journal.counts[ROOTS] = len(roots)
    return journal


def _empty_move(routes: Routes) -> Move:
    stops = np.zeros((2, routes.stops.shape[1] + 1), dtype=np.int64)
    return Move(
        pieces=np.zeros((2, MOST_PIECES, 4), dtype=np.int64),
        counts=np.zeros(2, dtype=np.int64),
        new_stops=stops,
        old_stops=stops.copy(),
    )


def _doubt(problem: Problem, usual_change: float) -> float:
    """As `Heat` has it. In a small storm, no move is ruled out by its estimate."""
    if problem.is_open.sum() <= MOST_JOBS_TO_TRY_ALL:
        return 1e30
    return (
        DOUBT * usual_change
        if problem.has_shifts or problem.has_trees or problem.has_waits
        else 0.0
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


def _usual_changes(problem: Problem, schedule: Schedule) -> tuple[float, float]:
    """About what a fair move costs, as one job's weight waits for one more job; and a usual drive."""
    jobs = np.flatnonzero(problem.is_open)
    weight = problem.zones.weight[schedule.energized > problem.now].sum() / len(jobs)
    driving = np.median((schedule.start - schedule.departure)[jobs]) * problem.has_driving
    return float(0.3 * weight * problem.jobs.hours[jobs].mean()), float(driving)


def _map_of(problem: Problem, schedule: Schedule) -> Map:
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
        near=_neighbours(problem, schedule),
        open_jobs=everyone[problem.is_open],
        latest=np.full(len(root), inf),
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


def _neighbours(problem: Problem, schedule: Schedule) -> Ints:
    """Those nearest by the drive take turns with those nearest by drive and start together."""
    jobs, near = problem.jobs, np.zeros((len(problem), NEIGHBOURS), dtype=np.int64)
    open_jobs = np.flatnonzero(problem.is_open)
    # A large storm is cut into parts of nearby jobs, since comparing every pair would be slow.
    for_tree_crew = jobs.for_tree_crew[open_jobs]
    points = problem.travel.points(jobs.site)
    parts = _parts(open_jobs[~for_tree_crew], points.real, points.imag, schedule.start)
    parts += _parts(open_jobs[for_tree_crew], points.real, points.imag, schedule.start)
    for part in parts:
        sites, start = jobs.site[part], schedule.start[part]
        driving, apart = problem.travel.hours(sites[:, None], sites), np.abs(start - start[:, None])
        driving = np.minimum(
            driving, driving.T
        )  # A move may put a job before its neighbour or after.
        np.fill_diagonal(driving, inf)
        scale = np.median(driving) / (np.median(apart) or 1) if len(part) > 2 else 0
        measures = (driving + 1e-9 * apart, driving + (3 * scale or 1) * apart)
        places = np.arange(NEIGHBOURS // 2) % max(1, len(part) - 1)
        for turn, measure in enumerate(measures):
            near[part, turn::2] = part[np.argsort(measure, axis=1, kind="stable")[:, places]]
    return near


def _parts(jobs: Ints, x: Floats, y: Floats, start: Floats) -> list[Ints]:
    if len(jobs) <= MOST_COMPARED:
        return [jobs] if len(jobs) else []
    widest = max(x, y, key=lambda axis: np.ptp(axis[jobs]))
    halves = np.array_split(jobs[np.lexsort((start[jobs], widest[jobs]))], 2)
    return [part for half in halves for part in _parts(half, x, y, start)]


def _routes_of(problem: Problem, schedule: Schedule) -> Routes:
    """With no times for the open jobs, and no zone energized: the first stage works those out."""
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
