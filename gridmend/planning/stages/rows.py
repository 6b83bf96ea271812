"""Each method as a row of stages: starts, bounds, improvers, and the check.

A stage has a condition and a weight. When its turn comes, it gets its weight's share of the work that is
left, beside the later stages that apply. So what one leaves unspent goes to the others.
"""

from gridmend.planning.search import Search, Stage
from gridmend.planning.stages import deadlines, limits, repairs, steadiness, ties
from gridmend.planning.stages.conditions import (
    adds_ties_open,
    crews_differ,
    crews_drive,
    has_deadlines,
    has_few_sections,
    has_orders,
    jobs_wait,
    keeps_to_limits,
    may_close_ties,
    needs_operator,
    shares_with_ties_open,
    tries_ties_open,
)
from gridmend.runtime.budget import Budget
from gridmend.scheduling.methods import DEFAULT_METHOD, QUICK_METHOD, USERS_METHOD


def _start_from_quick_plan(search: Search, _: Budget) -> None:
    """Trees are ranked by the relaxation, so a search might otherwise pass over the quick plan's."""
    quick = Search(search.study, QUICK_METHOD, _QUICK, Budget(0), is_inner=True).run()
    search.starts.append(quick.incumbent.best.decisions)


def _has_own_orders(search: Search) -> bool:
    orders = search.study.record.orders
    return orders is not None and orders.method == search.method


def _searches_ties(search: Search) -> bool:
    return may_close_ties(search) and search.budget.seconds > 0


def _routes_decide(search: Search) -> bool:
    return crews_differ(search) and not needs_operator(search)


def _routes_serve_switching(search: Search) -> bool:
    return crews_differ(search) and needs_operator(search)


def _ties_open_serve_switching(search: Search) -> bool:
    return _routes_serve_switching(search) and adds_ties_open(search)


def _is_unswitched_in_time(search: Search) -> bool:
    return has_deadlines(search) and has_orders(search) and not keeps_to_limits(search.study)


_TREES = (
    Stage(ties.choose_trees, may_close_ties, work=6),
    Stage(repairs.order_by_method, work=6),
    Stage(repairs.order_other_trees, lambda search: search.other_trees, work=10),
)
_FIELD_STARTS = (
    Stage(repairs.start_round_waits, jobs_wait),
    Stage(repairs.start_nearby, crews_drive, work=2),
)
_BOUNDS = (
    Stage(repairs.bound_in_the_field, crews_differ, work=7),
    Stage(ties.bound_any_tree, may_close_ties, work=6),
)
_SWITCHING_STARTS = (
    Stage(ties.take_best_tree),
    Stage(limits.start_switching, needs_operator, work=2),
)
_EXCHANGE = Stage(limits.exchange_trees, needs_operator, work=22)
_ROUTES_IN_SEQUENCE = Stage(limits.search_routes_in_sequence, _routes_serve_switching, work=11)
_ANNEAL = Stage(limits.anneal_switching, needs_operator, work=32)
_POLISH = Stage(limits.polish_switching, needs_operator, work=10)
_ORDER_AGAIN = Stage(limits.order_for_the_feeds, needs_operator, work=2)
_SWITCHING_ENDS = (
    Stage(limits.enumerate_switching, has_few_sections, work=50),
    Stage(limits.take_best_switching, needs_operator),
)
_SWITCHING = (_ANNEAL, _ORDER_AGAIN, _POLISH, *_SWITCHING_ENDS)
_CHECK = Stage(limits.pass_the_check, lambda search: keeps_to_limits(search.study))
_DEADLINES = (
    Stage(deadlines.set_due_hours, has_deadlines, work=50),
    Stage(deadlines.lean_least, has_deadlines, work=80),
)
_SEARCH_TIES_OPEN = (
    Stage(ties.search_with_ties_open, shares_with_ties_open, work=40),
    Stage(ties.search_with_ties_open, adds_ties_open),
)
_TIES_OPEN = (*_SEARCH_TIES_OPEN, Stage(ties.take_ties_open, tries_ties_open))

_BEST = (
    Stage(_start_from_quick_plan, _searches_ties),
    *_TREES,
    Stage(repairs.start_from_rules, crews_differ),
    *_FIELD_STARTS,
    Stage(steadiness.start_from_orders, has_orders),
    *_BOUNDS,
    Stage(repairs.search_routes, _routes_decide, work=120),
    *_SWITCHING_STARTS,
    _EXCHANGE,
    _ANNEAL,
    _ORDER_AGAIN,
    _ROUTES_IN_SEQUENCE,
    Stage(ties.search_with_ties_open, _ties_open_serve_switching),
    Stage(limits.start_from_ties_open, needs_operator),
    _POLISH,
    _ROUTES_IN_SEQUENCE,
    *_SWITCHING_ENDS,
    Stage(steadiness.keep_orders, has_orders),
    _CHECK,
    *_DEADLINES,
    Stage(deadlines.search_routes_in_time, has_deadlines, work=50),
    Stage(steadiness.keep_orders, _is_unswitched_in_time),
    *_TIES_OPEN,
)
_QUICK = (
    *_TREES,
    *_FIELD_STARTS,
    Stage(steadiness.start_from_orders, has_orders),
    *_BOUNDS,
    *_SWITCHING_STARTS,
    _EXCHANGE,
    *_SWITCHING,
    Stage(steadiness.keep_switching, has_orders),
    _CHECK,
    *_DEADLINES,
)
_EXACT = (
    Stage(_start_from_quick_plan, lambda search: may_close_ties(search) or crews_differ(search)),
    *_TREES,
    Stage(steadiness.start_from_orders, _has_own_orders),
    *_BOUNDS,
    *_SWITCHING_STARTS,
    _EXCHANGE,
    *_SWITCHING,
    Stage(steadiness.keep_switching, _has_own_orders),
    _CHECK,
    *_TIES_OPEN,
)
_PLAIN = (
    *_TREES,
    Stage(steadiness.start_from_orders, _has_own_orders),
    *_BOUNDS,
    *_SWITCHING_STARTS,
    *_SWITCHING,
    Stage(steadiness.keep_switching, _has_own_orders),
    _CHECK,
    *_TIES_OPEN,
)
_OWN = (*_TREES, *_BOUNDS, *_SWITCHING_STARTS, *_SWITCHING, _CHECK)
_ROWS = {DEFAULT_METHOD: _BEST, QUICK_METHOD: _QUICK, "exact": _EXACT, USERS_METHOD: _OWN}


def stages_of(method: str) -> tuple[Stage, ...]:
    """Return a method's row. One with none of its own is its order and no more."""
    return _ROWS.get(method, _PLAIN)


def meets_deadlines(method: str) -> bool:
    return _DEADLINES[0] in stages_of(method)
