"""With the order fixed, hardening is a multiple-choice knapsack (5.20)."""

from dataclasses import dataclass

import numpy as np

from gridmend.basics.arrays import Floats, Ints
from gridmend.hardening.problem import Choice
from gridmend.runtime.budget import Budget

MOST_STATES = 20_000
STATES_PER_SECOND, STATES_OF_OVERHEAD = 1e7, 400


@dataclass(frozen=True, eq=False)
class Relaxed:
    """The optimum over the convex envelopes (5.21). At most one repair is between two levels."""

    choice: Choice
    """Rounded down."""
    cost: Floats
    value: Floats
    price: float
    """The value of the last unit of budget."""


def relax(cost: Floats, value: Floats, budget: float) -> Relaxed:
    """Both are repairs by levels. Take the envelopes' pieces, the most value for money first."""
    rows, pieces = np.arange(len(cost)), []
    level, ceiling = np.zeros(len(cost), dtype=np.int64), np.full(len(cost), np.inf)
    for _ in range(cost.shape[1] - 1):
        extra, gain = cost - cost[rows, level, None], value - value[rows, level, None]
        slopes = np.divide(gain, extra, out=np.zeros_like(gain), where=(extra > 0) & (gain > 0))
        target = slopes.argmax(axis=1)
        # Rounding must not put a later piece of an envelope before an earlier one.
        ceiling = np.minimum(ceiling, slopes[rows, target])
        pieces.append(np.column_stack([ceiling, extra[rows, target], rows, target])[ceiling > 0])
        level = np.where(ceiling > 0, target, level)
    table = np.concatenate([np.empty((0, 4)), *pieces])
    table = table[np.argsort(-table[:, 0], kind="stable")]
    slope, piece_cost = table[:, :2].T
    repair, to_level = table[:, 2:].astype(np.int64).T
    whole = int(np.searchsorted(np.cumsum(piece_cost), budget, side="right"))
    choice = np.zeros(len(cost), dtype=np.int64)
    np.maximum.at(choice, repair[:whole], to_level[:whole])
    spent, gained, price = cost[rows, choice], value[rows, choice], 0.0
    if whole < len(table):
        # What is left buys a part of the next piece.
        price, left = float(slope[whole]), budget - spent.sum()
        spent[repair[whole]] += left
        gained[repair[whole]] += price * left
    return Relaxed(choice, spent, gained, price)


def undominated(cost: Floats, value: Floats) -> Ints:
    """The states with more value than every cheaper one, by rising cost."""
    by_cost = np.lexsort((-value, cost))
    best_before = np.maximum.accumulate(np.append(-np.inf, value[by_cost]))[:-1]
    return by_cost[value[by_cost] > best_before]


def solve_knapsack(
    cost: Floats, value: Floats, budget: float, start: Choice, effort: Budget | None = None
) -> Choice:
    """The best choice, and no worse than the affordable `start`.

    At the relaxation's price, each other level loses something against the rounded one. Only the
    few repairs whose loss is under the gap can change, and dynamic programming settles those. It is
    exact unless time runs out, or over MOST_STATES partial choices stay open and the least
    promising are dropped.
    """
    cost, effort = np.where(cost <= budget, cost, np.inf), effort or Budget(np.inf)
    relaxed, rows = relax(cost, value, budget), np.arange(len(cost))
    base, ceiling = relaxed.choice, float(relaxed.value.sum())
    extra, gain = cost - cost[rows, base, None], value - value[rows, base, None]
    loss = np.where(np.isinf(cost), np.inf, relaxed.price * np.nan_to_num(extra, posinf=0) - gain)
    other_loss = np.where(np.arange(cost.shape[1]) == base[:, None], np.inf, loss).min(axis=1)

    spent, worth = np.array([cost[rows, base].sum()]), np.array([value[rows, base].sum()])
    best, record = max(
        ((base, worth[0]), (start, value[rows, start].sum())), key=lambda pair: pair[1]
    )
    trail: list[tuple[int, Ints, Ints]] = []
    for row in np.argsort(other_loss, kind="stable").tolist():
        slack = ceiling - record - 1e-12 * ceiling
        if other_loss[row] >= slack or not len(spent) or not effort.left:
            break
        spent, worth = (spent[:, None] + extra[row]).ravel(), (worth[:, None] + gain[row]).ravel()
        effort.spend((len(spent) + STATES_OF_OVERHEAD) / STATES_PER_SECOND)
        kept = np.flatnonzero(np.isfinite(spent))
        lost = ceiling - worth[kept] - relaxed.price * (budget - spent[kept])
        kept = kept[np.argsort(lost, kind="stable")[: min(MOST_STATES, (lost < slack).sum())]]
        kept = kept[undominated(spent[kept], worth[kept])]
        spent, worth = spent[kept], worth[kept]
        trail.append((row, *np.divmod(kept, cost.shape[1])))
        state = int(np.searchsorted(spent, budget, side="right")) - 1  # The best within the budget
        if state >= 0 and worth[state] > record:
            best, record = base.copy(), worth[state]
            for changed, parents, levels in reversed(trail):
                best[changed], state = levels[state], parents[state]
    return best
