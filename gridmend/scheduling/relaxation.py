"""The thesis's problem, as a relaxation of the real one.

It has the work that is left, for alike crews who are all free now, never drive, and may also take
over a job that is under way. Every real plan is a plan here too, with no more harm from now on.
So the thesis's methods order this problem, and their bounds hold for the real one.
"""

from dataclasses import dataclass
from functools import cached_property
from math import inf

import numpy as np

from gridmend.basics.arrays import Floats, Ints
from gridmend.network.repair_tree import RepairTree
from gridmend.network.zones import Zones, most_on_path
from gridmend.scheduling.thesis.one_crew import OneCrewOptimum, one_crew_optimum
from gridmend.work.evaluator import Schedule, evaluate
from gridmend.work.fleet import Fleet
from gridmend.work.jobs import NEXT, Jobs
from gridmend.work.problem import Problem


@dataclass(frozen=True, eq=False)
class Relaxation:
    """Hours count from now. An order here is of the tree's repairs."""

    tree: RepairTree
    crews: int
    seed: int = 0
    own_order: tuple[int, ...] = ()
    """The real problem's jobs that the user wants first."""
    variance: Floats | None = None
    """Per job of the real problem, if its hours are only a mean."""

    @classmethod
    def of(cls, problem: Problem, seed: int = 0, own_order: tuple[int, ...] = ()) -> "Relaxation":
        left = np.flatnonzero(problem.hours_left)
        tree = RepairTree.of(problem.zones, problem.jobs.zone[left], problem.hours_left[left], left)
        return cls(tree, crews_at_work(problem), seed, own_order)

    @classmethod
    def with_waits_as_work(cls, problem: Problem) -> "Relaxation":
        """Return one whose orders leave until later what lies behind a job that must wait.

        It bounds nothing.
        """
        crews = crews_at_work(problem)
        hours = problem.hours_left + crews * problem.waits
        left = np.flatnonzero(hours)
        return cls(RepairTree.of(problem.zones, problem.jobs.zone[left], hours[left], left), crews)

    @cached_property
    def problem(self) -> Problem:
        tree = self.tree
        jobs = Jobs.in_one_place(tree.hours, tree.zone)
        return Problem(Zones.of(tree.parent, tree.weight), jobs, Fleet.alike(self.busy_crews))

    def evaluate(self, order: Ints) -> Schedule:
        return evaluate(self.problem, order)

    def jobs_of(self, order: Ints) -> Ints:
        """The same order in the real problem, less its jobs that are done."""
        return self.tree.source[order]

    @property
    def busy_crews(self) -> int:
        """Crews beyond the number of repairs change nothing."""
        return max(1, min(self.crews, len(self.tree)))

    @cached_property
    def one_crew(self) -> OneCrewOptimum:
        return one_crew_optimum(self.tree)

    @cached_property
    def quick_bound(self) -> float:
        """The better of the one-crew optimum over m and the harm with unlimited crews (2.4, 2.5)."""
        return max(self.one_crew.harm / self.crews, self.unlimited_crews_harm)

    @cached_property
    def unlimited_crews_harm(self) -> float:
        tree = self.tree
        longest = tree.hours[tree.first_repair[:-1]]
        return float((tree.weight * most_on_path(tree.parent, longest)).sum())

    @cached_property
    def horizon(self) -> float:
        """No list of repairs ends later, and some list is optimal."""
        hours, crews = self.tree.hours, self.busy_crews
        return float(hours.sum() / crews + hours.max(initial=0) * (1 - 1 / crews))


def crews_at_work(problem: Problem) -> int:
    """Return the most jobs that can be in hand at once from now on.

    A released crew still ends its job, and reports that clash may have one crew on several.
    """
    committed = problem.committed
    is_in_hand = (problem.hours_left[committed.job] > 0) & (committed.kind != NEXT)
    in_hand = np.bincount(committed.crew[is_in_hand], minlength=problem.crews)
    return int(np.maximum(in_hand, problem.fleet.free < inf).sum())


@dataclass(frozen=True, eq=False)
class Proposal:
    """A method's order of the relaxation. It has no harm, since only the evaluator may state one."""

    order: Ints
    lower_bound: float = 0.0
    """A proved bound on the harm of every plan, if the method found one."""
    status: str = ""
    """How the method ended, if that needs saying."""


def completed(order: Ints, count: int) -> Ints:
    """Return an order of so many jobs, with those that it lacks at its end."""
    return order if len(order) == count else np.append(order, np.setdiff1d(np.arange(count), order))
