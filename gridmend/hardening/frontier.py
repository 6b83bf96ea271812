"""The exact optimum of a small feeder, by dynamic programming over the sets that can be done first."""

import numpy as np

from gridmend.basics.arrays import Floats, Ints
from gridmend.hardening.knapsack import undominated
from gridmend.hardening.problem import Choice, HardeningProblem
from gridmend.network.feeder import NONE
from gridmend.runtime.budget import Budget

MOST_SETS, MOST_REPAIRS, MOST_CELLS = 4000, 60, 40_000_000
CELLS_PER_SECOND, CELLS_OF_OVERHEAD = 1e8, 3000
Front = tuple[Floats, Floats, Ints]
"""The cost, harm and choice of each way that no cheaper way matches."""


def exact_choice(problem: HardeningProblem, effort: Budget) -> Choice | None:
    """None if the feeder is too large, or time runs out.

    While a repair is done, all weight not yet restored waits. So what is to come depends only on the
    set of repairs done, and each set need keep only its front of cost against harm.
    """
    if (count := len(problem.tree)) > MOST_REPAIRS:
        return None
    parents, weight = problem.tree.as_chains()
    if _count_sets(parents) > MOST_SETS:
        return None
    hours, cells = problem.tree.hours[:, None] - problem.saved, 0
    # A set is known by a number with a bit for each repair in it.
    fronts: dict[int, Front] = {0: (np.zeros(1), np.zeros(1), np.zeros((1, count), dtype=np.int16))}
    for _ in range(count):
        reached: dict[int, list[Front]] = {}
        for done, (cost, harm, choices) in fronts.items():
            left = [repair for repair in range(count) if not done >> repair & 1]
            for repair in (r for r in left if parents[r] == NONE or done >> int(parents[r]) & 1):
                costs = cost[:, None] + problem.cost[repair]
                ways, levels = np.nonzero(costs <= problem.budget)
                extended = choices[ways]
                extended[:, repair] = levels
                harms = harm[ways] + weight[left].sum() * hours[repair, levels]
                reached.setdefault(done | 1 << repair, []).append(
                    (costs[ways, levels], harms, extended)
                )
                cells += extended.size
                effort.spend((extended.size + CELLS_OF_OVERHEAD) / CELLS_PER_SECOND)
            if cells > MOST_CELLS or not effort.left:
                return None
        fronts = {done: _merged(parts) for done, parts in reached.items()}
    [(_, _, choices)] = fronts.values()
    return choices[-1].astype(np.int64)


def _count_sets(parents: Ints) -> int:
    """Of repairs that can be done first. The spare last entry gathers the roots."""
    sets = [1] * (len(parents) + 1)
    for repair in reversed(range(len(parents))):
        sets[parents[repair]] *= 1 + sets[repair]
    return sets[NONE]


def _merged(parts: list[Front]) -> Front:
    cost, harm, choices = (np.concatenate(column) for column in zip(*parts, strict=True))
    kept = undominated(cost, -harm)
    return cost[kept], harm[kept], choices[kept]
