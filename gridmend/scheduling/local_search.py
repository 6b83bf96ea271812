"""Simulated annealing of the list, one window at a time.

A change early in a list shifts every later job, which drowns its own effect. So each window is
annealed by itself, from the crews' state at its start, and the windows sweep along the list.
"""

import numpy as np

from gridmend.basics.arrays import Ints, copy_of
from gridmend.runtime.budget import Budget
from gridmend.runtime.lanes import in_lanes, lane_count
from gridmend.scheduling.incumbent import Incumbent
from gridmend.scheduling.kernels import anneal_list
from gridmend.scheduling.loading import load_planning_kernels
from gridmend.scheduling.window import window_of
from gridmend.work.dispatch import Workspace
from gridmend.work.evaluator import Schedule, evaluate
from gridmend.work.problem import Problem

JOBS_PER_SECOND, JOBS_PER_WINDOW = 2.2e7, 1e4
"""The dispatches that one core makes in a second, and in the time that it takes to set a window up."""
STEPS_PER_JOB = 400
MAX_JOBS_AT_ONCE = 2e6
HEAT, COOLING = 0.1, 0.05
WINDOW, WINDOW_PER_CREW, MOVABLE, STRIDE = 30, 4, 0.8, 0.4
SWEEPS_PER_LANE = 8
"""There is a further lane only where each still has the work for so many sweeps."""


def anneal(incumbent: Incumbent[Schedule], seed: int, budget: Budget) -> None:
    """Improve the list of a problem in which no job has begun, in lanes that differ by their seeds."""
    if incumbent.is_proved or not budget.left:
        return
    load_planning_kernels()
    problem = incumbent.best.problem
    size = min(len(problem), WINDOW + WINDOW_PER_CREW * problem.crews)
    sweep = len(problem) / (STRIDE * size) * min(MAX_JOBS_AT_ONCE, STEPS_PER_JOB * size**2)
    lanes = lane_count(budget, SWEEPS_PER_LANE * sweep / JOBS_PER_SECOND)

    def run(generator: np.random.Generator, part: Budget) -> Schedule:
        return _swept(Incumbent(incumbent.best, incumbent.bound), generator, part)

    for found in in_lanes(run, np.random.default_rng(seed).spawn(lanes), budget):
        incumbent.offer(found)


def _swept(
    incumbent: Incumbent[Schedule], generator: np.random.Generator, budget: Budget
) -> Schedule:
    problem = incumbent.best.problem
    count, size = len(problem), WINDOW + WINDOW_PER_CREW * problem.crews
    stride, jobs_a_step = int(STRIDE * size), min(size, count)
    while not incumbent.is_proved and budget.left:
        firsts = range(-int(generator.integers(stride)), max(1, count - size + stride), stride)
        firsts = range(1) if count <= size else firsts
        most = min(JOBS_PER_SECOND * budget.unspent / len(firsts), MAX_JOBS_AT_ONCE) / jobs_a_step
        steps = max(jobs_a_step, int(min(STEPS_PER_JOB * size, most)))
        schedule = incumbent.best
        for first in firsts:
            if not budget.left:
                break
            places = slice(max(0, first), min(count, max(0, first) + size))
            schedule = evaluate(problem, _annealed(problem, schedule, places, steps, generator))
            incumbent.offer(schedule)
            budget.spend((steps * jobs_a_step + JOBS_PER_WINDOW + 4 * count) / JOBS_PER_SECOND)
    return incumbent.best


def _annealed(
    problem: Problem, schedule: Schedule, places: slice, steps: int, generator: np.random.Generator
) -> Ints:
    """The schedule's order, with the jobs in these places annealed."""
    order, jobs = schedule.order.copy(), schedule.order[places]
    if len(jobs) < 2:
        return order
    window = window_of(problem, schedule, order[: places.start], jobs)
    usual_change = window.zones.weight.sum() / len(jobs) * window.jobs.hours.mean()
    heat = HEAT * usual_change * COOLING ** np.linspace(0, 1, steps)
    # The last jobs stay put, or the search would push long ones out where it cannot see their cost.
    movable = len(jobs) if places.stop == len(order) else max(2, int(MOVABLE * len(jobs)))
    found, space = np.arange(len(jobs)), Workspace.of(window)
    anneal_list(
        found,
        movable,
        window.zones,
        window.jobs,
        window.fleet,
        space._replace(crews=copy_of(window.fleet)),
        space,
        generator.random((steps, 3)),
        heat * generator.standard_exponential(steps),
    )
    order[places] = jobs[found]
    return order
