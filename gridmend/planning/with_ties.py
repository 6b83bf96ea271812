"""Plans a study whose ties may close."""

from dataclasses import replace

import numpy as np

from gridmend.clock import Deadline
from gridmend.planning.fixed_tree import plan_on_tree
from gridmend.planning.formulation import Formulation, formulate
from gridmend.planning.plan import Plan
from gridmend.scheduling.methods import METHODS
from gridmend.scheduling.relaxation import crews_at_work
from gridmend.study import Study
from gridmend.switching.bound import bound_over_trees
from gridmend.switching.exchange import Shortlist, shortlist
from gridmend.switching.islands import Islands
from gridmend.switching.strategies import STRATEGIES
from gridmend.work.jobs import Damage
from gridmend.work.problem import ROUNDING

MOST_LINKS_TO_PLAN_MORE_TREES = 40
EXCHANGE_SHARE, FURTHER_SHARE, FURTHER_TREE_SHARE = 0.3, 0.3, 0.05
SHARE_AFTER_EXCHANGE, SHARE_AFTER_RULE = 0.25, 0.42
"""The chosen tree and the present one each get this, so that ties are credited with no search."""


def plan_with_ties(study: Study, method: str, deadline: Deadline) -> Plan:
    present = formulate(study)
    islands, rule = _islands(study, present), STRATEGIES.get(study.settings.ties)
    over_trees = bound_over_trees(islands)  # First, so that the searches leave no overrun to it.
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

    might_win = chosen is not present.network and unchanged.lower_bound < plan.harm
    if not rule and might_win and METHODS[method].seconds and deadline.left:
        # It gets the whole search that it would have with the ties left open.
        searched = plan_on_tree(study, present.network, method, deadline)
        unchanged = min(unchanged, searched, key=lambda found: found.harm)
    may_stay = not rule or study.settings.situation
    if may_stay and unchanged.harm <= plan.harm * (1 + ROUNDING):
        plan = unchanged
    bound = max(bound, plan.harm_suffered + over_trees)
    is_normal = present.network is study.network
    return replace(
        plan, bound=min(bound, plan.harm), harm_with_ties_open=unchanged.harm if is_normal else None
    )


def _islands(study: Study, present: Formulation) -> Islands:
    problem = present.problem
    jobs = np.flatnonzero(problem.hours_left)
    left = Damage(study.damage.line[jobs], problem.hours_left[jobs])
    return Islands.of(present.network, left, study.weights, crews_at_work(problem))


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
