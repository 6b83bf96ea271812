"""Stages that order the repairs on each tree in question, and choose the crews."""

from collections.abc import Iterator

import numpy as np

from gridmend.basics.arrays import Ints
from gridmend.planning.search import Search, TreeSearch
from gridmend.planning.stages.conditions import tries_ties_open
from gridmend.runtime.budget import Budget
from gridmend.scheduling.bounds.field_bound import field_bound
from gridmend.scheduling.methods import METHODS, USERS_METHOD
from gridmend.scheduling.relaxation import Relaxation, completed
from gridmend.scheduling.routes.nearby import nearby_plans
from gridmend.scheduling.routes.search import improve_routes
from gridmend.scheduling.routes.tidying import tidied
from gridmend.scheduling.thesis import rules
from gridmend.work.problem import ROUNDING
from gridmend.work.waiting import ready_first

SECONDS_PER_TREE, SECONDS_PER_JOB = 0.003, 3e-5
"""The work of setting a tree up and giving it its starts, which the searches on it do not count."""
OTHER_TREE_SHARE = 0.2


def order_by_method(search: Search, budget: Budget) -> None:
    """Order each tree's repairs by the method, and then as the decisions from elsewhere have them."""
    for tree, share in _shares(search, search.trees, budget):
        order_tree(search.method, tree, share)
    for start in search.starts:
        for tree in search.trees:
            tree.try_order(start.order, start.crews)


def order_other_trees(search: Search, budget: Budget) -> None:
    """Order further trees that might win, since their quick plans rank them only roughly."""
    suffered = search.trees[0].best.harm_suffered
    for key, bound in [*search.other_trees.items()]:
        if suffered + bound < min(tree.harm for tree in search.trees) and budget.left:
            del search.other_trees[key]
            tree = search.tree_of(search.study.network.with_open(np.frombuffer(key, bool).copy()))
            order_tree(search.method, tree, budget.share(OTHER_TREE_SHARE))
            budget.spend(SECONDS_PER_TREE + SECONDS_PER_JOB * len(tree.problem))


def order_tree(method: str, tree: TreeSearch, budget: Budget) -> None:
    relaxation = tree.formulation.relaxation
    proposal = METHODS[method].propose(relaxation, budget)
    tree.try_order(_real_order(tree, relaxation, proposal.order, method == USERS_METHOD))
    tree.raise_bound(tree.best.harm_suffered + max(proposal.lower_bound, relaxation.quick_bound))
    tree.status = proposal.status


def start_from_rules(search: Search, _: Budget) -> None:
    """Try the quick lists, since the best order of the relaxation may do worse in the field."""
    for tree in _contenders(search):
        relaxation = tree.formulation.relaxation
        for rule in (rules.conversion, *rules.OF_PRACTICE):
            tree.try_order(_real_order(tree, relaxation, rule(relaxation).order))


def start_round_waits(search: Search, _: Budget) -> None:
    """Try a list that leaves until later what lies behind a job that must wait."""
    for tree in _contenders(search):
        patient = Relaxation.with_waits_as_work(tree.problem)
        tree.try_order(_real_order(tree, patient, rules.conversion(patient).order))


def start_nearby(search: Search, budget: Budget) -> None:
    """Try rules of dispatch that count the drive, with a wider choice too if there is work to spare."""
    for tree, share in _shares(search, _contenders(search), budget):
        problem, relaxation = tree.problem, tree.formulation.relaxation
        quick = _real_order(tree, relaxation, rules.conversion(relaxation).order)
        for tried in nearby_plans(problem, relaxation, quick, tree.best.finish, share):
            tree.try_order(*tried)


def bound_in_the_field(search: Search, budget: Budget) -> None:
    """Raise the bounds that matter: all if every tree is known, and else that with the ties open."""
    trees = [one for one in _contenders(search) if search.has_every_tree or one is search.present]
    for tree, share in _shares(search, trees, budget, leaves_present=False):
        tree.raise_bound(field_bound(tree.formulation.relaxation, tree.best, share))


def search_routes(search: Search, budget: Budget) -> None:
    for tree, share in _shares(search, _contenders(search), budget):
        improve_routes(tree, search.study.options.seed, share)
    for tree in search.trees:
        tree.settle_for(tidied(tree.best, tree.network.feeder.in_service[tree.study.damage.line]))


def _contenders(search: Search) -> list[TreeSearch]:
    """Return the trees whose plans might yet be improved to beat all others, the best first."""
    least = min(tree.harm for tree in search.trees) * (1 - ROUNDING)
    # Limits may spoil the plan of any tree but the present one.
    found = (tree for tree in search.trees if tree.bound < least or tree is search.present)
    return sorted((tree for tree in found if not tree.is_proved), key=lambda tree: tree.harm)


def _shares(
    search: Search, trees: list[TreeSearch], budget: Budget, leaves_present: bool = True
) -> Iterator[tuple[TreeSearch, Budget]]:
    """Yield each tree with half of the work that is left, and the last with all of it.

    The present tree gets none if a search of its own is to come.
    """
    idle = search.present if leaves_present and tries_ties_open(search) else None
    last = next((tree for tree in reversed(trees) if tree is not idle), None)
    for tree in trees:
        yield tree, budget.share(0 if tree is idle else 1 if tree is last else 0.5)


def _real_order(
    tree: TreeSearch, relaxation: Relaxation, order: Ints, is_own: bool = False
) -> Ints:
    """Return an order of the relaxation as one of all the jobs, with those that supply needs first."""
    order = completed(relaxation.jobs_of(order), len(tree.problem))
    is_needed = tree.network.feeder.in_service[tree.study.damage.line]
    if not (is_own or is_needed.all()):
        order = order[np.argsort(~is_needed[order], kind="stable")]
    return ready_first(tree.problem, order) if tree.problem.has_waits else order
