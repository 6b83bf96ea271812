"""The thesis's heuristic (5.6.2 and 5.6.3), and the baselines that ignore the restoration."""

from typing import Literal

import numpy as np

from gridmend.basics.arrays import Floats
from gridmend.hardening.problem import Choice, HardeningProblem
from gridmend.hardening.reordering import IncrementalOrder
from gridmend.runtime.budget import Budget

REPAIRS_PER_SECOND, REPAIRS_OF_OVERHEAD = 4e7, 2000
"""The work of putting the order right after a purchase."""


class _Purchases:
    """What has been bought, and each repair's next piece of its convex envelope."""

    def __init__(self, problem: HardeningProblem) -> None:
        self.cost, self.saved = problem.cost.tolist(), problem.saved.tolist()
        self.level, self.left = [0] * len(self.cost), problem.budget

    def next_piece(self, repair: int, most: float = np.inf) -> tuple[int, float]:
        """The level within `most` more that saves most hours for the money, and that rate."""
        cost, saved, level = self.cost[repair], self.saved[repair], self.level[repair]
        best = (level, 0.0)
        for target in range(level + 1, len(cost)):
            extra = cost[target] - cost[level]
            if extra <= most and (rate := (saved[target] - saved[level]) / extra) > best[1]:
                best = (target, rate)
        return best

    def buy_towards(self, repair: int, target: int) -> bool:
        """Round down to the best level that the money reaches. Whether that is above the present."""
        cost, level = self.cost[repair], self.level[repair]
        while cost[target] - cost[level] > self.left and target > level:
            target -= 1
        self.left -= cost[target] - cost[level]
        self.level[repair] = target
        return target > level


def greedy(
    problem: HardeningProblem, option: Literal[1, 2, 3], effort: Budget | None = None
) -> Choice:
    """Buy the piece that cuts most harm for its cost. When one is too dear, round down and backfill.

    Option 1 keeps the first order, option 2 updates it at each rounding, and option 3 at each piece.
    Once time is up, each keeps the order that it has.
    """
    if not len(tree := problem.tree):
        return problem.nothing
    purchases, hours = _Purchases(problem), problem.hours_of(problem.nothing)
    waiting = problem.waiting(problem.optimum(problem.nothing).zones)
    order = IncrementalOrder(tree, tree.sum_by_zone(hours)) if option == 3 else None
    pieces = [purchases.next_piece(repair) for repair in range(len(tree))]
    targets, rates = [target for target, _ in pieces], np.array([rate for _, rate in pieces])
    worth, is_backfill, is_outdated = waiting * rates, False, False
    while worth[repair := int(worth.argmax())] > 0:
        bought = purchases.buy_towards(repair, targets[repair])
        rounded = purchases.level[repair] < targets[repair]
        is_backfill, is_outdated = is_backfill or rounded, is_outdated or bought
        targets[repair], rates[repair] = purchases.next_piece(
            repair, purchases.left if is_backfill else np.inf
        )
        worth[repair] = waiting[repair] * rates[repair]
        if option == 1 or (effort and not effort.left):
            continue
        if effort:
            effort.spend((len(hours) + REPAIRS_OF_OVERHEAD) / REPAIRS_PER_SECOND)
        if order and bought:
            hours[repair] = problem.hours_at(repair, purchases.level[repair])
            zone = int(tree.zone[repair])
            order.shorten(
                zone, float(hours[tree.first_repair[zone] : tree.first_repair[zone + 1]].sum())
            )
            waiting = order.waiting()[tree.zone]
        elif option == 2 and rounded and is_outdated:
            waiting = problem.waiting(problem.optimum(np.array(purchases.level)).zones)
            is_outdated = False
        else:
            continue
        worth = waiting * rates
    return np.array(purchases.level, dtype=np.int64)


def by_rank(problem: HardeningProblem, score: Floats) -> Choice:
    """Go down the lines by score and give each its best value for money, then again for upgrades."""
    purchases, ranked = _Purchases(problem), np.argsort(-score, kind="stable").tolist()
    for _ in range(problem.cost.shape[1] - 1):
        for repair in ranked:
            purchases.buy_towards(repair, purchases.next_piece(repair, purchases.left)[0])
    return np.array(purchases.level, dtype=np.int64)
