"""A feeder as a net for the screen, with as few nodes as the lines that may open allow.

The buses that are kept, and the paths between them, are the skeleton. A lateral off it is lumped into
one load, and the drop along it raises the lowest voltage allowed where it hangs. A load part-way along
a path is shared between the path's ends, so that the drop from end to end stays the same.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from gridmend.basics.arrays import Flags, Floats, Ints, rows_of
from gridmend.electrical.sweep import TURN, Net, Nodes, Segments
from gridmend.electrical.wiring import Wiring
from gridmend.network.feeder import NONE, Feeder

SWEEPS = 3
MAX_BUSES_KEPT_WHOLE = 200
LOAD_STEPS = 150
"""A node is kept wherever this many-th of a feeder's load has gone by along a path."""
BUSES_IN_A_FEEDER = 3000


@dataclass(frozen=True, eq=False)
class Allowance:
    """The limits as they fall on each line and bus, with the loads that they are judged under."""

    load_factor: float
    most: Floats
    """Per line: the highest current, or infinity."""
    floor: Floats
    """By bus and phase: the lowest voltage, or 0."""


@dataclass(frozen=True, eq=False)
class Reduction:
    net: Net
    node_of: Ints
    """Per bus: the node whose voltage stands for it."""
    segment_of: Ints
    """Per line: the segment that it is part of, or NONE on a lateral."""


class _Tree:
    """Sums over a feeder's normal tree. In depth-first order, all that a bus supplies follows it."""

    def __init__(self, feeder: Feeder) -> None:
        self.order, count = feeder.supply_order, len(feeder.buses)
        self.place = np.full(count, len(self.order))
        self.place[self.order] = np.arange(len(self.order))
        sizes = feeder.supply.totals_below(feeder.supply.connected.astype(np.float64))
        self.end = self.place + sizes.astype(np.int64)

    def below(self, values: Any) -> Any:
        """For each bus, the total of its own value and those of all that it supplies."""
        running = np.cumsum(np.insert(values[self.order], 0, 0, axis=0), axis=0)
        return running[self.end] - running[self.place]

    def along(self, values: Any) -> Any:
        """For each bus, the total of its own value and those of all above it."""
        changes = np.zeros((len(self.order) + 1, *values.shape[1:]), dtype=values.dtype)
        changes[:-1] = values[self.order]
        np.subtract.at(changes, self.end[self.order], values[self.order])
        return np.cumsum(changes, axis=0)[self.place]


_tree_of = lru_cache(maxsize=4)(_Tree)


def reduced(
    feeder: Feeder, wiring: Wiring, allowance: Allowance, links: Ints, whole: bool = False
) -> Reduction:
    """`links` are the lines that can be opened. Any other tie is left out."""
    skeleton = _Skeleton(feeder, wiring, allowance, links, whole)
    lines, node_at, inner = feeder.lines, skeleton.node_at, skeleton.inner
    ties = links[lines.normally_open[links]]
    # Each segment has the facts of its last line, since a node is kept wherever they change.
    last = np.append(feeder.supply.feed_line[inner], ties)
    uppers = skeleton.upper[feeder.supply.parent[inner]]
    start = node_at[
        np.column_stack([np.append(uppers, lines.from_bus[ties]), lines.to_bus[last]]).ravel()
    ]
    link_at = np.full(len(lines), NONE)
    link_at[links] = np.arange(len(links))
    is_split = feeder.buses.is_split
    barred = (
        (wiring.mismatched | (lines.normally_open & is_split[lines.to_bus]))[last],
        (wiring.mismatched | wiring.one_way | is_split[lines.from_bus])[last],
    )
    to_source = _tree_of(feeder).along(skeleton.impedance_in)
    segments = Segments(
        start,
        np.column_stack(barred).ravel(),
        link_at[last],
        wiring.phases[last],
        np.concatenate([to_source[inner] - to_source[uppers], wiring.impedance[ties]]),
        allowance.most[last],
        skeleton.is_tapped[last],
    )
    way = np.argsort(start, kind="stable")
    first = np.searchsorted(start[way], np.arange(len(skeleton.kept) + 1))
    nodes = Nodes(first, way, wiring.volts[skeleton.kept], *skeleton.gathered())
    sweeps = SWEEPS if wiring.impedance.any() else 1
    net = Net(nodes, segments, rows_of(wiring.taps, last), sweeps, wiring.sagging)

    segment_at, segment_of = np.full(len(feeder.buses), NONE), np.full(len(lines), NONE)
    segment_at[inner] = np.arange(len(inner))
    on_path = np.flatnonzero(skeleton.is_on & (feeder.supply.parent != NONE))
    segment_of[feeder.supply.feed_line[on_path]] = segment_at[skeleton.lower[on_path]]
    segment_of[ties] = len(inner) + np.arange(len(ties))
    return Reduction(net, skeleton.node_of, segment_of)


class _Skeleton:
    def __init__(
        self, feeder: Feeder, wiring: Wiring, allowance: Allowance, links: Ints, whole: bool
    ) -> None:
        self._feeder, self._wiring, self._allowance = feeder, wiring, allowance
        self._tree = tree = _tree_of(feeder)
        supply, taps = feeder.supply, wiring.taps
        self.is_tapped = ((taps.ratio != 1) | (taps.low > 0)).any(axis=1)
        self.impedance_in = np.append(wiring.impedance, np.zeros((1, 3, 3)), axis=0)[
            supply.feed_line
        ]
        is_small = whole or len(feeder.buses) <= MAX_BUSES_KEPT_WHOLE
        is_kept = supply.connected.copy() if is_small else self._needed(links)
        self.is_on = tree.below(is_kept.astype(np.int64)) > 0
        is_kept |= self._turning_points()
        self.kept = tree.order[is_kept[tree.order]]
        self.inner = self.kept[supply.parent[self.kept] != NONE]
        self.node_at = np.full(len(is_kept) + 1, NONE)
        self.node_at[self.kept] = np.arange(len(self.kept))

        # For a bus on the skeleton, these are the ends of its path. For any other, of its lateral's.
        self._root = supply.nearest_marked(self.is_on)
        following = np.searchsorted(tree.place[self.kept], tree.place[self._root])
        self.upper = supply.nearest_marked(is_kept)
        self.lower = self.kept[following.clip(max=len(self.kept) - 1)]
        distance = tree.along(np.abs(self.impedance_in).sum(axis=(1, 2)) + 1e-12)
        span = distance[self.lower] - distance[self.upper]
        self._share_below = np.divide(
            distance[self._root] - distance[self.upper],
            span,
            out=np.zeros_like(span),
            where=span > 0,
        )

    @cached_property
    def node_of(self) -> Ints:
        nearer = np.where(self._share_below > 0.5, self.lower, self.upper)
        return np.where(self._feeder.supply.connected, self.node_at[nearer], NONE)

    def _needed(self, links: Ints) -> Flags:
        feeder, wiring, lines = self._feeder, self._wiring, self._feeder.lines
        alone = self.is_tapped | wiring.one_way | feeder.buses.is_split[lines.from_bus]
        alone[links] = True
        is_kept = (wiring.kvar + wiring.spare_kvar).sum(axis=1) > 0
        is_kept[lines.from_bus[alone]] = is_kept[lines.to_bus[alone]] = True
        is_kept[[*feeder.sources]] = True
        return is_kept & feeder.supply.connected

    def _turning_points(self) -> Flags:
        """Where the skeleton forks, its rating or phases change, or a fair load has gone by."""
        feeder, wiring, supply = self._feeder, self._wiring, self._feeder.supply
        below = np.flatnonzero(self.is_on & (supply.parent != NONE))
        above = supply.parent[below]
        load = self._tree.below(wiring.load.real.sum(axis=1))
        feeders = max(1, len(feeder.buses) / BUSES_IN_A_FEEDER)
        step = (load[[*feeder.sources]].sum() or 1) / (LOAD_STEPS * feeders)
        found = np.bincount(above, minlength=len(load)) > 1
        line_facts = (wiring.phases[supply.feed_line], self._allowance.most[supply.feed_line])
        for facts in (*line_facts, load // step):
            found[above[facts[above] != facts[below]]] = True
        return found

    def gathered(self) -> tuple[Ints, Any, Floats, Floats, Floats]:
        """By node: the phases needed, the load, both kinds of capacitor, and the floor."""
        wiring, tree, count = self._wiring, self._tree, len(self.kept)
        buses, load = tree.order, wiring.load * self._allowance.load_factor
        node, share = self.node_of[buses], self._share_below[buses, None]
        needs, lumped = np.zeros(count, dtype=np.int64), np.zeros((count, 3), dtype=np.complex128)
        np.bitwise_or.at(needs, node, wiring.needs[buses])
        np.add.at(lumped, self.node_at[self.upper[buses]], load[buses] * (1 - share))
        np.add.at(lumped, self.node_at[self.lower[buses]], load[buses] * share)

        volts = TURN ** np.arange(3)
        current = np.conj(tree.below(load) / volts) * ~self.is_on[:, None]
        drop = tree.along((np.einsum("bij,bj->bi", self.impedance_in, current) / volts).real)
        own, floor = self._allowance.floor, np.zeros((count, 3))
        np.maximum.at(floor, node, np.where(own > 0, own + drop / own.clip(0.5), 0)[buses])
        return needs, lumped, wiring.kvar[self.kept], wiring.spare_kvar[self.kept], floor
