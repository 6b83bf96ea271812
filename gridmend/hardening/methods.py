"""The table of hardening methods."""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf
from typing import Literal

from gridmend.hardening.best import best
from gridmend.hardening.greedy import greedy
from gridmend.hardening.problem import Decision, HardeningProblem
from gridmend.runtime.clock import Deadline


@dataclass(frozen=True)
class HardeningMethod:
    title: str
    decide: Callable[[HardeningProblem, Deadline], Decision]
    seconds: float = inf
    """Its default time limit."""


def _exact(problem: HardeningProblem, deadline: Deadline) -> Decision:
    from gridmend.hardening.integer_program import exact

    return exact(problem, deadline)


def _greedy(option: Literal[1, 2, 3]) -> Callable[[HardeningProblem, Deadline], Decision]:
    def decide(problem: HardeningProblem, deadline: Deadline) -> Decision:
        choice = greedy(problem, option, deadline)
        is_cut = option > 1 and not deadline.left
        return Decision(choice, status=("Re-ordering stopped at the time limit." if is_cut else ""))

    return decide


HARDENING_METHODS = {
    "best": HardeningMethod("Gridmend's best", best, seconds=5),
    "option1": HardeningMethod("Greedy, first order", _greedy(1)),
    "option2": HardeningMethod("Greedy, some re-ordering", _greedy(2)),
    "option3": HardeningMethod("Greedy, constant re-ordering", _greedy(3)),
    "exact": HardeningMethod("Integer program", _exact, seconds=60),
}
