"""Plans a study whose ties may close."""

from dataclasses import replace

from gridmend.planning.conditions import hours_left, most_crews, present_state
from gridmend.planning.fixed_tree import plan_on_tree
from gridmend.planning.plan import Plan
from gridmend.scheduling.methods import METHODS
from gridmend.scheduling.problem import ROUNDING, Deadline
from gridmend.study import Study
from gridmend.switching.exchange import shortlist
from gridmend.switching.islands import Islands
from gridmend.switching.strategies import STRATEGIES, bound_over_trees

MOST_LINKS_TO_PLAN_MORE_TREES = 40
SEARCH_SHARE, FIRST_TREE_SHARE, OPEN_SHARE, FURTHER_TREE_SHARE = 0.3, 0.4, 0.15, 0.05


def plan_with_ties(study: Study, deadline: Deadline) -> Plan:
    as_it_is = present_state(study)
    present = study.operated_with(as_it_is)
    islands = Islands.of(
        present.feeder, hours_left(study), study.weights, present.switched, most_crews(study)
    )
    if study.settings.ties == "best":
        plan, bound = _best_tree(study, islands, deadline)
    else:
        tree = STRATEGIES[study.settings.ties](islands)
        plan = plan_on_tree(study, islands.open_lines(tree), deadline.share(1 - 2 * OPEN_SHARE))
        # With no link to leave open, there is only this tree.
        bound = 0.0 if tree else plan.bound

    unchanged = plan_on_tree(study, as_it_is, deadline.share(OPEN_SHARE))
    if (
        study.settings.ties == "best"
        and unchanged.lower_bound < plan.harm
        and METHODS[plan.method].seconds
    ):
        # It might win, so it gets the search that it would have with the ties left open.
        unchanged = min(
            unchanged, plan_on_tree(study, as_it_is, deadline), key=lambda found: found.harm
        )
    may_stay = study.settings.ties == "best" or study.settings.situation
    if may_stay and unchanged.harm <= plan.harm * (1 + ROUNDING):
        plan = unchanged
    bound = max(bound, plan.harm_suffered + bound_over_trees(islands))
    with_open = None if unchanged.switching else unchanged.harm
    return replace(plan, bound=min(bound, plan.harm), harm_with_ties_open=with_open)


def _best_tree(study: Study, islands: Islands, deadline: Deadline) -> tuple[Plan, float]:
    """The best plan, and a bound over all trees if they could all be listed."""
    listed = shortlist(islands, deadline.share(SEARCH_SHARE))
    best = plan_on_tree(
        study, islands.open_lines(listed.trees[0]), deadline.share(FIRST_TREE_SHARE)
    )
    bounds, further = [best.bound], deadline.share(SEARCH_SHARE)
    for tree in listed.trees[1:]:
        bound = best.harm_suffered + listed.bounds[tree]
        # Quick plans rank the trees only roughly, so on a small feeder the others are planned too.
        if (
            bound < best.harm
            and further.left
            and (listed.is_complete or len(islands.links) < MOST_LINKS_TO_PLAN_MORE_TREES)
        ):
            plan = plan_on_tree(
                study, islands.open_lines(tree), further.share(FURTHER_TREE_SHARE / SEARCH_SHARE)
            )
            best, bound = min(best, plan, key=lambda found: found.harm), plan.bound
        bounds.append(bound)
    return best, min(bounds) if listed.is_complete else 0.0
