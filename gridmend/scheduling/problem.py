"""What a method is given and what it gives back."""

from dataclasses import dataclass
from functools import cached_property

from gridmend.arrays import Ints
from gridmend.network.repair_tree import RepairTree
from gridmend.scheduling.evaluator import energization_hours, harm_of
from gridmend.scheduling.one_crew import OneCrewOptimum, one_crew_optimum

ROUNDING = 1e-9
"""Harms that differ by less than this share count as equal."""


@dataclass(frozen=True, eq=False)
class Problem:
    tree: RepairTree
    crews: int

    @cached_property
    def one_crew(self) -> OneCrewOptimum:
        return one_crew_optimum(self.tree)

    @cached_property
    def quick_bound(self) -> float:
        """The better of the one-crew optimum over m and the harm with unlimited crews."""
        unlimited = harm_of(self.tree, energization_hours(self.tree, self.tree.hours))
        return max(self.one_crew.harm / self.crews, unlimited)


@dataclass(frozen=True, eq=False)
class Proposal:
    """An order of repairs. It carries no harm, since only the evaluator may state one."""

    order: Ints
    lower_bound: float = 0.0
    """A proved bound on the harm of every plan, if the method found one."""
