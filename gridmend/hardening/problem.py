"""The choice of one level for each repair, judged by the optimal one-crew harm (section 5.5)."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from gridmend.basics.arrays import Floats, Ints
from gridmend.basics.errors import InputError
from gridmend.hardening.options import Levels
from gridmend.network.repair_tree import RepairTree
from gridmend.scheduling.thesis.one_crew import OneCrewOptimum, sequence_zones

Choice = Ints
"""A level for each repair."""
BUDGET_ROUNDING = 1e-12
NO_TIME = 1e-13
"""Stands for a repair that is wholly avoided, as a share of its hours, to keep ratios finite."""


@dataclass(frozen=True, eq=False)
class HardeningProblem:
    tree: RepairTree
    cost: Floats
    """Repairs by levels, over that of level 0. Infinite for a level that a repair lacks."""
    saved: Floats
    committed: float
    """What the forced options cost."""
    budget: float
    """What is left to choose with."""

    @classmethod
    def of(cls, tree: RepairTree, levels: Levels) -> Self:
        shape = len(tree), max(map(len, levels.by_line.values()), default=1)
        cost, saved = np.full(shape, np.inf), np.zeros(shape)
        cost[:, 0] = 0
        for repair, line in enumerate(tree.source.tolist()):
            if own := levels.by_line.get(line):
                cost[repair, : len(own)] = [level.cost - own[0].cost for level in own]
                saved[repair, : len(own)] = [level.hours_saved for level in own]
        committed = sum(own[0].cost for own in levels.by_line.values())
        return cls(tree, cost, np.minimum(saved, tree.hours[:, None]), committed, 0.0)

    def within(self, budget: float) -> Self:
        if self.committed > budget * (1 + BUDGET_ROUNDING):
            raise InputError(
                f"The forced options cost {self.committed:,.10g}, which is over the budget of {budget:,.10g}."
            )
        return replace(self, budget=max(0.0, budget * (1 + BUDGET_ROUNDING) - self.committed))

    @cached_property
    def repairs(self) -> Ints:
        return np.arange(len(self.tree))

    @property
    def nothing(self) -> Choice:
        return np.zeros(len(self.tree), dtype=np.int64)

    @property
    def most_cost(self) -> float:
        return self.committed + float(np.where(np.isinf(self.cost), 0, self.cost).max(axis=1).sum())

    def cost_of(self, choice: Choice) -> float:
        return float(self.cost[self.repairs, choice].sum())

    def hours_of(self, choice: Choice) -> Floats:
        return np.maximum(
            self.tree.hours - self.saved[self.repairs, choice], NO_TIME * self.tree.hours
        )

    def hours_at(self, repair: int, level: int) -> float:
        hours = float(self.tree.hours[repair])
        return max(hours - float(self.saved[repair, level]), NO_TIME * hours)

    def optimum(self, choice: Choice) -> OneCrewOptimum:
        return sequence_zones(
            self.tree.parent, self.tree.weight, self.tree.sum_by_zone(self.hours_of(choice))
        )

    def waiting(self, zones: Ints) -> Floats:
        """Per repair: the weight that is dark while it is done, in this order (Omega of 5.18)."""
        by_zone = np.empty(len(zones))
        by_zone[zones] = np.cumsum(self.tree.weight[zones][::-1])[::-1]
        return by_zone[self.tree.zone]


@dataclass(frozen=True, eq=False)
class Decision:
    choice: Choice
    lower_bound: float = 0.0
    """A proved bound on the one-crew harm of every choice within the budget."""
    status: str = ""
