"""The stages of every method, in one table: starts, bounds, improvers, and the check.

A method's row is the stages that name it, or that name none. When a stage's turn comes and its conditions
hold, it gets its weight's share of the work that is left, beside the later stages that apply. So what one
leaves unspent goes to the others.
"""

from functools import cache

from gridmend.planning.search import Search, Stage
from gridmend.planning.stages import conditions as when
from gridmend.planning.stages import deadlines, limits, repairs, steadiness, ties
from gridmend.runtime.budget import Budget
from gridmend.scheduling.methods import DEFAULT_METHOD, METHODS, QUICK_METHOD

BEST, SOLVERS = {DEFAULT_METHOD}, {DEFAULT_METHOD, "exact"}
OURS, FIELD_AWARE = BEST | {QUICK_METHOD}, SOLVERS | {QUICK_METHOD}
OTHERS = set(METHODS) - BEST
WITHIN_LIMITS, ROUTES_WITHIN_LIMITS = (
    [when.needs_operator],
    [when.crews_differ, when.needs_operator],
)


def _start_from_quick_plan(search: Search, _: Budget) -> None:
    """Trees are ranked by the relaxation, so a search might otherwise pass over the quick plan's."""
    quick = Search(search.study, QUICK_METHOD, stages_of(QUICK_METHOD), Budget(0), is_inner=True)
    search.starts.append(quick.run().incumbent.best.decisions)


STAGES = (
    # Starts, and bounds that ignore any limits.
    Stage(_start_from_quick_plan, 0, [when.may_close_ties, when.has_budget], SOLVERS),
    Stage(ties.choose_trees, 6, [when.may_close_ties]),
    Stage(repairs.order_by_method, 6),
    Stage(repairs.order_other_trees, 10, [when.has_other_trees]),
    Stage(repairs.start_from_rules, 0, [when.crews_differ], SOLVERS),
    Stage(repairs.start_round_waits, 0, [when.jobs_wait], FIELD_AWARE),
    Stage(repairs.start_nearby, 2, [when.crews_drive], FIELD_AWARE),
    Stage(steadiness.start_from_orders, 0, [when.may_keep_orders]),
    Stage(repairs.bound_in_the_field, 7, [when.crews_differ]),
    Stage(ties.bound_any_tree, 6, [when.may_close_ties]),
    # Improvers. Within limits, the order settles which ties are of use before any routes are refined.
    Stage(repairs.search_routes, 120, [when.crews_differ, when.needs_no_operator], BEST),
    Stage(ties.take_best_tree),
    Stage(limits.start_switching, 2, WITHIN_LIMITS),
    Stage(limits.exchange_trees, 22, WITHIN_LIMITS, FIELD_AWARE),
    Stage(limits.anneal_switching, 32, WITHIN_LIMITS),
    Stage(limits.order_for_the_feeds, 2, WITHIN_LIMITS),
    Stage(limits.search_routes_in_sequence, 11, ROUTES_WITHIN_LIMITS, BEST),
    Stage(ties.search_with_ties_open, 0, [*ROUTES_WITHIN_LIMITS, when.adds_ties_open], BEST),
    Stage(limits.start_from_ties_open, 0, WITHIN_LIMITS, BEST),
    Stage(limits.polish_switching, 10, WITHIN_LIMITS),
    Stage(limits.search_routes_in_sequence, 11, ROUTES_WITHIN_LIMITS, BEST),
    Stage(limits.enumerate_switching, 50, [when.has_few_sections]),
    Stage(limits.take_best_switching, 0, WITHIN_LIMITS),
    Stage(steadiness.keep_orders, 0, [when.may_keep_orders], BEST),
    Stage(steadiness.keep_switching, 0, [when.may_keep_orders], OTHERS),
    # The check. Each later stage offers only what its own search has had checked, or what closes no tie.
    Stage(limits.pass_the_check),
    Stage(deadlines.set_due_hours, 50, [when.has_deadlines], OURS),
    Stage(deadlines.lean_least, 80, [when.has_deadlines], OURS),
    Stage(deadlines.search_routes_in_time, 50, [when.has_deadlines], BEST),
    Stage(steadiness.keep_orders, 0, [when.has_deadlines, when.has_no_limits], BEST),
    Stage(ties.search_with_ties_open, 40, [when.shares_with_ties_open]),
    Stage(ties.search_with_ties_open, 0, [when.adds_ties_open]),
    Stage(ties.take_ties_open),
)


@cache
def stages_of(method: str) -> tuple[Stage, ...]:
    return tuple(stage for stage in STAGES if not stage.methods or method in stage.methods)


def meets_deadlines(method: str) -> bool:
    return method in OURS
