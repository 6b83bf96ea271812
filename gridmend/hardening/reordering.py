"""Keeps the optimal one-crew order as repair times fall, without sequencing the whole tree again."""

import numpy as np

from gridmend.basics.arrays import Floats, Ints
from gridmend.network.feeder import NONE
from gridmend.network.repair_tree import RepairTree
from gridmend.scheduling.thesis.one_crew import sequence_zones


class IncrementalOrder:
    """The order is a run of blocks by falling weight per hour, each a subtree done without a break.

    So after a change, sequence the block that holds it, and then any block that has overtaken the one
    above it together with that one, until none has.
    """

    def __init__(self, tree: RepairTree, hours: Floats) -> None:
        count = len(tree.parent)
        self._parent, self._weight, self._hours = tree.parent, tree.weight, hours.copy()
        self._head, self._after = np.zeros(count, dtype=np.int64), np.zeros(count)
        self._ratio, self._block_weight = np.zeros(count), np.zeros(count)
        self._local = np.full(count + 1, NONE)
        self._is_head, self._is_chosen = np.zeros((2, count), dtype=np.bool_)
        self._sequence(np.arange(count))

    def shorten(self, zone: int, hours: float) -> None:
        self._hours[zone] = hours
        heads = self._head[[zone]]
        while len(heads):
            self._is_chosen[heads] = True
            zones = np.flatnonzero(self._is_chosen[self._head])
            self._is_chosen[heads] = False
            self._sequence(zones)
            lower = np.flatnonzero(self._is_head & (self._parent != NONE))
            upper = self._head[self._parent[lower]]
            is_ahead = self._ratio[lower] > self._ratio[upper] * (1 + 1e-12)
            heads = np.concatenate([lower[is_ahead], upper[is_ahead]])

    def waiting(self) -> Floats:
        """Per zone: its own weight and that of all after it."""
        heads = np.flatnonzero(self._is_head)
        heads = heads[np.argsort(-self._ratio[heads], kind="stable")[::-1]]
        later = np.empty(len(self._head))
        later[heads] = np.cumsum(self._block_weight[heads]) - self._block_weight[heads]
        return later[self._head] + self._after

    def _sequence(self, zones: Ints) -> None:
        self._local[zones] = np.arange(len(zones))
        optimum = sequence_zones(
            self._local[self._parent[zones]], self._weight[zones], self._hours[zones]
        )
        self._local[zones] = NONE
        order, starts = zones[optimum.zones], optimum.starts_block[optimum.zones]
        block, heads = np.cumsum(starts) - 1, order[starts]
        from_here = np.cumsum(self._weight[order][::-1])[::-1]
        beyond = np.append(from_here[starts][1:], 0)
        self._head[order], self._is_head[order] = heads[block], starts
        self._after[order] = from_here - beyond[block]
        self._block_weight[heads] = self._after[heads]
        self._ratio[heads] = optimum.rho[optimum.zones][starts]
