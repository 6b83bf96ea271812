"""The table of scheduling methods, which every front end and the tests read."""

from collections.abc import Callable
from dataclasses import dataclass

from gridmend.scheduling.conversion import conversion
from gridmend.scheduling.problem import Problem, Proposal


@dataclass(frozen=True)
class Method:
    title: str
    summary: str
    propose: Callable[[Problem], Proposal]


METHODS = {
    "conversion": Method(
        "Quick plan",
        "The best order for one crew, shared among all the crews (the conversion algorithm).",
        conversion,
    ),
}
DEFAULT_METHOD = "conversion"
