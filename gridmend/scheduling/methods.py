"""The table of scheduling methods, which every front end and the tests read.

Each orders the repairs of a relaxation. `planning/stages/rows.py` has the stages round that.
"""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module

from gridmend.runtime.budget import Budget
from gridmend.scheduling.relaxation import Proposal, Relaxation
from gridmend.scheduling.thesis import rules

Propose = Callable[[Relaxation, Budget], Proposal]


@dataclass(frozen=True)
class Method:
    title: str
    summary: str
    propose: Propose
    effort: float = 0
    """Its usual work in seconds. 0 marks a method that answers at once."""
    activity: str = ""
    """What the screen says while it runs, if not its title."""


def _rule(rule: Callable[[Relaxation], Proposal]) -> Propose:
    return lambda relaxation, _: rule(relaxation)


def _loaded_late(module: str, name: str) -> Propose:
    """Solvers take longer to load than a small storm takes to plan."""
    return lambda *given: getattr(import_module(f"gridmend.scheduling.{module}"), name)(*given)


METHODS = {
    "best": Method(
        "Gridmend's best",
        "Searches from the best starting lists, and proves how good the result is.",
        _loaded_late("best", "best"),
        effort=3,
        activity="Improving the plan",
    ),
    "conversion": Method(
        "Quick plan",
        "The best order for one crew, shared among all the crews (the conversion algorithm).",
        _rule(rules.conversion),
    ),
    "lp": Method(
        "Linear program",
        "Orders the repairs by their midpoints in the LP relaxation.",
        _loaded_late("thesis.linear_program", "lp"),
        effort=60,
    ),
    "exact": Method(
        "Integer program",
        "Solves the whole problem with HiGHS. For small storms.",
        _loaded_late("thesis.integer_program", "exact"),
        effort=60,
    ),
    "most-downstream": Method(
        "Most load behind first",
        "Takes the line with the most weight anywhere behind it: today's practice at its fairest.",
        _rule(rules.most_downstream),
    ),
    "most-weight": Method(
        "Most restored first",
        "Takes the repair that itself restores the most weight (FirstEnergy's rule).",
        _rule(rules.most_weight),
    ),
    "weight-per-hour": Method(
        "Most restored per hour",
        "Takes the repair that itself restores the most weight per hour (the Edison Electric "
        "Institute's rule).",
        _rule(rules.weight_per_hour),
    ),
    "own": Method(
        "My own order",
        "The order that you set, then the quick plan's.",
        _rule(rules.own),
    ),
}
DEFAULT_METHOD = "best"
QUICK_METHOD = "conversion"
PRACTICE = "most-downstream"
USERS_METHOD = "own"
POLICIES = tuple(name for name in METHODS if name not in ("exact", USERS_METHOD))
"""The methods whose lists a simulation can follow."""
