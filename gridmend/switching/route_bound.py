"""A Lagrangian bound over all the routes by which each island can be fed.

Crew time has a price that falls from step to step. For a job to be done by step t and not t + 1 then
costs a known amount, so each step can be solved alone: light the connected set of islands whose weight
most exceeds the cost of its jobs. A feeder has few loops, so that is solved exactly. Dead ends and chains
reduce to a few numbers each, and a dynamic program goes through the connected sets of junctions.
"""

from collections import defaultdict
from functools import reduce
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from gridmend.arrays import Floats, Ints
from gridmend.clock import Deadline
from gridmend.scheduling.time_grid import exact_step
from gridmend.switching.islands import SOURCE, Islands
from gridmend.switching.kernels import LEAST, SUM, least_of_formula

MOST_TERMS, MOST_STEPS, MOST_ROUNDS = 60_000, 240, 80
CELLS_PER_SECOND, CELLS_PER_ROUND = 1.2e8, 6e4
FIRST_STRIDE, LAST_STRIDE, EXCESS_SHARE, MOST_DECAY = 0.7, 0.03, 0.2, 4
NOTHING = 0
"""The leaf whose value is 0. The islands' leaves follow it, and then the links'."""


class _TooManyLoopsError(Exception):
    pass


def route_bound(islands: Islands, harm: float, deadline: Deadline) -> float:
    """`harm` is that of a known plan, and only sets the first prices. With many loops it gives 0."""
    jobs = [[], *islands.jobs, *(link.jobs for link in islands.links)]
    hours = np.array([length for own in jobs for length in own])
    if not deadline.left or not len(hours) or not (total := sum(islands.weight[1:])):
        return 0.0
    try:
        terms = np.array(_Formula(islands).terms)
    except _TooManyLoopsError:
        return 0.0
    horizon = hours.sum() / islands.crews + hours.max()
    step = exact_step(hours) or 0
    is_on_grid = horizon < step * MOST_STEPS
    step = step if is_on_grid else horizon / MOST_STEPS
    steps = np.arange(int(horizon / step) + 1)
    lengths, counts = _counts_by_length(jobs, step)
    gains = np.zeros(len(jobs))
    gains[2 : 1 + len(islands.weight)] = np.array(islands.weight[1:]) * step
    starts = steps[:, None] - lengths
    values, is_used = (
        np.empty(len(jobs) + len(terms)),
        np.empty(len(jobs) + len(terms), dtype=np.bool_),
    )
    least, uses = np.empty(len(steps)), np.empty((len(steps), len(jobs)))

    def bound_at(falls: Floats) -> tuple[float, Floats]:
        """With the work that its solution has done by each step, beyond what the crews could."""
        price = np.cumsum(falls[::-1])[::-1]
        cost = np.where(starts < 0, 2 * total * step, price[starts.clip(0)] - price[:, None])
        least_of_formula(terms, cost @ counts - gains, values, is_used, least, uses)
        done = uses @ counts.T
        begun = np.bincount(starts.clip(0).ravel(), done.ravel(), len(steps))
        bound = total * step * len(steps) + least.sum() - islands.crews * price.sum()
        if not is_on_grid:
            # Power may then return just after a step begins, so each step counts as its end does.
            bound -= total * step + least[0]
        return float(bound), np.cumsum(begun - done.sum(axis=1) - islands.crews)

    # At first the dark weight is taken to die away, with the known plan's harm.
    rate = step * total / (harm or 1)
    falls = total * step / islands.crews * rate * np.exp(-(rate * steps).clip(max=MOST_DECAY))
    cells = len(steps) * (len(terms) + len(jobs) * (2 + len(lengths) / 10)) + CELLS_PER_ROUND
    rounds = min(MOST_ROUNDS, max(2, int(CELLS_PER_SECOND * deadline.seconds / cells)))
    scale = islands.crews * (EXCESS_SHARE * steps + hours.mean() / step)
    best = 0.0
    for turn in range(rounds):
        bound, excess = bound_at(falls)
        if (best := max(best, bound)) >= harm or not deadline.left:
            break
        # The falls span many orders of size, so each changes by a factor, and by less and less.
        stride = FIRST_STRIDE * (LAST_STRIDE / FIRST_STRIDE) ** (turn / rounds)
        falls *= np.exp(stride * (excess / scale).clip(-1, 1))
    return best


def _counts_by_length(jobs: list[list[float]], step: float) -> tuple[Ints, Floats]:
    """The lengths in steps, and how many jobs of each every leaf has.

    A job between two lengths is part of one and part of the other, which costs just what it does.
    """
    leaf = np.repeat(np.arange(len(jobs)), [len(own) for own in jobs])
    exact = (np.array([length for own in jobs for length in own]) / step).round(9)
    shorter, part = exact.astype(np.int64), exact % 1
    lengths, kind = np.unique(np.append(shorter, shorter + (part > 0)), return_inverse=True)
    counts = np.zeros((len(lengths), len(jobs)))
    np.add.at(counts, (kind, np.tile(leaf, 2)), np.append(1 - part, part))
    return lengths, counts


class _Chain(NamedTuple):
    """The least cost of the islands between two junctions, as terms."""

    far: int
    from_here: int
    """With only this end lit."""
    from_both: int
    through: int


class _Formula:
    """The least cost of a connected set of islands, as sums and minima of their costs and the links'."""

    def __init__(self, islands: Islands) -> None:
        self._islands, self._first_link = islands, 1 + len(islands.weight)
        self._leaves = self._first_link + len(islands.links)
        self.terms: list[tuple[int, int, int]] = []
        self._lit = list(range(1, self._first_link))
        for island, (link, above) in reversed(islands.dead_ends.items()):
            own = self._least(NOTHING, self._sum(self._first_link + link, self._lit[island]))
            self._lit[above] = self._sum(self._lit[above], own)
        self._chains = self._chains_by_junction()
        groups = map(self._best_of, self._groups())
        loops = (chain.from_both for chain in self._chains[SOURCE] if chain.far == SOURCE)
        self.terms.append((SUM, NOTHING, self._sum(self._lit[SOURCE], *groups, *loops)))

    def _term(self, operation: int, one: int, other: int) -> int:
        if len(self.terms) > MOST_TERMS:
            raise _TooManyLoopsError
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
                    inside = [
                        chain for chain in self._chains[junction] if chain.far in lit | {junction}
                    ]
                    grown[lit | {junction}] += [
                        self._sum(
                            cost,
                            self._lit[junction],
                            feed.through,
                            *(chain.from_both for chain in inside if chain is not feed),
                        )
                        for feed in inside
                        if feed.far != junction
                    ]
            sets = {lit: self._least(*costs) for lit, costs in grown.items()}
        return self._least(*finals)
