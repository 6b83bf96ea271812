"""When the stages apply."""

from math import inf

from gridmend.electrical.settings import has_electrical_facts
from gridmend.planning.history import has_tie_closed
from gridmend.planning.search import Search
from gridmend.scheduling.methods import DEFAULT_METHOD, METHODS, QUICK_METHOD, USERS_METHOD
from gridmend.study.study import Study
from gridmend.switching.enumeration import MAX_SECTIONS


def has_limits(study: Study) -> bool:
    """Return whether a tie is or may be closed, and the feeder has the facts to say what it can carry."""
    network = study.options.network
    if network.limits == "off" or (network.ties == "open" and not has_tie_closed(study)):
        return False
    return bool(study.network.is_open.any()) and has_electrical_facts(study.feeder, study.limits)


def keeps_to_limits(study: Study) -> bool:
    """The thesis's ways of using ties are checked against the limits, but not held to them."""
    return study.options.network.ties in ("open", "best") and has_limits(study)


def may_close_ties(search: Search) -> bool:
    return search.study.options.network.ties != "open"


def crews_differ(search: Search) -> bool:
    return not search.present.problem.crews_are_alike


def crews_drive(search: Search) -> bool:
    return search.present.problem.has_driving


def jobs_wait(search: Search) -> bool:
    return search.present.problem.has_waits


def has_budget(search: Search) -> bool:
    return search.budget.seconds > 0


def has_other_trees(search: Search) -> bool:
    return bool(search.other_trees)


def has_no_limits(search: Search) -> bool:
    return not keeps_to_limits(search.study)


def may_keep_orders(search: Search) -> bool:
    """Return whether there is a plan before, which the thesis's other methods keep only if it was theirs."""
    orders = search.study.record.orders
    if orders is None or search.method == USERS_METHOD:
        return False
    return search.method in (DEFAULT_METHOD, QUICK_METHOD, orders.method)


def has_deadlines(search: Search) -> bool:
    return search.study.options.loads.has_deadlines and not search.is_inner


def needs_operator(search: Search) -> bool:
    """Return whether the limits matter: a tie is closed, or one might be worth closing."""
    if not keeps_to_limits(search.study):
        return False
    # Before the trees have plans, their harms are infinite, and any might gain.
    others = (tree.harm for tree in search.trees if tree is not search.present)
    might_gain = any(harm == inf or harm < search.present.harm for harm in others)
    return has_tie_closed(search.study) or might_gain or not search.trees


def needs_no_operator(search: Search) -> bool:
    return not needs_operator(search)


def has_few_sections(search: Search) -> bool:
    return bool(search.choices) and len(search.operation.room.sections) <= MAX_SECTIONS


def tries_ties_open(search: Search) -> bool:
    """Return whether a search with the ties open is to follow, if that might win."""
    is_searched = METHODS[search.method].effort and search.budget.seconds
    return bool(is_searched) and search.study.options.network.ties == "best"


def shares_with_ties_open(search: Search) -> bool:
    """Return whether that search must fit into this one's budget, and looks as if it might win."""
    is_shared = tries_ties_open(search) and (search.study.options.time_limit or search.is_inner)
    return bool(
        is_shared and not search.with_ties_open and search.present.bound < search.least_harm
    )


def adds_ties_open(search: Search) -> bool:
    return tries_ties_open(search) and not shares_with_ties_open(search)
