"""Stages for ties that must keep to what the wires can carry.

The plans that ignore the limits give the first orders. A search then varies order and switching together
under the linearized power flow. The checker has the last word on each state, and where it refuses one,
the linearized limits are tightened and the search goes on.
"""

from gridmend.planning.history import has_tie_closed
from gridmend.planning.search import Search, TreeSearch
from gridmend.planning.stages.repairs import order_tree
from gridmend.planning.stages.ties import usable_islands
from gridmend.runtime.budget import Budget
from gridmend.scheduling.incumbent import Incumbent
from gridmend.scheduling.methods import DEFAULT_METHOD, METHODS, QUICK_METHOD
from gridmend.scheduling.routes.search import improve_routes
from gridmend.switching.enumeration import enumerated
from gridmend.switching.feeding_trees import best_trees
from gridmend.switching.search import Choice
from gridmend.work.evaluator import evaluate
from gridmend.work.problem import ROUNDING

MAX_STARTS, START_MARGIN = 2, 0.05
"""The best choices that annealing starts from, and how much more harm than the first they may do."""
COOL_HEAT = 0.004
MAX_ROUNDS, ROUND_SHARE = 12, 0.06
"""After each refusal there is a short, cool search, with this share of the budget on top of it."""
GAVE_UP = "The power flow refused every way of using the ties that was tried."


def start_switching(search: Search, budget: Budget) -> None:
    """Have the operator's rule follow the order for the present tree, that for the best, and the starts'."""
    leading = min(search.trees, key=lambda tree: tree.harm)
    trees = dict.fromkeys([search.present, leading])
    for start in (*(tree.solution.decisions for tree in trees), *search.starts):
        if not search.choices or _may_gain(search, budget):
            _keep(search, search.operation.choice_of(start))


def start_from_ties_open(search: Search, _: Budget) -> None:
    """Have the rule follow the best routes without ties, which a very large storm hardly improves on."""
    if search.with_ties_open:
        _keep(search, search.operation.choice_of(search.with_ties_open.incumbent.best.decisions))


def exchange_trees(search: Search, budget: Budget) -> None:
    """Look for the tree whose quick order does best within the limits."""
    if budget.left and _may_gain(search, budget) and search.study.options.network.ties == "best":
        islands, _ = usable_islands(search.study, search.present.problem)
        _keep(search, *best_trees(search.operation.search, islands, budget))


def anneal_switching(search: Search, budget: Budget) -> None:
    """Vary the tactics, and under the default method the order too."""
    most = search.choices[0].harm * (1 + START_MARGIN)
    starts = [choice for choice in search.choices[:MAX_STARTS] if choice.harm <= most]
    _keep(
        search, *search.operation.search.annealed(starts, _bound(search), _reorders(search), budget)
    )


def polish_switching(search: Search, budget: Budget) -> None:
    """Anneal the best choice coolly, so that it keeps its routes."""
    annealer, starts = search.operation.search, search.choices[:1]
    _keep(search, *annealer.annealed(starts, _bound(search), _reorders(search), budget, COOL_HEAT))


def order_for_the_feeds(search: Search, budget: Budget) -> None:
    """Have the method order the repairs again, on the tree that the limits have led to."""
    if _may_gain(search, budget):
        operation, choice = search.operation, search.choices[0]
        is_open, _ = operation.room.first_feeds(choice.sequence)
        tree = TreeSearch(search.study, search.study.network.with_open(is_open))
        is_quick = METHODS[search.method].effort and not budget.left
        order_tree(QUICK_METHOD if is_quick else search.method, tree, budget)
        _keep(search, operation.search.tried(tree.best.order, tree.best.assigned, choice.tactics))


def search_routes_in_sequence(search: Search, budget: Budget) -> None:
    """Improve the crews' routes for the sequence of states that the best choice goes through."""
    if _may_gain(search, budget):
        annealer, choice = search.operation.search, search.choices[0]
        problem = annealer.room.in_sequence(choice.sequence, annealer.problem)
        routes = Incumbent(evaluate(problem, choice.order, choice.assigned))
        improve_routes(routes, search.study.options.seed, budget)
        _keep(search, annealer.tried(routes.best.order, routes.best.crew, choice.tactics))


def enumerate_switching(search: Search, budget: Budget) -> None:
    """Try every order and state of a small storm."""
    operation = search.operation
    reorders = _reorders(search) and operation.search.problem.crews_are_alike
    if _may_gain(search, budget) and (
        best := enumerated(operation.search, search.choices[0], reorders, budget)
    ):
        _keep(search, best)
        # With a circuit the linearized power flow is an estimate, which proves nothing.
        if reorders and operation.tries_every_switch and not search.study.feeder.kept_circuit:
            search.raise_bound(best.harm + operation.harm_of_the_lit)


def take_best_switching(search: Search, _: Budget) -> None:
    if search.offer(search.operation.solution(search.choices[0])):
        search.status = ""
    search.choices = []


def pass_the_check(search: Search, _: Budget) -> None:
    """Replace an incumbent that the checker refuses with the best that it passes."""
    solution, checker = search.incumbent.best, search.checker
    if checker is None or solution.chosen_moves is None:
        return
    operation, is_tied = search.operation, has_tie_closed(search.study)
    for _round in range(MAX_ROUNDS):
        if not (refused := checker.refused(solution.timeline, operation.room.stress)):
            break
        for _hour, district, state in refused:
            if (result := checker.of(district).result(state)).is_power_flow:
                operation.room.tighten(state, result.reading, result.allowed)
        for hour, district, _state in refused:
            lasting = solution.timeline.by_district[district].interval_at(hour).state_at(hour)
            operation.room.refuse(lasting.in_whole(district, search.study.feeder))
        start, extra = operation.choice_of(solution.decisions), ROUND_SHARE * search.budget.seconds
        found = operation.search.annealed([start], 0, _reorders(search), Budget(extra), COOL_HEAT)
        solution = operation.solution(found[0])
    else:
        # Once a tie is closed, the plan that needs no new one has not been screened, and cannot be used.
        solution = search.incumbent.best if is_tied else search.present.solution
        search.status = search.status if is_tied else GAVE_UP
    if solution is not search.incumbent.best:
        is_no_gain = not is_tied and search.present.solution.harm <= solution.harm * (1 + ROUNDING)
        search.incumbent.settle_for(search.present.solution if is_no_gain else solution)
        search.least_gain = 0.0


def _reorders(search: Search) -> bool:
    return search.method == DEFAULT_METHOD


def _bound(search: Search) -> float:
    """Return the bound in the terms of a choice, whose harm leaves out what has power already."""
    return search.incumbent.bound - search.operation.harm_of_the_lit


def _may_gain(search: Search, budget: Budget) -> bool:
    is_proved = search.choices[0].harm <= _bound(search) * (1 + ROUNDING)
    return not is_proved and search.operation.search.affords(1, budget)


def _keep(search: Search, *choices: Choice) -> None:
    search.choices = sorted(dict.fromkeys([*choices, *search.choices]), key=lambda one: one.harm)
