"""Anneals the order of repairs and the operator's tactics together, so that each suits the other."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import cycle
from math import inf

import numpy as np

from gridmend.basics.arrays import Ints, copy_of
from gridmend.runtime.budget import Budget
from gridmend.runtime.lanes import in_lanes, lane_count
from gridmend.switching.control_room import ControlRoom, StateSequence
from gridmend.switching.kernels import Trial, Work, anneal_switching
from gridmend.switching.operator import WORK, Tactics
from gridmend.work.dispatch import Workspace
from gridmend.work.evaluator import decisions, evaluate
from gridmend.work.problem import Problem

WORK_PER_SECOND, WORK_AT_ONCE = 3.6e8, 1e7
"""The arcs that one core looks at in a second, and in one call of the kernel."""
FREE_WORK, MIN_RUNS = 2e7, 4
MAX_STEPS_AT_ONCE, STEPS_PER_CHOICE = 2000, 150
HEAT, COOLING, REORDERS = 0.03, 0.02, 0.6
RUNS_PER_LANE = 20_000


@dataclass(frozen=True, eq=False)
class Choice:
    order: Ints
    assigned: Ints | None
    tactics: Tactics
    sequence: StateSequence

    @property
    def harm(self) -> float:
        return self.sequence.harm


class SwitchingSearch:
    def __init__(self, room: ControlRoom, problem: Problem, seed: int) -> None:
        """`problem` is the room's own."""
        self.room, self.problem, self._generator = room, problem, np.random.default_rng(seed)
        self._work_of_a_run = 0

    def tried(self, order: Ints, assigned: Ints | None, tactics: Tactics) -> Choice:
        ready = evaluate(self.problem, order, assigned).energized
        counts = self.room.context.switches.counts
        before = counts[WORK]
        sequence = self.room.sequence(ready, tactics)
        self._work_of_a_run = max(self._work_of_a_run, int(counts[WORK] - before))
        return Choice(order, assigned, tactics, sequence)

    def affords(self, runs: int, budget: Budget) -> bool:
        """Return whether there is work for so many runs of the rule, each up to a good part of a second."""
        work = runs * self._work_of_a_run
        return work <= FREE_WORK or work <= WORK_PER_SECOND * budget.left

    def annealed(
        self,
        starts: Sequence[Choice],
        bound: float,
        reorders: bool,
        budget: Budget,
        heat: float = HEAT,
    ) -> list[Choice]:
        """Return the starts and what lanes make of them, the best first. Without `reorders`, orders stay."""
        if min(map(_harm, starts)) <= bound * (1 + 1e-6) or not budget.left:
            return sorted(starts, key=_harm)
        if not self.affords(MIN_RUNS * len(starts), budget):
            return sorted(starts, key=_harm)
        chance = REORDERS if reorders and self.problem.is_open.sum() > 1 else 0.0
        lanes = lane_count(budget, RUNS_PER_LANE * max(1, self._work_of_a_run) / WORK_PER_SECOND)
        tasks = [*zip(cycle(starts), self._generator.spawn(max(lanes, len(starts))))]

        def run(task: tuple[Choice, np.random.Generator], part: Budget) -> Trial:
            return self._anneal(*task, bound, chance, heat, part)

        found = []
        for (start, _), best in zip(tasks, in_lanes(run, tasks, budget), strict=True):
            order = np.append(self.problem.committed.job, best.order)
            found.append(self.tried(order, start.assigned, best.tactics))
        return sorted([*found, *starts], key=_harm)

    def _anneal(
        self,
        start: Choice,
        generator: np.random.Generator,
        bound: float,
        reorders: float,
        heat: float,
        budget: Budget,
    ) -> Trial:
        problem, context = self.problem, self.room.context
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
        # The rule writes to these, so each lane needs its own.
        context = context._replace(
            tactics=copy_of(start.tactics),
            switches=copy_of(context.switches),
            flows=copy_of(context.flows),
        )
        present, best = (
            Trial(order.copy(), copy_of(start.tactics), np.array([inf])) for _ in range(2)
        )
        in_all = WORK_PER_SECOND * budget.seconds
        stages = max(1, round(in_all / max(WORK_AT_ONCE, 10 * self._work_of_a_run)))
        # A small storm is searched out long before its budget is spent.
        choices = len(order) ** 2 + len(context.layout.tail)
        steps = min(MAX_STEPS_AT_ONCE, 2 + STEPS_PER_CHOICE * choices // stages)
        usual_change = start.harm / (len(order) + 1)
        for done in budget.steps(stages):
            draws, allowances = generator.random((steps, 5)), generator.standard_exponential(steps)
            allowances *= heat * usual_change * COOLING**done
            most_work = int(in_all / stages)
            anneal_switching(
                context, work, order, present, best, reorders, draws, allowances, most_work
            )
            budget.spend(context.switches.counts[WORK] / WORK_PER_SECOND)
            if best.cost[0] <= bound * (1 + 1e-6):
                break
        return best


def _harm(choice: Choice) -> float:
    return choice.harm
