"""One search for a plan: what its stages share, and the loop that runs them."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from math import inf
from typing import NamedTuple

import numpy as np

from gridmend.basics.arrays import Floats, Ints
from gridmend.network.zones import Configuration
from gridmend.planning.checking import PlanChecker
from gridmend.planning.decisions import Decisions, Switching
from gridmend.planning.formulation import formulate
from gridmend.planning.history import earlier_network, present_network
from gridmend.planning.later_failures import in_waves
from gridmend.planning.operation import Operation
from gridmend.planning.solution import Solution, evaluated
from gridmend.runtime.budget import Budget
from gridmend.scheduling.incumbent import Incumbent
from gridmend.study.study import Study
from gridmend.switching.search import Choice
from gridmend.work.evaluator import Schedule, evaluate
from gridmend.work.problem import ROUNDING


class Stage(NamedTuple):
    run: Callable[["Search", Budget], None]
    work: float = 0
    """Its weight in the sharing of the budget."""
    conditions: Sequence[Callable[["Search"], object]] = ()
    methods: Collection[str] = ()

    def applies(self, search: "Search") -> bool:
        # Analyses run thousands of quick searches, and a loop is twice as fast as `all`.
        for condition in self.conditions:  # noqa: SIM110
            if not condition(search):
                return False
        return True


class TreeSearch(Incumbent[Schedule]):
    """The repairs on one tree, whatever the wires can carry. Its bound holds for this tree alone."""

    def __init__(self, study: Study, network: Configuration) -> None:
        super().__init__()
        self.study, self.network, self.status = study, network, ""
        self.formulation = formulate(study, network)
        if study.has_failures_to_come:
            self.formulation = in_waves(study, self.formulation)
        self.problem = self.formulation.problem

    def try_order(self, order: Ints, crews: Ints | None = None) -> bool:
        return self.offer(evaluate(self.problem, order, crews))

    @property
    def solution(self) -> Solution:
        decisions = Decisions(self.best.order, self.best.assigned, Switching(self.network))
        if self.study.has_failures_to_come:
            return evaluated(self.study, decisions)
        return Solution(self.study, decisions, self.formulation, self.best)


@dataclass(eq=False)
class Search:
    study: Study
    method: str
    stages: Sequence[Stage]
    budget: Budget
    checker: PlanChecker | None = None
    """Has the last word on switching within limits. With None, the linearized power flow has."""
    starts: list[Decisions] = field(default_factory=list)
    """Decisions from elsewhere to start from."""
    is_inner: bool = False
    """Whether it serves another search, which sees to the deadlines and has given it all its budget."""

    def __post_init__(self) -> None:
        self.incumbent = Incumbent[Solution]()
        """The best workable plan, and a bound on every plan of the study."""
        self.present = TreeSearch(self.study, present_network(self.study))
        """The tree that needs no new tie."""
        self.has_every_tree = self.study.options.network.ties == "open"
        self.trees = [self.present] * self.has_every_tree
        """Those in question. Of two with the same harm, the earlier is preferred."""
        self.other_trees: dict[bytes, float] = {}
        """Further trees by their open lines, the most promising first, each with a bound."""
        self.choices: list[Choice] = []
        """Orders with tactics for the operator's rule, the best first, until one is offered."""
        self.due: Floats | float = np.inf
        """Per bus: the hour by which a plan must have it back."""
        self.least_gain = 0.0
        """The harm that a plan must save to displace the incumbent, once that keeps the crews' orders."""
        self.status = ""
        self.with_ties_open: Search | None = None

    def run(self) -> "Search":
        """Run each stage that applies, with its share of the work."""
        nothing = Budget(0, self.budget.limit)
        for place, stage in enumerate(self.stages):
            if not stage.applies(self):
                continue
            if stage.work and self.budget.unspent:
                rivals = (one for one in self.stages[place + 1 :] if one.work and one.applies(self))
                stage.run(
                    self,
                    self.budget.share(stage.work / sum((one.work for one in rivals), stage.work)),
                )
            else:
                stage.run(self, nothing)
        return self

    def variant(self, study: Study, budget: Budget, is_inner: bool = False) -> "Search":
        """Return a finished search by the same method and checker, of a study with other settings."""
        return Search(study, self.method, self.stages, budget, self.checker, [], is_inner).run()

    def tree_of(self, network: Configuration) -> TreeSearch:
        """Return the search on this tree, which is added to those in question if it is new."""
        for tree in self.trees:
            if np.array_equal(tree.network.is_open, network.is_open):
                return tree
        is_present = np.array_equal(self.present.network.is_open, network.is_open)
        self.trees.append(self.present if is_present else TreeSearch(self.study, network))
        return self.trees[-1]

    @cached_property
    def operation(self) -> Operation:
        """The operator's rule, set up to follow the trees in question."""
        normal = self.checker.whole.normal if self.checker else None
        trees = [min(self.trees, key=lambda tree: tree.harm).network, earlier_network(self.study)]
        measured = normal.reading if normal and normal.is_power_flow else None
        return Operation(self.study, filter(None, trees), measured)

    @property
    def least_harm(self) -> float:
        """The harm of the best plan in sight, whether or not it has been offered yet."""
        if self.choices:
            return min(self.incumbent.harm, self.choices[0].harm + self.operation.harm_of_the_lit)
        if self.incumbent.harm == inf:
            return min((tree.harm for tree in self.trees), default=inf)
        return self.incumbent.harm

    def is_in_time(self, solution: Solution) -> bool:
        return self.due is np.inf or not (solution.bus_hours > self.due).any()

    def offer(self, solution: Solution) -> bool:
        """Keep a plan that is in time and gains by more than rounding, and return whether it does."""
        gains = solution.harm < self.incumbent.harm * (1 - ROUNDING)
        return gains and self.is_in_time(solution) and self.incumbent.offer(solution)

    def raise_bound(self, bound: float) -> None:
        # Every bound takes a line that is still to fail as down already, so none holds then.
        if not self.study.has_failures_to_come:
            self.incumbent.raise_bound(bound)
