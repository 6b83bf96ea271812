"""The one evaluator: an order of jobs in, crew times and harm out."""

from dataclasses import dataclass

import numpy as np

from gridmend.basics.arrays import Floats, Ints
from gridmend.network.feeder import NONE
from gridmend.network.zones import Zones
from gridmend.runtime.compiling import Kernel
from gridmend.work.crew_queue import new_queue
from gridmend.work.dispatch import Workspace, carry_out
from gridmend.work.fleet import Fleet
from gridmend.work.jobs import Committed, Jobs
from gridmend.work.problem import Problem


@dataclass(frozen=True, eq=False)
class Schedule:
    problem: Problem
    order: Ints
    """The jobs, by when their crews set off, or where there is tree work by when they start."""
    crew: Ints
    """Per job, counted from 0."""
    departure: Floats
    start: Floats
    finish: Floats
    energized: Floats
    """Per zone."""
    harm: float

    @property
    def harm_suffered(self) -> float:
        """The harm up to the hour of re-planning, which is the same in every plan."""
        problem = self.problem
        if not problem.now:
            return 0.0
        return float(problem.zones.weight @ self.energized.clip(max=problem.now)) - problem.spared

    @property
    def assigned(self) -> Ints | None:
        """The crews as decisions name them, which is None where it never matters who takes a job."""
        return None if self.problem.crews_are_alike else self.crew


def evaluate(problem: Problem, order: Ints, assigned: Ints | None = None) -> Schedule:
    """Dispatch the open jobs in this order. `assigned` may name a crew for each job, or NONE."""
    _, times, energized, *_ = _run(problem, order, assigned)
    if problem.has_trees:
        order = np.lexsort((times.crew, times.start))  # So that tree work comes first.
    elif assigned is not None or len(problem.committed.job) or (problem.jobs.pinned != NONE).any():
        order = np.lexsort((times.start, times.crew, times.departure))
    harm = float((problem.zones.weight * energized).sum()) - problem.spared
    return Schedule(problem, order, *times, energized, harm)


def fleet_after(problem: Problem, order: Ints, assigned: Ints | None = None) -> Fleet:
    """The crews as they are when they have done only these jobs, and those committed."""
    return _run(problem, order, assigned).crews


def decisions(problem: Problem, order: Ints, assigned: Ints | None) -> tuple[Ints, Ints]:
    """As `dispatch` takes them: with no committed job, every pin kept, and no crew that does not exist."""
    pinned = problem.jobs.pinned
    assigned = pinned if assigned is None else np.where(pinned == NONE, assigned, pinned)
    return order[problem.is_open[order]], np.where(assigned < problem.crews, assigned, NONE)


@Kernel
def evaluation(
    order: Ints, assigned: Ints, committed: Committed, zones: Zones, jobs: Jobs, space: Workspace
) -> None:
    carry_out(order, assigned, committed, zones, jobs, space, new_queue(space.crews.free))


def _run(problem: Problem, order: Ints, assigned: Ints | None) -> Workspace:
    order, assigned = decisions(problem, order, assigned)
    space = Workspace.of(problem)
    evaluation.soonest(order, assigned, problem.committed, problem.zones, problem.jobs, space)
    return space
