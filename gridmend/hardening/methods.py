"""The table of hardening methods."""

from collections.abc import Callable
from dataclasses import dataclass

from gridmend.clock import Deadline
from gridmend.hardening.best import best
from gridmend.hardening.greedy import greedy
from gridmend.hardening.problem import Decision, HardeningProblem


@dataclass(frozen=True)
class HardeningMethod:
    title: str
    decide: Callable[[HardeningProblem, Deadline], Decision]
    seconds: float = 0


def _exact(problem: HardeningProblem, deadline: Deadline) -> Decision:
    from gridmend.hardening.integer_program import exact

    return exact(problem, deadline)


HARDENING_METHODS = {
    "best": HardeningMethod("Gridmend's best", best, seconds=5),
    "option1": HardeningMethod("Greedy, first order", lambda given, _: Decision(greedy(given, 1))),
    "option2": HardeningMethod(
        "Greedy, some re-ordering", lambda given, _: Decision(greedy(given, 2))
    ),
    "option3": HardeningMethod(
        "Greedy, constant re-ordering", lambda given, _: Decision(greedy(given, 3))
    ),
    "exact": HardeningMethod("Integer program", _exact, seconds=60),
}
