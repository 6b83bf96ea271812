"""A Lagrangian bound that knows about shifts, arrivals, kinds of crew and driving.

Each job is charged its hours and the shortest drive into it, and cannot end before the best-placed crew
could end it. By any time, no more work of a kind is done than its crews have had hours on shift. Prices on
those limits leave a dynamic program over the zones. Time counts only while someone is on shift.

Where the jobs lie far from the crews, it counts the way out instead of the drives between jobs. By time t,
a crew that has reached a job r hours away has worked no more than t - r. So that job's work counts
t / (t - r) times against the limit.
"""

from math import inf
from typing import NamedTuple

import numpy as np

from gridmend.basics.arrays import Floats, Ints
from gridmend.network.feeder import NONE
from gridmend.network.zones import Zones, most_on_path
from gridmend.runtime.budget import Budget
from gridmend.runtime.compiling import Kernel, as_views
from gridmend.scheduling.bounds.working_clock import WorkingClock
from gridmend.scheduling.relaxation import Relaxation
from gridmend.work.dispatch import Workspace, resume, timing
from gridmend.work.evaluator import Schedule
from gridmend.work.fleet import Fleet
from gridmend.work.problem import Problem
from gridmend.work.shifts import worked

MAX_STEPS, MIN_STEPS, MAX_CELLS = 1200, 100, 2e6
CELLS_PER_SECOND, CELLS_PER_ROUND, MAX_ROUNDS = 3e8, 1e5, 800
FIRST_STRIDE, LAST_STRIDE, EXCESS_SHARE = 0.5, 0.02, 0.15
RINGS, MAX_FACTOR = 16, 8.0


class Tasks(NamedTuple):
    """The open jobs, in steps of time."""

    zone: Ints
    group: Ints
    """Its kind, times RINGS, plus the ring of distance in which it lies."""
    length: Floats


@Kernel
def cheapest_steps(
    zones: Zones,
    first_step: Ints,
    tasks: Tasks,
    hours: Floats,
    spent: Floats,
    cost: Floats,
    step: Ints,
    total: Floats,
) -> None:
    """Gives each zone the step by which it is lit. The last is for all later times, and is free of charge.

    `hours` has the earliest hour of each step, and `spent` the price of all time before it, by group.
    """
    count, last = len(zones.parent), len(hours) - 1
    for zone in range(count):
        for at in range(last + 1):
            cost[zone, at] = zones.weight[zone] * max(zones.earliest[zone], hours[at])
    for task in range(len(tasks.zone)):
        zone, price = tasks.zone[task], spent[tasks.group[task]]
        whole = int(tasks.length[task]) + 1
        part = whole - tasks.length[task]
        for at in range(first_step[zone], last):
            before = 0.0
            if at >= whole:
                before = price[at - whole] + part * (price[at - whole + 1] - price[at - whole])
            cost[zone, at] += price[at] - before
    # From the leaves up: each zone passes on its least cost of being lit no sooner than each step.
    total[0] = 0.0
    for zone in range(count - 1, -1, -1):
        least, above = inf, zones.parent[zone]
        for at in range(last, -1, -1):
            least = min(least, cost[zone, at]) if at >= first_step[zone] else least
            if above != NONE:
                cost[above, at] += least
        total[0] += least if above == NONE else 0.0
    # From the roots down: each takes its cheapest step that is not before its parent's.
    for zone in range(count):
        above = zones.parent[zone]
        best = max(first_step[zone], 0 if above == NONE else step[above])
        for at in range(best, last + 1):
            best = at if cost[zone, at] < cost[zone, best] else best
        step[zone] = best


def field_bound(relaxation: Relaxation, known: Schedule, budget: Budget) -> float:
    """Return a bound on the whole harm of a schedule's problem, the past included.

    With no budget, it is the harm of crews who need share nothing.
    """
    problem = known.problem.without_next_jobs()
    space, jobs = Workspace.of(problem), np.flatnonzero(problem.is_open)
    resume(problem.committed, problem.jobs, space)
    zones = _with_earliest_hours(problem, space, jobs)
    best = float(zones.weight @ zones.earliest) - problem.spared
    steps = int(min(MAX_STEPS, MAX_CELLS / max(1, len(zones.parent))))
    cells = steps * (3 * len(zones.parent) + len(jobs)) + CELLS_PER_ROUND
    rounds = min(MAX_ROUNDS, int(CELLS_PER_SECOND * budget.seconds / cells))
    if not len(jobs) or not rounds or steps < MIN_STEPS or best >= known.harm or not budget.left:
        return best

    work, ways_out, radii = _charges(problem, space.crews, jobs)
    kind = problem.jobs.for_tree_crew[jobs].astype(np.int64)
    clock = _Steps(
        WorkingClock(space.crews, 1.05 * known.finish.max(), work.max() + radii[-1]), steps
    )
    tasks = Tasks(
        problem.jobs.zone[jobs],
        RINGS * kind + np.searchsorted(radii, ways_out, side="right") - 1,
        work / clock.step,
    )
    first_step = np.searchsorted(clock.ends, zones.earliest - 1e-9).clip(max=len(clock.hours) - 1)
    # By kind and step. A step's price is the sum of the falls from there on, so it never rises.
    falls = _first_falls(relaxation, clock, tasks)
    elapsed = clock.step * np.arange(1, steps + 1)
    factors = 1 / (1 - radii[:, None] / elapsed).clip(1 / MAX_FACTOR)
    cost = np.empty((len(first_step), len(clock.hours)))
    step = np.empty_like(first_step)
    total = np.zeros(1)
    for turn in range(rounds):
        budget.spend(cells / CELLS_PER_SECOND)
        by_group = (falls[:, None] * factors).reshape(-1, steps)
        price = np.cumsum(by_group[:, ::-1], axis=1)[:, ::-1]
        spent = np.pad(np.cumsum(price, axis=1), ((0, 0), (1, 1)))
        cheapest_steps(zones, first_step, tasks, clock.hours, spent, cost, step, total)
        best = max(best, float(total[0] - (falls * clock.capacity).sum()) - problem.spared)
        if best >= known.harm or not budget.left:
            break
        done = _work_done(tasks, step[tasks.zone], steps).reshape(2, RINGS, steps)
        excess = (done * factors).sum(axis=1) - clock.capacity
        scale = EXCESS_SHARE * clock.capacity + clock.crews[:, None] * tasks.length.mean()
        stride = FIRST_STRIDE * (LAST_STRIDE / FIRST_STRIDE) ** (turn / rounds)
        falls *= np.exp(stride * (excess / scale).clip(-1, 1))
    return best


def _charges(problem: Problem, crews: Fleet, jobs: Ints) -> tuple[Floats, Floats, Floats]:
    """The hours charged for each job, the way out to each, and the inner radius of each ring.

    Only one kind of driving can be counted: the ways out if the jobs are far, or else that between them.
    """
    sites, starts = problem.jobs.site[jobs], np.unique(crews.site[crews.free < inf])
    between = problem.shortest_drives[jobs]
    ways_out = problem.travel.least_hours(starts, sites).min(axis=0)
    hours = problem.jobs.hours[jobs]
    if ways_out.mean() * problem.crews > between.sum() / 2:
        return hours, ways_out, np.quantile(ways_out, np.arange(RINGS) / RINGS, method="lower")
    return hours + between, ways_out, np.zeros(RINGS)


class _Steps:
    """Equal steps of the working clock. Step k ends at the hour `ends[k]`. Step 0 is empty."""

    def __init__(self, clock: WorkingClock, steps: int) -> None:
        self.step = clock.last_tick / steps or 1.0
        ticks: Floats = self.step * np.arange(steps + 1.0)
        # A tick that falls where a rest begins ends its step before the rest, and starts the next after it.
        self.ends = clock.hours_at(ticks - 1e-9 * self.step) + 2e-9 * self.step
        self.hours = np.append(0, clock.hours_at(ticks))
        self.capacity = clock.work_by(ticks[1:]) / self.step
        """By kind: the crews' steps of work by the end of each step from 1."""
        self.crews = clock.crews.clip(1)


def _with_earliest_hours(problem: Problem, space: Workspace, jobs: Ints) -> Zones:
    """Return the zones, none energized before the best-placed crews could end its jobs, if idle."""
    crews, finish = space.crews, space.times.finish.copy()
    starts, start_of_crew = np.unique(crews.site, return_inverse=True)
    drives = problem.travel.least_hours(starts, problem.jobs.site)
    job_views, crew_views, ends = as_views(problem.jobs), as_views(crews), as_views(finish)
    finish[jobs] = inf
    for is_tree in (True, False):  # Line work waits for tree work.
        for alike in _alike_crews(crews):
            is_theirs = problem.jobs.for_tree_crew[jobs] == crews.is_tree[alike[0]]
            theirs = jobs[is_theirs & (problem.jobs.is_tree[jobs] == is_tree)]
            shift = crews.shift_start[alike[0]], crews.shift_hours[alike[0]]
            busy = np.array([worked(0.0, free, *shift) for free in crews.free[alike].tolist()])
            arrivals = busy[:, None] + drives[np.ix_(start_of_crew[alike], theirs)]
            first = alike[arrivals.argmin(axis=0)]
            columns = (theirs, first, crews.free[first], drives[start_of_crew[first], theirs])
            for job, crew, free, driving in zip(*(one.tolist() for one in columns), strict=True):
                _, end, _ = timing(job, crew, free, driving, job_views, crew_views, ends)
                ends[job] = min(ends[job], end)
    earliest = problem.zones.earliest.copy()
    np.maximum.at(earliest, problem.jobs.zone, finish)
    return problem.zones._replace(earliest=most_on_path(problem.zones.parent, earliest))


def _alike_crews(crews: Fleet) -> list[Ints]:
    """Return the crews who still take jobs, in groups that differ only in when and where they are free.

    Of those who are free at the same hour and site, one stands for all.
    """
    table = np.column_stack(crews._replace(released=np.zeros(len(crews.free))))
    distinct = np.unique(table, axis=0, return_index=True)[1]
    distinct = distinct[crews.free[distinct] < inf]
    table[:, [Fleet._fields.index("free"), Fleet._fields.index("site")]] = 0
    group = np.unique(table[distinct], axis=0, return_inverse=True)[1].ravel()
    return [distinct[group == number] for number in np.unique(group)]


def _first_falls(relaxation: Relaxation, clock: _Steps, tasks: Tasks) -> Floats:
    """How far each step's price is above the next: what waiting through it costs the work in hand."""
    optimum = relaxation.one_crew
    rho = np.minimum.accumulate(optimum.rho[optimum.zones])
    work = np.cumsum(relaxation.tree.zone_hours[optimum.zones])
    in_hand = np.interp(clock.capacity.sum(axis=0) * clock.step, work, rho.clip(1e-4 * rho.mean()))
    falls = in_hand * clock.step * np.diff(clock.hours[1:])
    shares = np.bincount(tasks.group // RINGS, tasks.length, 2) / clock.crews
    return np.outer(shares / shares.max(), falls)


def _work_done(tasks: Tasks, ends: Ints, steps: int) -> Floats:
    """By group, and by the end of each step from 1, if each task ends just as its zone is lit."""
    busy = np.zeros((2 * RINGS, steps + 2))
    is_in_time = ends <= steps
    group, ends, starts = (
        tasks.group[is_in_time],
        ends[is_in_time],
        (ends - tasks.length)[is_in_time].clip(0),
    )
    first = starts.astype(np.int64)
    np.add.at(busy, (group, first), 1 - starts % 1)
    np.add.at(busy, (group, first + 1), starts % 1)
    np.subtract.at(busy, (group, ends), 1)
    return np.cumsum(np.cumsum(busy, axis=1), axis=1)[:, :steps]
