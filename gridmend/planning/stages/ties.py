"""Stages that choose among the trees that ties allow, and bound the harm over all of them."""

from dataclasses import replace

import numpy as np

from gridmend.basics.arrays import Floats, rows_of
from gridmend.network.zones import Configuration
from gridmend.planning.effort import budget_of
from gridmend.planning.history import earlier_network, has_tie_closed, present_network
from gridmend.planning.search import Search
from gridmend.planning.solution import evaluated
from gridmend.planning.stages.conditions import keeps_to_limits
from gridmend.runtime.budget import Budget
from gridmend.scheduling.relaxation import crews_at_work
from gridmend.study.study import Study
from gridmend.switching.bound import bound_over_trees
from gridmend.switching.exchange import Shortlist, shortlist
from gridmend.switching.islands import Islands
from gridmend.switching.route_bound import route_bound
from gridmend.switching.strategies import STRATEGIES
from gridmend.switching.thin_ties import minor_ties
from gridmend.work.problem import ROUNDING, Problem

MAX_LINKS_FOR_OTHER_TREES, MIN_DRIVE_SHARE = 40, 0.02
ROOM_UNDER_A_LIMIT = 0.25
"""The share of its budget that a search may have spent, and still do another in full within a limit."""


def choose_trees(search: Search, budget: Budget) -> None:
    """Put in question the tree that the strategy finds, that of the plan before, and those of the starts."""
    study, problem = search.study, search.present.problem
    # A tree should go round a job that must wait, though the wait is no work that a bound may count.
    islands = islands_of(study, problem, more_hours=problem.waits)
    if study.options.network.ties == "best" or study.record.is_running:
        search.tree_of(search.present.network)
    if rule := STRATEGIES.get(study.options.network.ties):
        # With no link to leave open, there is only this tree.
        tree = rule(islands)
        listed = Shortlist([tree], {}, is_complete=not tree)
    else:
        listed = shortlist(islands, budget)
    chosen = search.present.network.with_open(islands.open_lines(listed.trees[0]))
    for network in (earlier_network(study), chosen, *(one.switching.tree for one in search.starts)):
        if network:
            search.tree_of(network)
    search.has_every_tree = listed.is_complete and not problem.has_waits
    if listed.is_complete or len(islands.links) < MAX_LINKS_FOR_OTHER_TREES:
        for tree in listed.trees[1:]:
            search.other_trees[islands.open_lines(tree).tobytes()] = listed.bounds[tree]


def bound_any_tree(search: Search, budget: Budget) -> None:
    """Raise a bound that holds however the ties are used. Of any limits, it keeps only the phases."""
    study, problem = search.study, search.present.problem
    known = min((tree.best for tree in search.trees), key=lambda schedule: schedule.harm)
    # Whole hours give a tighter bound than drives that are next to nothing would.
    drives = problem.shortest_drives
    drives = drives * (drives.sum() > MIN_DRIVE_SHARE * problem.hours_left.sum())
    islands, suffered = islands_of(study, problem, more_hours=drives), known.harm_suffered
    search.raise_bound(suffered + bound_over_trees(islands))
    if search.incumbent.bound >= known.harm * (1 - ROUNDING) or not budget.left:
        return
    has_thin_ties = (
        keeps_to_limits(study) and minor_ties(search.present.network, study.weights)[0].any()
    )
    share = budget.share(0.5 if has_thin_ties else 1)
    search.raise_bound(suffered + route_bound(islands, known, share))
    if has_thin_ties and budget.left:
        usable, left_out = usable_islands(study, problem, drives)
        apart = bound_over_trees(islands_of(study, problem, left_out))
        search.raise_bound(suffered + apart + route_bound(usable, known, budget))


def take_best_tree(search: Search, _: Budget) -> None:
    """Offer each tree's plan that is workable as it stands, and bound the harm if every tree is known."""
    study, trees = search.study, search.trees
    if keeps_to_limits(study):
        trees = [] if has_tie_closed(study) else [search.present]
    for tree in trees:
        if search.offer(tree.solution):
            search.status = tree.status
    _bound_by_trees(search)


def _bound_by_trees(search: Search) -> None:
    search.incumbent.has_false_bound |= any(tree.has_false_bound for tree in search.trees)
    suffered = search.trees[0].best.harm_suffered
    bounds = [tree.bound for tree in search.trees]
    bounds += [suffered + bound for bound in search.other_trees.values()]
    search.raise_bound(min(bounds) if search.has_every_tree else 0.0)


def search_with_ties_open(search: Search, budget: Budget) -> None:
    """Search as if the ties were to stay open, unless that is done or is proved to be no use.

    It is the very search that a user gets by leaving them open, and its work comes on top. Only where a
    time limit has no room for that does it make do with its share.
    """
    present, so_far = search.present, search.budget
    if search.with_ties_open or _is_settled(search) or present.bound > search.least_harm:
        return
    study = search.study.supposing(network={"ties": "open"})
    is_short = study.options.time_limit and so_far.spent > ROOM_UNDER_A_LIMIT * so_far.seconds
    if not (is_short or search.is_inner):
        budget = Budget(min(so_far.seconds, budget_of(study).seconds), so_far.limit)
        so_far.spend(budget.seconds if study.options.time_limit else 0.0)
    search.with_ties_open = search.variant(study, budget, search.is_inner)
    present.raise_bound(search.with_ties_open.present.bound)
    _bound_by_trees(search)


def _is_settled(search: Search) -> bool:
    """Return whether the best plan with the ties open is known, and has had its chance."""
    return search.present.is_proved and search.incumbent.harm <= search.present.harm


def take_ties_open(search: Search, _: Budget) -> None:
    """Take the plan with the ties open unless it does more harm, since it needs no switching."""
    if other := search.with_ties_open:
        found = evaluated(search.study, other.incumbent.best.decisions)
        is_no_worse = found.harm + search.least_gain <= search.incumbent.harm * (1 + ROUNDING)
        if is_no_worse and search.is_in_time(found):
            search.incumbent.settle_for(found)
            search.status = other.status


def usable_islands(
    study: Study, problem: Problem, more_hours: Floats | float = 0.0
) -> tuple[Islands, Floats]:
    """Return the islands without the ties that lack a phase, and apart the weights that those could feed."""
    present = present_network(study)
    is_minor, in_reach = minor_ties(present, study.weights)
    network = replace(present, switched=present.switched & ~is_minor)
    return islands_of(
        study, problem, study.weights * ~in_reach, network, more_hours
    ), study.weights * in_reach


def islands_of(
    study: Study,
    problem: Problem,
    weights: Floats | None = None,
    network: Configuration | None = None,
    more_hours: Floats | float = 0.0,
) -> Islands:
    """Return the islands that the work which is left makes, by default with the study's weights."""
    hours = problem.hours_left + more_hours
    left = rows_of(study.damage._replace(hours=hours), np.flatnonzero(hours))
    weights = study.weights if weights is None else weights
    return Islands.of(network or present_network(study), left, weights, crews_at_work(problem))
