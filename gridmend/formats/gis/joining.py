"""Finds which drawn lines meet, in metres on a plane.

Ends that coincide always join. An end that only comes near another, or lies on the middle of a line, joins
it unless the two are already connected or both have a source. So a small gap is closed, but lines that
merely pass close by make no loop. Lines that only cross never join.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
import shapely
from networkx.utils import UnionFind

from gridmend.basics.arrays import Floats
from gridmend.basics.errors import InputError
from gridmend.network.feeder import NONE

EXACT, RIGHT_ON = 0.05, 0.001
NEAR_AN_END, AT_A_JUNCTION = 20.0, 1.0
MOST_NEIGHBOURS = 60
"""On average, within reach of an end. More means a tolerance that is far too large for these lines."""


@dataclass(eq=False)
class Stretch:
    """All or part of a feature's line, or a device of no length."""

    feature: int
    points: Floats
    ends: list[int]
    """Its two nodes."""
    is_open: bool = False
    within: int = NONE
    """For a switch that was set into a line: that line's feature."""
    stations: list[tuple[float, int]] = field(default_factory=list)
    """The nodes along it, each with its distance from the first point."""

    @property
    def distances(self) -> Floats:
        return np.append(0, np.cumsum(np.hypot(*np.diff(self.points, axis=0).T)))

    def between(self, start: float, end: float) -> Floats:
        along = self.distances
        inner = along[(along > start) & (along < end)]
        wanted = np.concatenate([[start], inner, [end]])
        return np.column_stack([np.interp(wanted, along, axis) for axis in self.points.T])

    def pieces(self) -> Iterator["Stretch"]:
        """Cut at its stations."""
        if not self.stations:
            yield self
            return
        marks = [(0.0, self.ends[0]), *sorted(self.stations), (self.distances[-1], self.ends[1])]
        for (start, one), (end, other) in pairwise(marks):
            yield Stretch(self.feature, self.between(start, end), [one, other], self.is_open)


def as_lines(stretches: list[Stretch]) -> np.ndarray:
    if not stretches:
        return np.empty(0, dtype=object)
    owner = np.repeat(np.arange(len(stretches)), [len(one.points) for one in stretches])
    return shapely.linestrings(np.concatenate([one.points for one in stretches]), indices=owner)


class Drawing:
    def __init__(self, snap: float) -> None:
        self.snap = max(snap, EXACT)
        self.stretches: list[Stretch] = []
        self.places: list[Floats | None] = []
        """Per node."""
        self.loose: set[int] = set()
        """The nodes that have no name, and so join by their place."""
        self.sealed: set[int] = set()
        """Those that face a switch, and take no other line."""
        self.same = UnionFind()
        """Nodes that are one bus."""
        self.joins: list[tuple[int, float, bool]] = []
        """For each that needed a tolerance or a cut: a feature, the gap, and whether it met a middle."""
        self.cut_by_switches: list[int] = []
        self.refused: list[int] = []
        """Features with an end that was near another line, which would have made a loop."""

    def node(self, place: Floats | None, is_loose: bool = False) -> int:
        self.places.append(place)
        if is_loose:
            self.loose.add(len(self.places) - 1)
        return len(self.places) - 1

    def node_on(self, stretch: Stretch, along: float, margin: float) -> int:
        """Its end or a station within this margin, or else a new station."""
        marks = [
            (0.0, stretch.ends[0]),
            (stretch.distances[-1], stretch.ends[1]),
            *stretch.stations,
        ]
        there, node = min(marks, key=lambda mark: abs(mark[0] - along))
        if abs(there - along) > margin:
            node = self.node(stretch.between(along, along)[0])
            stretch.stations.append((along, node))
        return node

    def closed_lines(self) -> list[Stretch]:
        """Those that a point can lie on: drawn, and not a switch that was set in."""
        return [
            one
            for one in self.stretches
            if not one.is_open and one.within == NONE and len(one.points)
        ]

    def nearest(
        self, points: Floats, margin: float = EXACT
    ) -> list[tuple[list[tuple[Stretch, float]], float]]:
        """For each point: the closed lines nearest to it, each with the place along it, and the gap."""
        targets = self.closed_lines()
        if not targets or not len(points):
            return [([], np.inf)] * len(points)
        lines, spots = as_lines(targets), shapely.points(points)
        tree = shapely.STRtree(lines)
        _, gaps = tree.query_nearest(spots, all_matches=False, return_distance=True)
        spot, line = tree.query(spots, "dwithin", gaps + margin)
        along = shapely.line_locate_point(lines[line], spots[spot])
        found: list[list[tuple[Stretch, float]]] = [[] for _ in points]
        for at, target, there in sorted(
            zip(spot.tolist(), line.tolist(), along.tolist(), strict=True)
        ):
            found[at].append((targets[target], there))
        return [*zip(found, gaps.tolist(), strict=True)]

    def set_in_switch(
        self, feature: int, options: list[tuple[Stretch, float]], is_open: bool
    ) -> None:
        """Where lines meet, it belongs to the one that branches off."""
        stretch, along = max(options, key=lambda option: _branching(option, options))
        place, length = stretch.between(along, along)[:1], stretch.distances[-1]
        inner = self.node(place[0])
        # A fuse is often drawn a little way down the lateral that it protects.
        end_reach = min(max(self.snap, min(NEAR_AN_END, length / 10)), length / 3)
        if min(along, length - along) <= end_reach:
            end = int(along > length / 2)
            outer, stretch.ends[end] = stretch.ends[end], inner
            place = stretch.points[[-end]]
            self.places[inner] = place[0]
        else:
            outer = self.node(place[0])
            self.stretches.append(
                Stretch(stretch.feature, stretch.between(along, length), [outer, stretch.ends[1]])
            )
            stretch.points, stretch.ends[1] = stretch.between(0, along), inner
            self.sealed.add(outer)
            self.cut_by_switches.append(stretch.feature)
        self.sealed.add(inner)
        self.stretches.append(
            Stretch(feature, np.repeat(place, 2, 0), [inner, outer], is_open, stretch.feature)
        )

    def join(self, sources: list[int]) -> None:
        _Joiner(self, sources).run()


def _branching(
    option: tuple[Stretch, float], options: list[tuple[Stretch, float]]
) -> tuple[bool, float]:
    """A line that ends here counts before one that passes, and then the one least in line with another."""

    def heading(stretch: Stretch, along: float) -> complex:
        length = stretch.distances[-1]
        here, there = stretch.between(0, length)[[0, 1] if along < length / 2 else [-1, -2]]
        step = complex(*(there - here))
        return step / (abs(step) or 1)

    stretch, along = option
    bends = [abs(heading(*option) + heading(*other)) for other in options if other is not option]
    ends_here = min(along, stretch.distances[-1] - along) <= 2 * AT_A_JUNCTION
    return ends_here, round(min(bends, default=0), 3)


class _Joiner:
    def __init__(self, drawing: Drawing, sources: list[int]) -> None:
        self.drawing, self.connected = drawing, UnionFind()
        self.connected.union(*sources)
        self.across: dict[int, list[int]] = defaultdict(list)
        """For a bus at one end of an open line: the nodes at its other end."""
        self.stretch_at: dict[int, Stretch] = {}
        self.taken: set[int] = set()
        for group in drawing.same.to_sets():
            self.connected.union(*group)
        for stretch in drawing.stretches:
            self.stretch_at |= dict.fromkeys(stretch.ends, stretch)
            if not stretch.is_open:
                self.connected.union(*stretch.ends, *(node for _, node in stretch.stations))
                continue
            for near, far in (stretch.ends, stretch.ends[::-1]):
                self.across[drawing.same[near]].append(far)
        self.nodes = [
            node
            for node in sorted(self.stretch_at)
            if drawing.places[node] is not None and node not in drawing.sealed
        ]
        self.spots = shapely.points(
            np.reshape([drawing.places[node] for node in self.nodes], (-1, 2))
        )

    def run(self) -> None:
        if not self.drawing.loose:
            return
        pairs, middles = self._pairs_of_ends(), self._ends_by_lines()
        for gap, one, other in pairs:
            if gap <= EXACT and not self._is_barred(one, other):
                self._merge(one, other)
        for gap, node, stretch, along in middles:
            # Near a line's end, it more likely belongs to that end, unless it is right on the line.
            is_inside = min(along, stretch.distances[-1] - along) > self.drawing.snap
            if gap <= (EXACT if is_inside else RIGHT_ON) and node not in self.taken:
                self._onto(node, stretch, along, gap)
        near = [pair for pair in pairs if pair[0] > EXACT]
        # A short jumper or an open line is given its neighbours first, or they would join past it.
        is_brief = {
            node: one.is_open or one.distances[-1] < 2 * self.drawing.snap
            for node, one in self.stretch_at.items()
        }
        for gap, one, other in sorted(
            near, key=lambda pair: not (is_brief[pair[1]] or is_brief[pair[2]])
        ):
            if not {one, other} & self.taken:
                self._across_gap(one, other, gap)
        for gap, one, other in near:
            self._across_gap(one, other, gap)
        for gap, node, stretch, along in middles:
            self._onto(node, stretch, along, gap)
        self._note_refused(near, middles)

    def _note_refused(
        self, near: list[tuple[float, int, int]], middles: list[tuple[float, int, Stretch, float]]
    ) -> None:
        beside = set[int]()
        for _, one, other in near:
            if self._are_strangers(one, other):
                beside |= {one, other}
        for _, node, stretch, _ in middles:
            if self._are_strangers(node, stretch.ends[0]):
                beside.add(node)
        left_apart = (beside - self.taken) & self.drawing.loose
        self.drawing.refused = sorted({self.stretch_at[node].feature for node in left_apart})

    def _are_strangers(self, one: int, other: int) -> bool:
        """Whether their lines have no bus in common."""
        same = self.drawing.same
        first, second = ({same[end] for end in self.stretch_at[node].ends} for node in (one, other))
        return not first & second

    def _pairs_of_ends(self) -> list[tuple[float, int, int]]:
        drawing, nodes = self.drawing, np.array(self.nodes)
        one, other = within_reach(shapely.STRtree(self.spots), self.spots, drawing.snap)
        is_loose = np.isin(nodes, [*drawing.loose])
        kept = (one < other) & (is_loose[one] | is_loose[other])
        one, other = one[kept], other[kept]
        gaps = shapely.distance(self.spots[one], self.spots[other]).round(6)
        pairs = zip(gaps.tolist(), nodes[one].tolist(), nodes[other].tolist(), strict=True)
        return sorted(
            pair for pair in pairs if self.stretch_at[pair[1]] is not self.stretch_at[pair[2]]
        )

    def _ends_by_lines(self) -> list[tuple[float, int, Stretch, float]]:
        drawing = self.drawing
        targets = drawing.closed_lines()
        lines, nodes = as_lines(targets), np.array(self.nodes)
        spot, line = within_reach(shapely.STRtree(lines), self.spots, drawing.snap)
        along = shapely.line_locate_point(lines[line], self.spots[spot])
        kept = (along > EXACT) & (along < shapely.length(lines[line]) - EXACT)
        kept &= np.isin(nodes[spot], [*drawing.loose])
        spot, line, along = spot[kept], line[kept], along[kept]
        gaps = shapely.distance(lines[line], self.spots[spot]).round(6)
        found = sorted(
            zip(gaps.tolist(), nodes[spot].tolist(), line.tolist(), along.tolist(), strict=True)
        )
        return [
            (gap, node, targets[at], there)
            for gap, node, at, there in found
            if targets[at] is not self.stretch_at[node]
        ]

    def _is_barred(self, one: int, other: int) -> bool:
        """An open line is never joined past."""
        same = self.drawing.same
        return any(same[far] == same[other] for far in self.across.get(same[one], ()))

    def _merge(self, one: int, other: int) -> None:
        same = self.drawing.same
        across = self.across.pop(same[one], []) + self.across.pop(same[other], [])
        same.union(one, other)
        self.across[same[one]] = across
        self.connected.union(one, other)
        self.taken |= {one, other}

    def _across_gap(self, one: int, other: int, gap: float) -> None:
        if self.connected[one] != self.connected[other] and not self._is_barred(one, other):
            self._merge(one, other)
            self.drawing.joins.append((self.stretch_at[max(one, other)].feature, gap, False))

    def _onto(self, node: int, stretch: Stretch, along: float, gap: float) -> None:
        if self.connected[node] == self.connected[stretch.ends[0]]:
            return
        to_end = (along, stretch.distances[-1] - along)
        if any(
            away <= self.drawing.snap and self._is_barred(node, end)
            for away, end in zip(to_end, stretch.ends, strict=True)
        ):
            return
        station = self.drawing.node_on(stretch, along, EXACT)
        self.connected.union(station, stretch.ends[0])
        self._merge(node, station)
        self.drawing.joins.append((self.stretch_at[node].feature, gap, True))


def within_reach(tree: shapely.STRtree, spots: np.ndarray, reach: float) -> np.ndarray:
    """Pairs of a spot and what is near it. It goes by batches, so as to stop before memory runs out."""
    found, room = [np.empty((2, 0), dtype=np.int64)], MOST_NEIGHBOURS * len(spots) + 20_000
    for first in range(0, len(spots), 200):
        pairs = tree.query(spots[first : first + 200], "dwithin", reach)
        found.append(pairs + np.array([[first], [0]]))
        if (room := room - pairs.shape[1]) < 0:
            raise InputError(
                f"Too many lines lie within {reach:g} m of each other. Lower the tolerance (--snap)."
            )
    return np.concatenate(found, axis=1)
