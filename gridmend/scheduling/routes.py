"""Simulated annealing of routes, for where it matters which crew takes a job (section 6.2).

It makes several runs from the best plan so far, each at its own heat and cooled in stages.
"""

from itertools import cycle, islice

import numpy as np

from gridmend.arrays import Ints, copy_of
from gridmend.clock import Deadline
from gridmend.scheduling.incumbent import Incumbent
from gridmend.scheduling.kernels import anneal_routes
from gridmend.scheduling.loading import load_planning_kernels
from gridmend.scheduling.window import window_of
from gridmend.work.dispatch import Workspace
from gridmend.work.evaluator import Schedule
from gridmend.work.problem import Problem

WORK_PER_SECOND, MOST_WORK_AT_ONCE, OVERHEAD = 1.2e8, 4e6, 30
"""In jobs and zones that are passed over."""
STEPS_PER_JOB, MOST_RUNS, STAGES = 4000, 9, 30
HEATS, COOLING = (0.02, 0.5, 0.1), 0.02


def improve_routes(incumbent: Incumbent, seed: int, deadline: Deadline) -> None:
    problem, generator = incumbent.problem, np.random.default_rng(seed)
    jobs = np.flatnonzero(problem.is_open)
    if not len(jobs) or incumbent.is_proved or not deadline.left:
        return
    load_planning_kernels()
    window = window_of(problem, incumbent.schedule, jobs[:0], jobs)
    weight = window.zones.weight[np.unique(window.jobs.zone)].sum()
    usual_change = weight / len(jobs) * window.jobs.hours.mean()

    step_work = len(jobs) + len(window.zones.parent) + OVERHEAD
    steps_left = WORK_PER_SECOND * deadline.seconds / step_work
    for heat in islice(cycle(HEATS), MOST_RUNS):
        steps = min(steps_left, STEPS_PER_JOB * len(jobs))
        # A stage takes at least one sweep along the order.
        stages = min(
            max(STAGES, int(steps * step_work / MOST_WORK_AT_ONCE)), int(steps / len(jobs))
        )
        if not stages or incumbent.is_proved:
            return
        steps_left -= steps
        schedule = incumbent.schedule
        for stage in range(stages):
            if not deadline.left:
                return
            temperature = heat * usual_change * COOLING ** (stage / stages)
            schedule = _stage(
                incumbent, schedule, window, temperature, int(steps / stages), generator
            )


def _stage(
    incumbent: Incumbent,
    schedule: Schedule,
    window: Problem,
    temperature: float,
    steps: int,
    generator: np.random.Generator,
) -> Schedule:
    """Offers the best routes that it passes, and gives those that it ends on."""
    jobs = np.flatnonzero(incumbent.problem.is_open)

    def offer(order: Ints, crew: Ints) -> Schedule:
        assigned = schedule.crew.copy()
        assigned[jobs] = crew
        return incumbent.offer(jobs[order], assigned)

    # In order of departure, neighbours are near in time.
    order, crew = np.argsort(schedule.departure[jobs], kind="stable"), schedule.crew[jobs]
    best_order, best_crew = order.copy(), crew.copy()
    anneal_routes(
        order,
        crew,
        best_order,
        best_crew,
        window.zones,
        window.jobs,
        window.fleet,
        copy_of(window.fleet),
        Workspace.of(window),
        generator.random((steps, 4)),
        temperature * generator.standard_exponential(steps),
    )
    offer(best_order, best_crew)
    return offer(order, crew)
