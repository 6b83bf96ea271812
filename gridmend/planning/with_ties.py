"""Plans a study whose ties may close."""

from dataclasses import replace

import numpy as np

from gridmend.basics.arrays import Floats, rows_of
from gridmend.planning.fixed_tree import plan_on_tree
from gridmend.planning.formulation import Formulation, formulate
from gridmend.planning.history import earlier_network, has_tie_closed
from gridmend.planning.results.plan import Plan
from gridmend.runtime.clock import Deadline
from gridmend.scheduling.methods import METHODS, QUICK_METHOD
from gridmend.scheduling.relaxation import crews_at_work
from gridmend.study.study import Study
from gridmend.switching.bound import bound_over_trees, unavoidable
from gridmend.switching.exchange import Shortlist, shortlist
from gridmend.switching.islands import Islands
from gridmend.switching.strategies import STRATEGIES
from gridmend.switching.thin_ties import minor_ties
from gridmend.work.problem import ROUNDING, Problem

MOST_LINKS_TO_PLAN_MORE_TREES = 40
EXCHANGE_SHARE, FURTHER_SHARE, FURTHER_TREE_SHARE, BOUND_SHARE = 0.3, 0.3, 0.05, 0.1
SHARE_AFTER_EXCHANGE, SHARE_AFTER_RULE = 0.25, 0.42
"""The chosen tree and the present one each get this, so that ties are credited with no search."""


def plan_with_ties(study: Study, method: str, deadline: Deadline) -> Plan:
    """By connectivity alone, which one tree serves as well as any sequence of states."""
    plan, unchanged = plans_on_trees(study, method, deadline.share(1 - BOUND_SHARE))
    bound = plan.bound
    if METHODS[method].starts_from_quick and not (
        plan.is_unbeatable or plan.problem.crews_are_alike
    ):
        # Trees are ranked by the relaxation, so a short search may pass over the quick plan's.
        quick = plans_on_trees(study, QUICK_METHOD, Deadline(0))[0]
        plan = replace(quick, method=method) if quick.harm < plan.harm else plan
    if not plan.is_unbeatable and deadline.left:
        islands = _islands(study, formulate(study), study.weights)
        bound = max(bound, _bound_over_routes(plan, islands, deadline.share(BOUND_SHARE)))
    might_win = (
        study.options.network.ties == "best"
        and plan is not unchanged
        and unchanged.lower_bound < plan.harm
    )
    if might_win and METHODS[method].seconds and deadline.left:
        # It gets the whole search that it would have with the ties left open.
        searched = plan_on_tree(study, unchanged.network, method, deadline)
        unchanged = min(unchanged, searched, key=lambda found: found.harm)
        plan = unchanged if is_no_worse(unchanged, plan) else plan
    return replace(
        plan,
        bound=min(bound, plan.harm),
        harm_with_ties_open=harm_without_ties(unchanged),
    )


def harm_without_ties(unchanged: Plan) -> float | None:
    """None in mid-storm if the plan before used ties, since the work so far was done for them."""
    orders = unchanged.study.record.orders
    if orders and (orders.opened or has_tie_closed(unchanged.study)):
        return None
    return unchanged.harm


def is_no_worse(plan: Plan, other: Plan) -> bool:
    return plan.harm <= other.harm * (1 + ROUNDING)


def plans_on_trees(study: Study, method: str, deadline: Deadline) -> tuple[Plan, Plan]:
    """The plan on the tree that the strategy chooses, with a bound over all trees, and that with no new tie.

    They are one and the same if no tie is worth closing.
    """
    present = formulate(study)
    islands, rule = (
        _islands(study, present, study.weights),
        STRATEGIES.get(study.options.network.ties),
    )
    over_trees = bound_over_trees(islands)  # First, so that the searches leave no overrun to it.
    if present.problem.has_waits:
        # A tree should go round a job that must wait, though the wait is no work that a bound may count.
        islands = _islands(study, present, study.weights, present.problem.waits)
    if rule:
        tree = rule(islands)
        # With no link to leave open, there is only this tree.
        listed, share = Shortlist([tree], {}, is_complete=not tree), SHARE_AFTER_RULE
    else:
        listed, share = shortlist(islands, deadline.share(EXCHANGE_SHARE)), SHARE_AFTER_EXCHANGE

    chosen = present.network.with_open(islands.open_lines(listed.trees[0]))
    if chosen is present.network:
        plan = unchanged = plan_on_tree(study, chosen, method, deadline)
    else:
        plan = plan_on_tree(study, chosen, method, deadline.share(share))
        unchanged = plan_on_tree(study, present.network, method, deadline.share(share))
    plan, bound = _best_of_the_rest(plan, islands, listed, deadline.share(FURTHER_SHARE))
    bound = 0.0 if present.problem.has_waits else bound
    if earlier := earlier_network(study):
        kept = plan_on_tree(study, earlier, method, deadline.share(FURTHER_TREE_SHARE))
        plan = kept if is_no_worse(kept, plan) else plan

    bound = max(bound, plan.harm_suffered + over_trees)
    if (not rule or study.record.is_running) and is_no_worse(unchanged, plan):
        unchanged = replace(unchanged, bound=min(bound, unchanged.harm))
        return unchanged, unchanged
    return replace(plan, bound=min(bound, plan.harm)), unchanged


def usable_islands(study: Study) -> tuple[Islands, Floats]:
    """Without the ties that lack a phase or the weights that those could feed. Also gives those weights."""
    present = formulate(study)
    is_minor, in_reach = minor_ties(present.network, study.weights)
    network = replace(present.network, switched=present.network.switched & ~is_minor)
    islands = _islands(study, replace(present, network=network), study.weights * ~in_reach)
    return islands, study.weights * in_reach


def bound_within_limits(
    plan: Plan, islands: Islands, left_out: Floats, deadline: Deadline
) -> float:
    """Of the limits, it keeps only the phases."""
    apart = 0.0
    if left_out.any():
        apart = bound_over_trees(_islands(plan.study, formulate(plan.study), left_out))
    return apart + _bound_over_routes(plan, islands, deadline)


def bound_with_any_crews(study: Study, problem: Problem) -> float:
    """On what is still to come, for the hours of this problem."""
    present = replace(formulate(study), problem=problem)
    return unavoidable(_islands(study, present, study.weights)).unlimited_crews_harm


def _bound_over_routes(plan: Plan, islands: Islands, deadline: Deadline) -> float:
    from gridmend.switching.route_bound import route_bound  # It is no part of a quick plan.

    suffered = plan.harm_suffered
    return suffered + max(
        bound_over_trees(islands), route_bound(islands, plan.harm - suffered, deadline)
    )


def _islands(
    study: Study, present: Formulation, weights: Floats, waits: Floats | float = 0.0
) -> Islands:
    problem = present.problem
    hours = problem.hours_left + waits
    left = rows_of(study.damage._replace(hours=hours), np.flatnonzero(hours))
    return Islands.of(present.network, left, weights, crews_at_work(problem))


def _best_of_the_rest(
    best: Plan, islands: Islands, listed: Shortlist, deadline: Deadline
) -> tuple[Plan, float]:
    """Quick plans rank the trees only roughly, so on a small feeder the others are planned too.

    Gives the best plan, and a bound over all trees if they were all listed.
    """
    study, suffered, bounds = best.study, best.harm_suffered, [best.bound]
    is_small = listed.is_complete or len(islands.links) < MOST_LINKS_TO_PLAN_MORE_TREES
    for tree in listed.trees[1:]:
        bound = suffered + listed.bounds[tree]
        if is_small and bound < best.harm and deadline.left:
            network = study.network.with_open(islands.open_lines(tree))
            share = deadline.share(FURTHER_TREE_SHARE / FURTHER_SHARE)
            plan = plan_on_tree(study, network, best.method, share)
            best, bound = min(best, plan, key=lambda found: found.harm), plan.bound
        bounds.append(bound)
    return best, min(bounds) if listed.is_complete else 0.0
