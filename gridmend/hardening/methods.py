"""The table of hardening methods."""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf
from typing import Literal

from gridmend.hardening.best import best
from gridmend.hardening.greedy import greedy
from gridmend.hardening.problem import Decision, HardeningProblem
from gridmend.runtime.budget import Budget


@dataclass(frozen=True)
class HardeningMethod:
    title: str
    decide: Callable[[HardeningProblem, Budget], Decision]
    seconds: float = inf
    """Its usual effort."""


def _exact(problem: HardeningProblem, effort: Budget) -> Decision:
    from gridmend.hardening.integer_program import exact

    return exact(problem, effort)


def _greedy(option: Literal[1, 2, 3]) -> Callable[[HardeningProblem, Budget], Decision]:
    def decide(problem: HardeningProblem, effort: Budget) -> Decision:
        choice = greedy(problem, option, effort)
        is_cut = option > 1 and not effort.left
        return Decision(choice, status=("Re-ordering stopped at the time limit." if is_cut else ""))

    return decide


HARDENING_METHODS = {
    "best": HardeningMethod("Gridmend's best", best, seconds=5),
    "option1": HardeningMethod("Greedy, first order", _greedy(1)),
    "option2": HardeningMethod("Greedy, some re-ordering", _greedy(2)),
    "option3": HardeningMethod("Greedy, constant re-ordering", _greedy(3)),
    "exact": HardeningMethod("Integer program", _exact, seconds=60),
}
