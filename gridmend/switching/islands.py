"""The feeder reduced to what matters in choosing a tree."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

import networkx as nx
import numpy as np

from gridmend.arrays import Flags, Floats
from gridmend.network.assembly import BusFacts, LineFacts, assemble_feeder
from gridmend.network.feeder import NONE, Feeder
from gridmend.network.repair_tree import build_repair_tree, zone_heads
from gridmend.scheduling.problem import Problem

Tree = frozenset[int]
"""The links that are left open."""
SOURCE = 0


@dataclass(frozen=True)
class Link:
    """A line with a switch between two islands."""

    line: int
    ends: tuple[int, int]
    hours: float
    is_tie: bool


@dataclass(frozen=True, eq=False)
class Islands:
    """An island is a zone with damage inside, or all the intact zones that intact switches join.

    Joining those costs nothing and delays nobody, so only the links between islands are in question.
    Lines without a switch lie inside islands, and so can be neither opened nor bypassed.
    """

    weight: list[float]
    repairs: list[list[float]]
    links: list[Link]
    is_open: Flags
    """Per line of the feeder, with every link closed."""
    crews: int

    @classmethod
    def of(
        cls, feeder: Feeder, hours: Floats, weights: Floats, switched: Flags, crews: int
    ) -> "Islands":
        lines, connected = feeder.lines, feeder.supply.connected
        heads = zone_heads(feeder, switched)
        one, other = heads[lines.from_bus].tolist(), heads[lines.to_bus].tolist()
        inside = defaultdict(list)
        for line in np.flatnonzero(feeder.in_service & ~switched & (hours > 0)).tolist():
            inside[other[line]].append(float(hours[line]))

        usable = np.flatnonzero(switched & connected[lines.from_bus] & connected[lines.to_bus])
        joined, is_open, undecided = nx.utils.UnionFind(), lines.normally_open.copy(), []
        for line in usable[np.argsort(lines.normally_open[usable], kind="stable")].tolist():
            if hours[line] or one[line] in inside or other[line] in inside:
                undecided.append(line)
            else:
                is_open[line] = joined[one[line]] == joined[other[line]]
                joined.union(one[line], other[line])

        number = {joined[NONE]: SOURCE}
        zones, zone_of = np.unique(heads[connected], return_inverse=True)
        island_of = {zone: number.setdefault(joined[zone], len(number)) for zone in zones.tolist()}
        islands = np.array(list(island_of.values()))[zone_of]
        repairs: list[list[float]] = [[] for _ in number]
        for zone, own in inside.items():
            repairs[island_of[zone]] = own
        links = []
        for line in undecided:
            ends = island_of[one[line]], island_of[other[line]]
            is_open[line] = ends[0] == ends[1]
            if not is_open[line]:
                links.append(Link(line, ends, float(hours[line]), bool(lines.normally_open[line])))
        return cls(
            np.bincount(islands, weights[connected]).tolist(), repairs, links, is_open, crews
        )

    def open_lines(self, tree: Tree) -> Flags:
        is_open = self.is_open.copy()
        is_open[[self.links[link].line for link in tree]] = True
        return is_open

    def spanning(self, ranked: list[int]) -> Tree:
        """Close each of these links in turn, unless it would make a loop."""
        joined, left_open = nx.utils.UnionFind(), []
        for link in ranked:
            one, other = self.links[link].ends
            if joined[one] == joined[other]:
                left_open.append(link)
            joined.union(one, other)
        return frozenset(left_open)

    @cached_property
    def _small(self) -> tuple[Feeder, Floats, Floats]:
        """The islands as a feeder: the links come first, and each repair inside is a stub."""
        stubs = [(island, hours) for island, own in enumerate(self.repairs) for hours in own]
        is_open = self.spanning(list(range(len(self.links))))
        lines = [
            LineFacts(f"link {at}", str(link.ends[0]), str(link.ends[1]), True, at in is_open)
            for at, link in enumerate(self.links)
        ] + [
            LineFacts(f"stub {at}", str(island), f"end {at}")
            for at, (island, _) in enumerate(stubs)
        ]
        names = [*map(str, range(len(self.weight))), *(f"end {at}" for at in range(len(stubs)))]
        feeder, _ = assemble_feeder(lines, {name: BusFacts() for name in names}, [str(SOURCE)])
        hours = np.array([link.hours for link in self.links] + [hours for _, hours in stubs])
        return feeder, hours, np.append(self.weight, np.zeros(len(stubs)))

    def operated(self, tree: Tree) -> Feeder:
        feeder = self._small[0]
        is_open = np.zeros(len(feeder.lines), dtype=np.bool_)
        is_open[list(tree)] = True
        return feeder.with_open(is_open)

    def problem(self, tree: Tree) -> Problem:
        (_, hours, weights), feeder = self._small, self.operated(tree)
        heads = zone_heads(feeder, feeder.lines.switch)
        return Problem(build_repair_tree(feeder, hours, weights, heads), self.crews)

    def loops(self, tree: Tree) -> dict[int, list[int]]:
        """For each open link, the closed ones on the loop that closing it would make, in order."""
        supply = self.operated(tree).supply
        parent, feed_line, loops = supply.parent.tolist(), supply.feed_line.tolist(), {}

        def path(island: int) -> list[int]:
            links = []
            while island != SOURCE:
                links.append(feed_line[island])
                island = parent[island]
            return links

        for link in sorted(tree):
            one, other = map(path, self.links[link].ends)
            shared = set(one) & set(other)
            loops[link] = [closed for closed in (*reversed(one), *other) if closed not in shared]
        return loops
