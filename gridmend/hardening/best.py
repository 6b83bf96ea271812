"""The default: the best heuristic, improved by knapsacks and exchanges, and exact where small."""

import numpy as np

from gridmend.basics.arrays import Floats
from gridmend.hardening.frontier import exact_choice
from gridmend.hardening.greedy import greedy
from gridmend.hardening.knapsack import relax, solve_knapsack
from gridmend.hardening.problem import Choice, Decision, HardeningProblem
from gridmend.runtime.budget import Budget
from gridmend.work.problem import ROUNDING

REPAIRS_PER_SECOND, OVERHEAD_IN_REPAIRS = 60_000, 150
"""The work of one round of `alternate`, with its share of an exchange."""
PATIENCE_PER_REPAIR = 4


def best(problem: HardeningProblem, effort: Budget) -> Decision:
    if (choice := exact_choice(problem, effort.share(0.5))) is not None:
        return Decision(choice, problem.optimum(choice).harm)
    found = [alternate(problem, greedy(problem, 1), effort)]
    for option in (2, 3):
        if effort.left:
            found.append(alternate(problem, greedy(problem, option, effort), effort))
    choice, harm = min(found, key=lambda pair: pair[1])
    generator, count, failures = np.random.default_rng(0), len(choice), 0
    while failures <= PATIENCE_PER_REPAIR * count and effort.left:
        tried, tried_harm = alternate(
            problem, _exchanged(problem, choice, generator, effort), effort
        )
        failures += 1
        if tried_harm < harm * (1 - ROUNDING):
            choice, harm, failures = tried, tried_harm, 0
    return Decision(choice)


def alternate(
    problem: HardeningProblem, choice: Choice, effort: Budget | None = None, rounds: int = 20
) -> tuple[Choice, float]:
    """The best choice for the order, then the best order for the choice, until neither gains."""
    optimum, effort = problem.optimum(choice), effort or Budget(np.inf)
    for _ in range(rounds):
        if not effort.left:
            break
        effort.spend((len(choice) + OVERHEAD_IN_REPAIRS) / REPAIRS_PER_SECOND)
        tried = solve_knapsack(
            problem.cost, _values(problem, optimum.zones), problem.budget, choice, effort
        )
        if np.array_equal(tried, choice) or (found := problem.optimum(tried)).harm >= optimum.harm:
            break
        choice, optimum = tried, found
    return choice, optimum.harm


def _values(problem: HardeningProblem, zones: np.ndarray) -> Floats:
    return problem.waiting(zones)[:, None] * (problem.saved - problem.saved[:, :1])


def _exchanged(
    problem: HardeningProblem, choice: Choice, generator: np.random.Generator, effort: Budget
) -> Choice:
    """Change a few levels whatever the budget, and buy what is best for the order that this gives.

    A knapsack cannot see that hardening a line may make it worth repairing early. This can.
    """
    changed, zones = choice.copy(), problem.optimum(choice).zones
    if generator.random() < 0.5:
        some = generator.integers(len(choice), size=1 + generator.geometric(0.3))
    else:
        # Neighbours in the order lie along one branch, which may pay only as a whole.
        first, length = generator.integers(len(choice)), 1 + generator.geometric(0.1)
        some = problem.tree.repairs_of(zones)[first : first + length]
    top = (problem.cost[some] <= problem.budget).sum(axis=1) - 1
    changed[some] = np.clip(choice[some] + generator.choice([-9, -1, 1, 1, 9]), 0, top)
    values = _values(problem, problem.optimum(changed).zones)
    return solve_knapsack(problem.cost, values, problem.budget, choice, effort)


def simple_bound(problem: HardeningProblem) -> float:
    """No choice beats having every affordable option, or having all weight wait on each hour saved."""
    affordable = (problem.cost <= problem.budget).sum(axis=1) - 1
    hours = relax(problem.cost, problem.saved - problem.saved[:, :1], problem.budget).value.sum()
    unspent = problem.optimum(problem.nothing).harm - problem.tree.weight.sum() * hours
    return max(problem.optimum(affordable).harm, float(unspent))
