"""What a method is given and what it gives back."""

import dataclasses
import time
from dataclasses import dataclass
from functools import cached_property
from math import inf

from gridmend.arrays import Ints
from gridmend.network.repair_tree import RepairTree
from gridmend.scheduling.one_crew import OneCrewOptimum, one_crew_optimum
from gridmend.work.evaluator import Field, Schedule, energization_hours, evaluate, harm_of

ROUNDING = 1e-9
"""Harms that differ by less than this share count as equal."""


@dataclass(frozen=True)
class Deadline:
    """`seconds` sets how much work a search takes on, so that a seed repeats. The clock only cuts it."""

    seconds: float
    start: float = dataclasses.field(default_factory=time.monotonic)
    latest: float = inf

    @property
    def left(self) -> float:
        return max(0.0, min(self.start + self.seconds, self.latest) - time.monotonic())

    def share(self, share: float) -> "Deadline":
        """A deadline for one step, which ends no later than this one."""
        return Deadline(share * self.seconds, latest=min(self.start + self.seconds, self.latest))


@dataclass(frozen=True, eq=False)
class Problem:
    tree: RepairTree
    crews: int
    seed: int = 0
    own_order: tuple[int, ...] = ()
    """The repairs that the user wants first."""
    field: Field | None = None
    """Only the evaluator and the route search heed it. The bounds here are for a problem with none."""

    @property
    def busy_crews(self) -> int:
        """Crews beyond the number of repairs change nothing."""
        return max(1, min(self.crews, len(self.tree)))

    @cached_property
    def one_crew(self) -> OneCrewOptimum:
        return one_crew_optimum(self.tree)

    @cached_property
    def quick_bound(self) -> float:
        """The better of the one-crew optimum over m and the harm with unlimited crews."""
        return max(self.one_crew.harm / self.crews, self.unlimited_crews_harm)

    @cached_property
    def unlimited_crews_harm(self) -> float:
        return harm_of(self.tree, energization_hours(self.tree, self.tree.hours))

    @cached_property
    def horizon(self) -> float:
        """No list of repairs ends later, and some list is optimal."""
        hours, crews = self.tree.hours, self.busy_crews
        return float(hours.sum() / crews + hours.max(initial=0) * (1 - 1 / crews))

    def evaluate(self, order: Ints, assigned: Ints | None = None) -> Schedule:
        return evaluate(self.tree, order, self.field or self.crews, assigned)


@dataclass(frozen=True, eq=False)
class Proposal:
    """An order of repairs. It carries no harm, since only the evaluator may state one."""

    order: Ints
    lower_bound: float = 0.0
    """A proved bound on the harm of every plan, if the method found one."""
    status: str = ""
    """How the method ended, if that needs saying."""


class Incumbent:
    """The best order and the best bound found so far."""

    def __init__(self, problem: Problem, order: Ints) -> None:
        self.problem, self.schedule, self.bound = (
            problem,
            problem.evaluate(order),
            problem.quick_bound,
        )

    @property
    def harm(self) -> float:
        return self.schedule.harm

    @property
    def is_proved(self) -> bool:
        return self.harm - self.bound <= ROUNDING * self.harm

    def offer(self, order: Ints, assigned: Ints | None = None) -> None:
        if (schedule := self.problem.evaluate(order, assigned)).harm < self.harm:
            self.schedule = schedule

    def raise_bound(self, bound: float) -> None:
        self.bound = max(self.bound, min(bound, self.harm))

    def proposal(self, status: str = "") -> Proposal:
        return Proposal(self.schedule.order, self.bound, status)
