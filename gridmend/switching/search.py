"""Anneals the order of repairs and the operator's tactics together, so that each suits the other."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import inf

import numpy as np

from gridmend.basics.arrays import Ints, copy_of
from gridmend.runtime.clock import Deadline
from gridmend.switching.control_room import ControlRoom, Course
from gridmend.switching.kernels import Trial, Work, anneal_switching
from gridmend.switching.operator import WORK, Tactics
from gridmend.work.dispatch import Workspace
from gridmend.work.evaluator import decisions, evaluate
from gridmend.work.problem import ROUNDING, Problem

WORK_PER_SECOND, WORK_AT_ONCE = 3.6e8, 1e7
"""In arcs looked at. The work depends on the limit alone, so that a seed repeats."""
FREE_WORK, FEWEST_RUNS = 2e7, 4
MOST_STEPS_AT_ONCE, STEPS_PER_CHOICE = 2000, 150
HEAT, COOLING, REORDERS = 0.03, 0.02, 0.6
FIRST_HEATS_SHARE = 0.4


@dataclass(frozen=True, eq=False)
class Choice:
    order: Ints
    assigned: Ints | None
    tactics: Tactics
    course: Course

    @property
    def harm(self) -> float:
        return self.course.harm


class Search:
    def __init__(self, room: ControlRoom, problem: Problem, seed: int, reorders: bool) -> None:
        """`problem` is the room's own. Unless it `reorders`, only the tactics vary."""
        self.room, self.problem, self._generator = room, problem, np.random.default_rng(seed)
        self._work_of_a_run = 0
        self._reorders = REORDERS if reorders and problem.is_open.sum() > 1 else 0.0

    def tried(self, order: Ints, assigned: Ints | None, tactics: Tactics) -> Choice:
        ready = evaluate(self.problem, order, assigned).energized
        counts = self.room.desk.board.counts
        before = counts[WORK]
        course = self.room.course(ready, tactics)
        self._work_of_a_run = max(self._work_of_a_run, int(counts[WORK] - before))
        return Choice(order, assigned, tactics, course)

    def affords_a_run(self, deadline: Deadline, runs: int = 1) -> bool:
        """On a very large storm, one run of the rule is a good part of a second."""
        is_free = runs * self._work_of_a_run <= FREE_WORK
        return is_free or runs * self._work_of_a_run <= WORK_PER_SECOND * deadline.left

    def again(self, choice: Choice) -> Choice:
        """After the screen has been tightened."""
        return replace(choice, course=self.room.course(choice.course.ready, choice.tactics))

    def improved(self, starts: Sequence[Choice], bound: float, deadline: Deadline) -> Choice:
        """Each start gets a short run, and the best result a long one."""
        share = FIRST_HEATS_SHARE / len(starts)
        if len(starts) > 1:
            starts = [self.annealed(start, bound, deadline.share(share)) for start in starts]
            deadline = deadline.share(1 - FIRST_HEATS_SHARE)
        return self.annealed(min(starts, key=lambda choice: choice.harm), bound, deadline)

    def annealed(
        self, start: Choice, bound: float, deadline: Deadline, heat: float = HEAT
    ) -> Choice:
        problem = self.problem
        generator = self._generator
        work_left = WORK_PER_SECOND * deadline.seconds
        order, assigned = decisions(problem, start.order, start.assigned)
        work = Work(
            problem.committed,
            problem.zones,
            problem.jobs,
            problem.fleet,
            Workspace.of(problem),
            assigned,
            problem.now,
        )
        desk = self.room.desk._replace(tactics=copy_of(start.tactics))
        present, best = (
            Trial(order.copy(), copy_of(start.tactics), np.array([inf])) for _ in range(2)
        )
        stages = max(1, round(work_left / WORK_AT_ONCE))
        # A small storm is searched out long before its time is up.
        steps = min(
            MOST_STEPS_AT_ONCE,
            2 + STEPS_PER_CHOICE * (len(order) ** 2 + len(desk.layout.tail)) // stages,
        )
        usual_change = start.harm / (len(order) + 1)
        for stage in range(stages):
            has_time = deadline.left and self.affords_a_run(deadline, FEWEST_RUNS)
            if not has_time or min(start.harm, best.cost[0]) <= bound * (1 + 1e-6):
                break
            temperature = heat * usual_change * COOLING ** (stage / stages)
            draws, allowances = generator.random((steps, 5)), generator.standard_exponential(steps)
            anneal_switching(
                desk,
                work,
                order,
                present,
                best,
                self._reorders,
                draws,
                temperature * allowances,
                int(work_left / stages),
            )
        if best.cost[0] == inf:
            return start
        found = self.tried(
            np.append(problem.committed.job, best.order), start.assigned, best.tactics
        )
        return found if found.harm <= start.harm * (1 + ROUNDING) else start
