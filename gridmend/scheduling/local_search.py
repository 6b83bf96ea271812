"""Simulated annealing of the list, one window at a time.

A change early in a list shifts every later job, which drowns its own effect. So each window is
annealed by itself, from the crews' state at its start, and the windows sweep along the list.
"""

import numpy as np

from gridmend.basics.arrays import Ints, copy_of
from gridmend.runtime.clock import Deadline
from gridmend.scheduling.incumbent import Incumbent
from gridmend.scheduling.kernels import anneal_list
from gridmend.scheduling.loading import load_planning_kernels
from gridmend.scheduling.window import window_of
from gridmend.work.dispatch import Workspace
from gridmend.work.evaluator import Schedule
from gridmend.work.problem import Problem

JOBS_PER_SECOND = 2.2e7
"""The dispatches that a second of the time limit buys. The work done depends on the limit alone,
so a seed repeats on any machine that is fast enough to finish it."""
STEPS_PER_JOB = 400
MOST_JOBS_AT_ONCE = 2e6
HEAT, COOLING = 0.1, 0.05
WINDOW, WINDOW_PER_CREW, MOVABLE, STRIDE = 30, 4, 0.8, 0.4


def anneal(incumbent: Incumbent, seed: int, deadline: Deadline) -> None:
    """For a problem in which no job has begun."""
    problem, generator = incumbent.problem, np.random.default_rng(seed)
    count, size = len(problem), WINDOW + WINDOW_PER_CREW * problem.crews
    stride, jobs_a_step = int(STRIDE * size), min(size, count)
    steps_left = JOBS_PER_SECOND * deadline.seconds / max(1, jobs_a_step)
    while steps_left >= 1 and deadline.left and not incumbent.is_proved:
        load_planning_kernels()
        firsts = range(-int(generator.integers(stride)), max(1, count - size + stride), stride)
        firsts = range(1) if count <= size else firsts
        most = min(steps_left / len(firsts), MOST_JOBS_AT_ONCE / jobs_a_step)
        steps = max(jobs_a_step, int(min(STEPS_PER_JOB * size, most)))
        schedule = incumbent.schedule
        for first in firsts:
            if not deadline.left:
                break
            places = slice(max(0, first), min(count, max(0, first) + size))
            schedule = incumbent.offer(_annealed(problem, schedule, places, steps, generator))
        steps_left -= steps * len(firsts)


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
