"""The table of scheduling methods, which every front end and the tests read."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module

from gridmend.runtime.clock import Deadline
from gridmend.scheduling.relaxation import Proposal, Relaxation
from gridmend.scheduling.thesis import rules

Propose = Callable[[Relaxation, Deadline], Proposal]


@dataclass(frozen=True)
class Method:
    title: str
    summary: str
    propose: Propose
    seconds: float = 0
    """Its default time limit. 0 marks a method that answers at once."""
    activity: str = ""
    """What the screen says while it runs, if not its title."""
    starts_from_quick: bool = False
    """It returns the quick plan at once where that is proved optimal."""
    searches_routes: bool = False
    """Where crews differ, it goes on to choose which of them takes each job."""
    follows_user: bool = False
    """Its order is the user's, so nothing rearranges it, and it is priced against the default."""
    keeps_any_earlier_plan: bool = False
    """In mid-storm it keeps the plan before if that is better, whichever method made it."""
    exchanges_trees: bool = False
    """With ties that have limits, it takes conversion's order on whichever tree does best."""
    counts_the_drive: bool = False
    """Where crews drive or jobs must wait, it also tries the quick plans that know of that."""
    meets_deadlines: bool = False
    """It has buses back by the times that the user sets, where it can."""
    is_policy: bool = True
    """A simulation can follow its list."""
    trains: bool = False
    """As a policy, it improves its list on sample runs."""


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
        seconds=3,
        activity="Improving the plan",
        starts_from_quick=True,
        searches_routes=True,
        keeps_any_earlier_plan=True,
        meets_deadlines=True,
        exchanges_trees=True,
        counts_the_drive=True,
        trains=True,
    ),
    "conversion": Method(
        "Quick plan",
        "The best order for one crew, shared among all the crews (the conversion algorithm).",
        _rule(rules.conversion),
        keeps_any_earlier_plan=True,
        meets_deadlines=True,
        exchanges_trees=True,
        counts_the_drive=True,
    ),
    "lp": Method(
        "Linear program",
        "Orders the repairs by their midpoints in the LP relaxation.",
        _loaded_late("thesis.linear_program", "lp"),
        seconds=60,
    ),
    "exact": Method(
        "Integer program",
        "Solves the whole problem with HiGHS. For small storms.",
        _loaded_late("thesis.integer_program", "exact"),
        seconds=60,
        starts_from_quick=True,
        exchanges_trees=True,
        counts_the_drive=True,
        is_policy=False,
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
        follows_user=True,
        is_policy=False,
    ),
}
DEFAULT_METHOD = "best"
QUICK_METHOD = "conversion"
PRACTICE = "most-downstream"
USERS_METHOD = "own"
POLICIES = tuple(name for name, method in METHODS.items() if method.is_policy)
