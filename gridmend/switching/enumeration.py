"""The best order and states of a small storm, by trying them all.

Load can be moved between feeds at no cost. So all that matters of a state is the sections that it
lights and the repairs that it needs, and for each order a dynamic program finds the best growing
sequence of lit sets.
"""

from collections.abc import Iterator
from itertools import pairwise, permutations
from math import factorial, inf

import numpy as np

from gridmend.basics.arrays import Floats, Ints
from gridmend.network.feeder import NONE
from gridmend.runtime.budget import Budget
from gridmend.switching.control_room import ControlRoom, StateSequence, changes_of_feed
from gridmend.switching.moves import event_hours
from gridmend.switching.search import Choice, SwitchingSearch
from gridmend.switching.sections import SOURCE
from gridmend.work.evaluator import evaluate
from gridmend.work.problem import ROUNDING

MAX_SECTIONS = 16
STATES_PER_SECOND, ORDERS_PER_SECOND, MAX_STATES = 2500, 2500, 4000
STATE_COSTS_PER_SECOND = 2e6


def enumerated(
    search: SwitchingSearch, best: Choice, reorders: bool, budget: Budget
) -> Choice | None:
    """`best` if nothing beats it. None if there are too many to try."""
    room, problem = search.room, search.problem
    jobs = np.flatnonzero(problem.is_open).tolist()
    if reorders and factorial(min(len(jobs), 12)) > ORDERS_PER_SECOND * budget.seconds:
        return None
    feeds: list[Ints] = []
    for count, feed in enumerate(_trees(room)):
        if count > min(MAX_STATES, STATES_PER_SECOND * budget.seconds) or not budget.left:
            return None
        if room.passes(room.sections.state(feed)):
            feeds.append(feed)
    states = _States(room, np.array(feeds))
    orders, assigned = [best.order], best.assigned
    if reorders:
        orders = [np.array([*problem.committed.job, *order]) for order in permutations(jobs)]
        assigned = None
    tried = [(order, evaluate(problem, order, assigned).energized) for order in orders]
    # Each hour's best state, whether or not it keeps the last one's sections lit, gives a bound.
    bounds = [states.least_harm(ready) for _, ready in tried]
    for at in np.argsort(bounds, kind="stable").tolist():
        if bounds[at] >= best.harm * (1 - ROUNDING):
            break
        if not budget.left:
            return None
        budget.spend(len(feeds) / STATE_COSTS_PER_SECOND + 1 / ORDERS_PER_SECOND)
        order, ready = tried[at]
        if (sequence := states.best_sequence(ready)).harm < best.harm * (1 - ROUNDING):
            best = Choice(order, assigned, best.tactics, sequence)
    return best


def _trees(room: ControlRoom) -> Iterator[Ints]:
    """Every radial way to light at least the sections that are lit now."""
    layout = room.context.layout
    tail, was_lit = layout.tail.tolist(), layout.start != NONE
    is_usable = layout.is_usable | np.isin(np.arange(len(tail)), layout.start)
    leaving = [
        [arc for arc in np.flatnonzero(is_usable).tolist() if tail[arc] == section]
        for section in range(len(was_lit))
    ]

    def grown(feed: Ints, undecided: list[int]) -> Iterator[Ints]:
        undecided = [
            arc for arc in undecided if tail[arc ^ 1] != SOURCE and feed[tail[arc ^ 1]] == NONE
        ]
        if not undecided:
            if (feed[was_lit] != NONE).all():
                yield feed
            return
        arc, *rest = undecided
        fed = feed.copy()
        fed[tail[arc ^ 1]] = arc
        yield from grown(fed, rest + leaving[tail[arc ^ 1]])
        yield from grown(feed, rest)

    return grown(np.full(len(was_lit), NONE), leaving[SOURCE])


class _States:
    """Those within the limits, with the ones nearest to normal first."""

    def __init__(self, room: ControlRoom, feeds: Ints) -> None:
        layout, self._room = room.context.layout, room
        unusual = ((feeds != NONE) & (feeds != layout.normal)).sum(axis=1)
        feeds = feeds[np.argsort(unusual, kind="stable")]
        self._feeds, self._unusual = feeds, np.sort(unusual)
        is_lit = feeds != NONE
        self._needs = np.zeros((len(feeds), room.sections.places), dtype=np.bool_)
        self._needs[:, : is_lit.shape[1]] = is_lit
        rows, sections = np.nonzero(is_lit)
        self._needs[rows, is_lit.shape[1] + feeds[rows, sections] // 2] = True
        self._dark = ~is_lit[:, 1:] @ layout.weight[1:]
        self._lit = is_lit @ (1 << np.arange(is_lit.shape[1]))
        """Per state: a bit for each lit section."""
        self._size = 1 << is_lit.shape[1]
        self._past = room.now * (layout.start == NONE)[1:] @ layout.weight[1:]
        self._least_dark: dict[bytes, float] = {}

    def _usable(self, ready: Floats, hour: float) -> Ints:
        return np.flatnonzero(~self._needs[:, ready > hour].any(axis=1))

    def least_harm(self, ready: Floats) -> float:
        hours, harm = event_hours(ready, self._room.now), self._past
        for hour, end in pairwise(hours):
            if (key := (ready > hour).tobytes()) not in self._least_dark:
                self._least_dark[key] = self._dark[self._usable(ready, hour)].min()
            harm += self._least_dark[key] * (end - hour)
        return harm

    def best_sequence(self, ready: Floats) -> StateSequence:
        hours = event_hours(ready, self._room.now)
        costs = self._costs(ready, hours)
        chosen = self._cheapest_states(costs)
        changes, before = [], self._room.context.layout.start
        for hour, feed in zip(hours, self._feeds[chosen], strict=True):
            changes += changes_of_feed(hour, before, feed)
            before = feed
        return StateSequence(changes, ready, self._past + float(costs[-1][chosen[-1]]))

    def _costs(self, ready: Floats, hours: list[float]) -> list[Floats]:
        """By hour and state: the least harm up to the next hour, of a sequence that is then in it."""
        costs = []
        so_far = np.zeros(self._size)
        for hour, end in zip(hours, [*hours[1:], hours[-1]], strict=True):
            usable, cost = self._usable(ready, hour), np.full(len(self._feeds), inf)
            cost[usable] = so_far[self._lit[usable]] + self._dark[usable] * (end - hour)
            costs.append(cost)
            so_far = np.full(self._size, inf)
            np.minimum.at(so_far, self._lit, cost)
            for bit in range(self._size.bit_length() - 1):
                # A set can follow any set within it.
                halves = so_far.reshape(-1, 2, 1 << bit)
                np.minimum(halves[:, 1], halves[:, 0], out=halves[:, 1])

        return costs

    def _cheapest_states(self, costs: list[Floats]) -> list[int]:
        """One for each hour, found backwards from the normal state."""
        # Of equally good states, it takes the one with most lit by normal feeds.
        usual = (self._feeds == self._room.context.layout.normal).sum(axis=1) - self._unusual
        chosen = [int(usual.argmax())]
        for cost in costs[-2::-1]:
            cost = np.where(self._lit & ~self._lit[chosen[-1]], inf, cost)
            chosen.append(int(np.where(cost <= cost.min() * (1 + ROUNDING), usual, -inf).argmax()))
        return chosen[::-1]
