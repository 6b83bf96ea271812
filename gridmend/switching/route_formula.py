"""The cheapest connected set of islands, as a formula that a kernel can work out for any costs.

Dead ends and chains reduce to a few terms each, and a dynamic program goes through the connected sets of
junctions. Each value is known by its number: the leaves come first, and then the terms.
"""

from collections import defaultdict
from functools import reduce
from itertools import accumulate
from typing import NamedTuple

from gridmend.switching.islands import SOURCE, Islands
from gridmend.switching.kernels import LEAST, SUM

MAX_TERMS, MAX_TERMS_FOR_A_GROUP = 400_000, 60_000
"""The second is for junctions that loops join, whose terms multiply."""
NOTHING = 0
"""The leaf whose value is 0. The islands' leaves follow it, and then the links'."""


class TooManyLoopsError(Exception):
    pass


class _Chain(NamedTuple):
    """The least cost of the islands between two junctions, as terms."""

    far: int
    from_here: int
    """With only this end lit."""
    from_both: int
    through: int


class Formula:
    """The least cost of a connected set of islands, as sums and minima of their costs and the links'."""

    def __init__(self, islands: Islands) -> None:
        self._islands, self._first_link = islands, 1 + len(islands.weight)
        self._leaves = self._first_link + len(islands.links)
        self.terms: list[tuple[int, int, int]] = []
        self._most_terms = MAX_TERMS
        self._lit = list(range(1, self._first_link))
        for island, (link, above) in reversed(islands.dead_ends.items()):
            own = self._least(NOTHING, self._sum(self._first_link + link, self._lit[island]))
            self._lit[above] = self._sum(self._lit[above], own)
        self._chains = self._chains_by_junction()
        groups = map(self._best_of, self._groups())
        loops = (chain.from_both for chain in self._chains[SOURCE] if chain.far == SOURCE)
        self.terms.append((SUM, NOTHING, self._sum(self._lit[SOURCE], *groups, *loops)))

    def _term(self, operation: int, one: int, other: int) -> int:
        if len(self.terms) > self._most_terms:
            raise TooManyLoopsError
        self.terms.append((operation, one, other))
        return self._leaves + len(self.terms) - 1

    def _sum(self, *parts: int) -> int:
        parts = tuple(filter(None, parts)) or (NOTHING,)
        return reduce(lambda one, other: self._term(SUM, one, other), parts)

    def _least(self, *parts: int) -> int:
        return reduce(lambda one, other: self._term(LEAST, one, other), parts)

    def _chains_by_junction(self) -> dict[int, list[_Chain]]:
        around = defaultdict[int, list[tuple[int, int]]](list)
        for at, own in self._islands.core.items():
            for near, far in (own.ends, own.ends[::-1]):
                around[near].append((at, far))
        junctions = {SOURCE, *(island for island, own in around.items() if len(own) > 2)}
        chains, seen = {junction: list[_Chain]() for junction in junctions}, set()
        for start in sorted(junctions):
            for link, island in (pair for pair in around[start] if pair[0] not in seen):
                links, between = [link], []
                while island not in junctions:
                    between.append(island)
                    link, island = next(pair for pair in around[island] if pair[0] != link)
                    links.append(link)
                seen.add(link)
                self._add_chain(chains, start, island, links, between)
        return chains

    def _add_chain(
        self,
        chains: dict[int, list[_Chain]],
        start: int,
        end: int,
        links: list[int],
        between: list[int],
    ) -> None:
        def runs(links: list[int], islands: list[int]) -> list[int]:
            """The cost of the first 0, 1, 2... islands."""
            each = (
                self._sum(self._first_link + link, self._lit[at])
                for link, at in zip(links, islands, strict=False)
            )
            return [*accumulate(each, self._sum, initial=NOTHING)]

        onwards, backwards = runs(links, between), runs(links[::-1], between[::-1])
        at_most, back_at_most = ([*accumulate(own, self._least)] for own in (onwards, backwards))
        both = self._least(*map(self._sum, at_most, back_at_most[::-1]))
        through = self._sum(onwards[-1], self._first_link + links[-1])
        chains[start].append(_Chain(end, at_most[-1], both, through))
        if end != start:
            chains[end].append(_Chain(start, back_at_most[-1], both, through))

    def _groups(self) -> list[frozenset[int]]:
        """Junctions that are joined only by way of the source can be settled apart."""
        left, groups = set(self._chains) - {SOURCE}, []
        while left:
            group = [min(left)]
            left.remove(group[0])
            for junction in group:
                joined = {chain.far for chain in self._chains[junction]} & left
                left -= joined
                group += sorted(joined)
            groups.append(frozenset(group))
        return groups

    def _best_of(self, group: frozenset[int]) -> int:
        """Sets grow by one junction at a time. Each has the least cost of all that lies within it."""
        sets, finals = {frozenset([SOURCE]): NOTHING}, []
        self._most_terms = min(MAX_TERMS, len(self.terms) + MAX_TERMS_FOR_A_GROUP)
        while sets:
            grown = defaultdict[frozenset[int], list[int]](list)
            for lit, cost in sets.items():
                out = [
                    chain
                    for at in sorted(lit)
                    for chain in self._chains[at]
                    if chain.far in group - lit
                ]
                finals.append(self._sum(cost, *(chain.from_here for chain in out)))
                for junction in sorted({chain.far for chain in out}):
                    grown[lit | {junction}] += self._ways_to_join(junction, lit, cost)
            sets = {lit: self._least(*costs) for lit, costs in grown.items()}
        return self._least(*finals)

    def _ways_to_join(self, junction: int, lit: frozenset[int], cost: int) -> list[int]:
        """The cost of the lit set with this junction too, for each chain that could feed it."""
        inside = [chain for chain in self._chains[junction] if chain.far in lit | {junction}]
        ways = []
        for feed in inside:
            if feed.far != junction:
                others = (chain.from_both for chain in inside if chain is not feed)
                ways.append(self._sum(cost, self._lit[junction], feed.through, *others))
        return ways
