"""The feeder reduced to what matters in choosing a tree (section 6.1).

An island is a zone with damage inside, or all the intact zones that intact switches join. Joining
those costs nothing and delays nobody, so only the links between islands are in question. Lines
without a switch lie inside islands, and so can be neither opened nor bypassed.
"""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from gridmend.basics.arrays import Flags, Floats, Ints
from gridmend.network.feeder import NONE
from gridmend.network.repair_tree import RepairTree
from gridmend.network.zones import Configuration, Zones
from gridmend.scheduling.relaxation import Relaxation
from gridmend.work.jobs import Damage

Tree = frozenset[int]
"""The links that are left open."""
SOURCE = 0


@dataclass(frozen=True)
class Link:
    """A line with a switch between two islands."""

    line: int
    ends: tuple[int, int]
    jobs: list[float]
    is_tie: bool

    @property
    def hours(self) -> float:
        return sum(self.jobs)


@dataclass(frozen=True, eq=False)
class Islands:
    weight: list[float]
    jobs: list[list[float]]
    """Per island: the hours of each job inside it."""
    links: list[Link]
    is_open: Flags
    """Per line of the feeder, with every link closed."""
    crews: int

    @classmethod
    def of(cls, network: Configuration, left: Damage, weights: Floats, crews: int) -> "Islands":
        """`left` holds the work that is still to be done."""
        feeder, lines = network.feeder, network.feeder.lines
        connected = feeder.supply.connected
        is_inside = (feeder.in_service & ~network.switched)[left.line]
        is_usable = network.switched & connected[lines.from_bus] & connected[lines.to_bus]
        is_blocked = _near_damage(network, left, is_inside)
        island_of, is_open = _join(network, is_usable & is_blocked, is_usable & ~is_blocked)
        weight = np.bincount(island_of[connected], weights[connected]).tolist()

        jobs: list[list[float]] = [[] for _ in weight]
        on_switch = defaultdict[int, list[float]](list)
        columns = (left.line.tolist(), left.hours.tolist(), is_inside.tolist())
        for line, hours, inside in zip(*columns, strict=True):
            if inside:
                jobs[island_of[lines.to_bus[line]]].append(hours)
            else:
                on_switch[line].append(hours)
        candidates = np.flatnonzero(is_usable & is_blocked)
        candidates = candidates[np.argsort(network.is_open[candidates], kind="stable")]
        one, other = island_of[lines.from_bus[candidates]], island_of[lines.to_bus[candidates]]
        is_open[candidates] = one == other
        links = [
            Link(line, (start, end), on_switch[line], bool(network.is_open[line]))
            for line, start, end in np.column_stack([candidates, one, other]).tolist()
            if start != end
        ]
        return cls(weight, jobs, links, is_open, crews)

    def open_lines(self, tree: Tree) -> Flags:
        is_open = self.is_open.copy()
        is_open[[self.links[link].line for link in tree]] = True
        return is_open

    def spanning(self, ranked: list[int]) -> Tree:
        """Close each of these links in turn, unless it would make a loop."""
        joined, left_open = _union_find(), []
        for link in ranked:
            one, other = self.links[link].ends
            if joined[one] == joined[other]:
                left_open.append(link)
            joined.union(one, other)
        return frozenset(left_open)

    @cached_property
    def _neighbours(self) -> list[list[tuple[int, int]]]:
        """Per island: each of its links, and the island at the far end."""
        found: list[list[tuple[int, int]]] = [[] for _ in self.weight]
        for at, link in enumerate(self.links):
            one, other = link.ends
            found[one].append((at, other))
            found[other].append((at, one))
        return found

    @cached_property
    def dead_ends(self) -> dict[int, tuple[int, int]]:
        """The islands that are fed the same way in every tree, as `feeds` gives them.

        They lie neither on a loop nor on the way to one, and are most of a large storm's.
        """
        links_left, found = [len(own) for own in self._neighbours], {}
        leaves = [island for island, count in enumerate(links_left) if count == 1]
        while leaves:
            island = leaves.pop()
            if island != SOURCE:
                link, above = next(
                    pair for pair in self._neighbours[island] if pair[1] not in found
                )
                found[island] = (link, above)
                links_left[above] -= 1
                if links_left[above] == 1:
                    leaves.append(above)
        return dict(reversed(found.items()))

    @cached_property
    def core(self) -> dict[int, Link]:
        """By number, the links that do not lead to a dead end."""
        settled = {link for link, _ in self.dead_ends.values()}
        return {at: link for at, link in enumerate(self.links) if at not in settled}

    def feeds(self, tree: Tree) -> dict[int, tuple[int, int]]:
        """For each island, after those above it: the link and the island that feed it."""
        feeds, waiting = {}, [(SOURCE, NONE, NONE)]
        while waiting:
            island, link, above = waiting.pop()
            if island != SOURCE:
                feeds[island] = (link, above)
            for onward, below in reversed(self._neighbours[island]):
                if onward != link and onward not in tree:
                    waiting.append((below, onward, island))
        return feeds

    def relaxation(self, tree: Tree) -> Relaxation:
        """The work that supply needs in this tree."""
        feeds = self.feeds(tree)
        return self.relaxation_of(
            {island: above for island, (_, above) in feeds.items()},
            [self.weight[island] for island in feeds],
            [self.links[link].jobs + self.jobs[island] for island, (link, _) in feeds.items()],
        )

    def relaxation_of(
        self, above: dict[int, int], weight: list[float], jobs: list[list[float]]
    ) -> Relaxation:
        """With a zone for each key of `above`, in its order, that waits for its value's."""
        zone_of = {SOURCE: NONE} | {key: zone for zone, key in enumerate(above)}
        parent = np.array([zone_of[key] for key in above.values()], dtype=np.int64)
        zone = np.repeat(np.arange(len(jobs)), np.array([len(own) for own in jobs], dtype=np.int64))
        hours = np.array([length for own in jobs for length in own])
        tree = RepairTree.of(Zones.of(parent, np.array(weight)), zone, hours, np.arange(len(hours)))
        return Relaxation(tree, self.crews)

    def loops(self, tree: Tree) -> dict[int, list[int]]:
        """For each open link, the closed ones on the loop that closing it would make, in order."""
        feeds, loops = self.feeds(tree), {}

        def path(island: int) -> list[int]:
            links = []
            while island != SOURCE:
                link, island = feeds[island]
                links.append(link)
            return links

        for link in sorted(tree):
            one, other = map(path, self.links[link].ends)
            shared = set(one) & set(other)
            loops[link] = [closed for closed in (*reversed(one), *other) if closed not in shared]
        return loops


def _union_find() -> Any:
    from networkx.utils import UnionFind  # It is slow to load, and only ties need it.

    return UnionFind()


def _near_damage(network: Configuration, left: Damage, is_inside: Flags) -> Flags:
    """Per line: whether it is damaged, or ends in a zone with damage inside."""
    lines, heads = network.feeder.lines, network.heads
    has_damage = np.zeros(len(heads) + 1, dtype=np.bool_)  # The last entry stands for the sources.
    has_damage[heads[lines.to_bus[left.line[is_inside]]]] = True
    is_near = has_damage[heads[lines.from_bus]] | has_damage[heads[lines.to_bus]]
    is_near[left.line] = True
    return is_near


def _join(network: Configuration, is_blocked: Flags, is_clear: Flags) -> tuple[Ints, Flags]:
    """Each bus's island, and the lines left open once clear ties have joined what they can."""
    feeder, lines, is_open = network.feeder, network.feeder.lines, network.is_open.copy()
    is_top = np.zeros(len(feeder.buses), dtype=np.bool_)
    is_top[lines.to_bus[is_blocked & ~is_open]] = True
    top = feeder.supply.nearest_marked(is_top)

    joined = _union_find()
    for tie in np.flatnonzero(is_clear & is_open).tolist():
        one, other = int(top[lines.from_bus[tie]]), int(top[lines.to_bus[tie]])
        is_open[tie] = joined[one] == joined[other]
        joined.union(one, other)
    number, tops = {joined[NONE]: SOURCE}, np.flatnonzero(is_top)
    island_at = np.full(len(is_top) + 1, SOURCE)
    island_at[tops] = [number.setdefault(joined[bus], len(number)) for bus in tops.tolist()]
    return island_at[top], is_open
