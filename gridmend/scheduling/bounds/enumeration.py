"""Proves the optimum of a small storm, by dynamic programming with bounds.

In some optimal plan, each crew does its repairs in the order in which they are energized. So take
the repairs in that order, each after its parent, and give each to a crew: it is energized when the
busiest crew so far is done. What follows depends only on the repairs taken and the crews' loads.
A state is dropped when its cost and the Lagrangian bound on the rest reach the best known harm.
"""

from typing import NamedTuple

import numpy as np

from gridmend.basics.arrays import Floats, Ints
from gridmend.network.feeder import NONE
from gridmend.runtime.budget import Budget
from gridmend.scheduling.bounds.lagrangian import Dual, Lagrangian
from gridmend.scheduling.incumbent import Incumbent
from gridmend.work.evaluator import Schedule
from gridmend.work.problem import ROUNDING

CANDIDATES_PER_STATE = 6


class _Steps(NamedTuple):
    """Ways to go on, each of which gives one more repair to a crew of a state."""

    state: Ints
    repair: Ints
    crew: Ints
    start: Floats
    finish: Floats
    cost: Floats
    bound: Floats


def enumerate_plans(
    lagrangian: Lagrangian, dual: Dual, incumbent: Incumbent[Schedule], width: int, budget: Budget
) -> None:
    """Keep the `width` most promising states at each depth. The best of the rest limits the bound."""
    states = _States(lagrangian, dual)
    for _ in range(len(lagrangian.parent)):
        if not budget.left:
            return
        steps = states.next_steps()
        kept = states.most_promising(steps, incumbent.harm, width)
        if not len(kept):
            break
        states.take(steps, kept)
    else:
        incumbent.offer(lagrangian.relaxation.evaluate(states.best_order()))
    # Every plan is among those that were dropped for want of room, or is no better than the best.
    incumbent.raise_bound(min(float(states.least_dropped), incumbent.harm))


class _States:
    """Those that have taken the same number of repairs, with a row for each."""

    def __init__(self, lagrangian: Lagrangian, dual: Dual) -> None:
        self._lagrangian, self._price_before = lagrangian, dual.price_before
        self._latest = lagrangian.relaxation.horizon * (1 + ROUNDING)
        parent, count = lagrangian.parent, len(lagrangian.parent)
        children = np.flatnonzero(parent != NONE)
        self._opens = np.zeros((count, count), dtype=np.bool_)
        self._opens[parent[children], children] = True
        # Taking a repair replaces its subtree with those of its children.
        self._change_in_rest = -dual.subtree
        np.add.at(self._change_in_rest, parent[children], dual.subtree[children])
        self._repair_keys = np.random.default_rng(0).integers(2**63, size=count, dtype=np.uint64)

        self._ready = (parent == NONE)[None]
        self._rest = dual.subtree[self._ready[0]].sum(axis=0)[None]
        """By step: the Lagrangian cost of the repairs that are left, if none is energized sooner."""
        self._loads = np.zeros((1, lagrangian.crews))
        """In rising order."""
        self._cost = np.zeros(1)
        self._taken = np.zeros(1, dtype=np.uint64)
        """The sum of the keys of the repairs taken."""
        self._trail: list[tuple[Ints, Ints, Floats]] = []
        self.least_dropped = np.inf
        """The least bound of any state that was dropped for want of room."""

    def next_steps(self) -> _Steps:
        lagrangian, loads, price_before = self._lagrangian, self._loads, self._price_before
        # Of crews with the same load, one stands for all.
        is_distinct = np.diff(loads, axis=1, prepend=-1) > 0
        state, repair, crew = np.nonzero(self._ready[:, :, None] & is_distinct[:, None, :])
        start = loads[state, crew]
        finish = start + lagrangian.relaxation.tree.hours[repair]
        energized = np.maximum(finish, loads[state, -1])
        cost = self._cost[state] + lagrangian.weight[repair] * energized

        used = price_before[self._on_grid(loads)]
        spent = used.sum(axis=1)[state] - used[state, crew] + price_before[self._on_grid(finish)]
        unused = lagrangian.crews * price_before[-1] - spent
        lit = self._on_grid(energized)
        bound = cost + self._rest[state, lit] + self._change_in_rest[repair, lit] - unused
        return _Steps(state, repair, crew, start, finish, cost, bound)

    def most_promising(self, steps: _Steps, harm: float, width: int) -> Ints:
        """Up to `width` of the steps that may beat this harm, no two of which lead to one state."""
        may_gain = steps.bound < harm * (1 - ROUNDING / 2)
        kept = np.flatnonzero(may_gain & (steps.finish <= self._latest))
        most = CANDIDATES_PER_STATE * width
        if len(kept) > most:
            kept = self._cut(kept[np.argpartition(steps.bound[kept], most)], most, steps)
        kept = kept[np.argsort(steps.bound[kept], kind="stable")]
        _, firsts = np.unique(self._keys_after(steps, kept), return_index=True)
        return self._cut(kept[np.sort(firsts)], width, steps)

    def take(self, steps: _Steps, kept: Ints) -> None:
        state, repair, rows = steps.state[kept], steps.repair[kept], np.arange(len(kept))
        self._loads = self._loads[state]
        self._loads[rows, steps.crew[kept]] = steps.finish[kept]
        self._loads.sort(axis=1)
        self._ready = self._ready[state] | self._opens[repair]
        self._ready[rows, repair] = False
        self._rest = self._rest[state] + self._change_in_rest[repair]
        self._cost = steps.cost[kept]
        self._taken = self._taken[state] + self._repair_keys[repair]
        self._trail.append((state, repair, steps.start[kept]))

    def best_order(self) -> Ints:
        """Once every repair has been taken."""
        starts, row = np.zeros(len(self._trail)), int(self._cost.argmin())
        for state, repair, start in reversed(self._trail):
            starts[repair[row]] = start[row]
            row = state[row]
        return np.argsort(starts, kind="stable")

    def _on_grid(self, hours: Floats) -> Ints:
        return self._lagrangian.steps(hours).clip(max=self._lagrangian.last_step)

    def _cut(self, ranked: Ints, most: int, steps: _Steps) -> Ints:
        if len(ranked) > most:
            self.least_dropped = min(self.least_dropped, steps.bound[ranked[most]])
        return ranked[:most]

    def _keys_after(self, steps: _Steps, kept: Ints) -> np.ndarray:
        """Of the states that these steps lead to."""
        before = self._taken + _keys(self._loads / self._latest).sum(axis=1)
        keys = before[steps.state[kept]] + self._repair_keys[steps.repair[kept]]
        keys += _keys(steps.finish[kept] / self._latest) - _keys(steps.start[kept] / self._latest)
        return keys


def _keys(shares: Floats) -> np.ndarray:
    """A well-mixed 64-bit key for each load, so that their sum stands for the set of loads."""
    keys = np.rint(shares * 1e12).astype(np.uint64)
    for factor in (0xBF58476D1CE4E5B9, 0x94D049BB133111EB):
        keys = (keys ^ (keys >> np.uint64(29))) * np.uint64(factor)
    return keys ^ (keys >> np.uint64(32))
