"""The joint integer program of order and hardening (5.6.1), as a linear ordering of the zones."""

from itertools import combinations
from typing import Any

import numpy as np
import pulp

from gridmend.basics.errors import InputError
from gridmend.hardening.best import alternate
from gridmend.hardening.greedy import greedy
from gridmend.hardening.problem import Decision, HardeningProblem
from gridmend.network.feeder import NONE
from gridmend.runtime.budget import Budget
from gridmend.scheduling.solver import settled, solve_integer_program

MOST_ZONES, MOST_REPAIRS = 40, 400


def exact(problem: HardeningProblem, effort: Budget) -> Decision:
    tree = problem.tree
    if len(tree.parent) > MOST_ZONES or len(tree) > MOST_REPAIRS:
        raise InputError(
            f"{len(tree):,} threatened lines in {len(tree.parent):,} zones are too many for the method "
            f"'exact', which takes {MOST_REPAIRS} in {MOST_ZONES}. Use the method 'best'."
        )
    choice, harm = alternate(problem, greedy(problem, 3, effort), effort)
    if not tree.weight.any():
        return Decision(choice)
    start: dict[str, float] = {}
    program, zones = pulp.LpProblem("hardening"), problem.optimum(choice).zones
    total, start_waiting = float(tree.weight.sum()), problem.waiting(zones)
    waiting, least, most = _waiting_shares(program, problem, np.argsort(zones), start)

    # The share that waits on a repair is split among its levels, and only the chosen one has any.
    buys: list[list[Any]] = []
    objective, spent, scale = [], [], 1000 * total / harm
    for repair, zone in enumerate(tree.zone.tolist()):
        levels = range(int((problem.cost[repair] <= problem.budget).sum()))
        chosen = [program.add_variable(f"buy{repair}_{k}", 0, 1, pulp.LpInteger) for k in levels]
        buys.append(chosen)
        parts = [program.add_variable(f"part{repair}_{k}", 0) for k in levels]
        start[chosen[choice[repair]].name] = 1
        start[parts[choice[repair]].name] = start_waiting[repair] / total
        program.addConstraint(pulp.lpSum(chosen) == 1)
        program.addConstraint(pulp.lpSum(parts) == waiting[zone])
        for level, buy, part in zip(levels, chosen, parts, strict=True):
            program.addConstraint(part <= most[zone] * buy)
            program.addConstraint(part >= least[zone] * buy)
            objective.append(scale * problem.hours_at(repair, level) * part)
            spent.append(1000 * problem.cost[repair, level] / (problem.budget or 1) * buy)
    program.addConstraint(pulp.lpSum(spent) <= 1000)
    program += pulp.lpSum(objective)

    result = solve_integer_program(program, start, effort)
    if result.has_solution:
        found = np.array([np.argmax([buy.varValue for buy in levels]) for levels in buys])
        if problem.cost_of(found) <= problem.budget and problem.optimum(found).harm < harm:
            choice, harm = found, problem.optimum(found).harm
    bound = min(harm, settled(result.dual_bound * total / scale, harm))
    stopped = "The integer program stopped at its time limit, with no proof."
    return Decision(choice, bound, "" if bound == harm or result.is_optimal else stopped)


def _waiting_shares(
    program: Any, problem: HardeningProblem, rank: np.ndarray, start: dict[str, float]
) -> tuple[list[Any], list[float], list[float]]:
    """Per zone: the share of weight at or after it in the order, and the least and most that can be."""
    tree = problem.tree
    share, zones = (tree.weight / tree.weight.sum()).tolist(), range(len(tree.parent))
    above: list[set[int]] = []
    for parent in tree.parent.tolist():
        above.append(set() if parent == NONE else above[parent] | {parent})
    before: dict[tuple[int, int], Any] = {(zone, zone): 1 for zone in zones}
    for one, other in combinations(zones, 2):
        first = 1
        if one not in above[other]:
            first = program.add_variable(name := f"before{one}_{other}", 0, 1, pulp.LpInteger)
            start[name] = rank[one] < rank[other]
        before[one, other], before[other, one] = first, 1 - first
    for a, b, c in combinations(zones, 3):
        if not isinstance(cycle := before[a, b] + before[b, c] + before[c, a], int):
            program.addConstraint(cycle <= 2)
            program.addConstraint(cycle >= 1)
    waiting = [pulp.lpSum(share[other] * before[zone, other] for other in zones) for zone in zones]
    least = [
        share[zone] + sum(share[other] for other in zones if zone in above[other]) for zone in zones
    ]
    return waiting, least, [1 - sum(share[other] for other in above[zone]) for zone in zones]
