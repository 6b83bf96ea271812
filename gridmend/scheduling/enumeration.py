"""Proves the optimum of a small storm, by dynamic programming with bounds.

In some optimal plan, each crew does its repairs in the order in which they are energized. So take
the repairs in that order, each after its parent, and give each to a crew: it is energized when the
busiest crew so far is done. What follows depends only on the repairs taken and the crews' loads.
A state is dropped when its cost and the Lagrangian bound on the rest reach the best known harm.
"""

import numpy as np

from gridmend.arrays import Floats, Ints
from gridmend.clock import Deadline
from gridmend.network.feeder import NONE
from gridmend.scheduling.incumbent import Incumbent
from gridmend.scheduling.lagrangian import Dual, Lagrangian
from gridmend.work.problem import ROUNDING

CANDIDATES_PER_STATE = 6


def enumerate_plans(
    lagrangian: Lagrangian, dual: Dual, incumbent: Incumbent, width: int, deadline: Deadline
) -> None:
    """Keep the `width` most promising states at each depth. The best of the rest limits the bound."""
    count, hours, price_before = (
        len(lagrangian.parent),
        lagrangian.relaxation.tree.hours,
        dual.price_before,
    )
    has_parent = np.flatnonzero(lagrangian.parent != NONE)
    opens = np.zeros((count, count), dtype=np.bool_)
    opens[lagrangian.parent[has_parent], has_parent] = True
    subtree = dual.subtree
    change = -subtree
    np.add.at(change, lagrangian.parent[has_parent], subtree[has_parent])
    repair_keys = np.random.default_rng(0).integers(2**63, size=count, dtype=np.uint64)

    ready = (lagrangian.parent == NONE)[None]
    rest = subtree[ready[0]].sum(axis=0)[None]
    loads, cost, taken = np.zeros((1, lagrangian.crews)), np.zeros(1), np.zeros(1, dtype=np.uint64)
    trail: list[tuple[Ints, Ints, Floats]] = []
    least_dropped, latest = np.inf, lagrangian.relaxation.horizon * (1 + ROUNDING)
    for _ in range(count):
        if not deadline.left:
            return
        is_distinct = np.diff(loads, axis=1, prepend=-1) > 0
        state, repair, crew = np.nonzero(ready[:, :, None] & is_distinct[:, None, :])
        start = loads[state, crew]
        finish = start + hours[repair]
        energized = np.maximum(finish, loads[state, -1])
        costs = cost[state] + lagrangian.weight[repair] * energized
        step, end = (
            lagrangian.steps(times).clip(max=lagrangian.last_step) for times in (energized, finish)
        )
        used = price_before[lagrangian.steps(loads).clip(max=lagrangian.last_step)]
        spent = used.sum(axis=1)[state] - used[state, crew] + price_before[end]
        unused = lagrangian.crews * price_before[-1] - spent
        bounds = costs + rest[state, step] + change[repair, step] - unused

        kept = np.flatnonzero((bounds < incumbent.harm * (1 - ROUNDING / 2)) & (finish <= latest))
        if len(kept) > (most := CANDIDATES_PER_STATE * width):
            kept = kept[np.argpartition(bounds[kept], most)]
            least_dropped, kept = min(least_dropped, bounds[kept[most]]), kept[:most]
        kept = kept[np.argsort(bounds[kept], kind="stable")]
        keys = (taken + _keys(loads / latest).sum(axis=1))[state[kept]] + repair_keys[repair[kept]]
        keys += _keys(finish[kept] / latest) - _keys(start[kept] / latest)
        kept = kept[np.sort(np.unique(keys, return_index=True)[1])]
        if len(kept) > width:
            least_dropped, kept = min(least_dropped, bounds[kept[width]]), kept[:width]
        if not len(kept):
            break

        state, repair, rows = state[kept], repair[kept], np.arange(len(kept))
        loads = loads[state]
        loads[rows, crew[kept]] = finish[kept]
        loads.sort(axis=1)
        ready = ready[state] | opens[repair]
        ready[rows, repair] = False
        rest, cost, taken = (
            rest[state] + change[repair],
            costs[kept],
            taken[state] + repair_keys[repair],
        )
        trail.append((state, repair, start[kept]))
    else:
        starts, at = np.zeros(count), int(cost.argmin())
        for state, repair, start in reversed(trail):
            starts[repair[at]], at = start[at], state[at]
        incumbent.offer(np.argsort(starts, kind="stable"))
    incumbent.raise_bound(float(least_dropped))


def _keys(shares: Floats) -> np.ndarray:
    """A well-mixed 64-bit key for each load, so that their sum stands for the set of loads."""
    keys = np.rint(shares * 1e12).astype(np.uint64)
    for factor in (0xBF58476D1CE4E5B9, 0x94D049BB133111EB):
        keys = (keys ^ (keys >> np.uint64(29))) * np.uint64(factor)
    return keys ^ (keys >> np.uint64(32))
