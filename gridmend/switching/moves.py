"""The switches that must be worked to take a feeder through a sequence of states, and back.

A damaged zone's own switch stays open until the zone is mended, as it does when no tie is used. That
needs no order. Every other switch that must be open is opened by a move, and closed by another.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from math import inf
from typing import NamedTuple

import numpy as np

from gridmend.basics.arrays import Flags, Floats
from gridmend.electrical.readings import State
from gridmend.network.districts import District, districts_of
from gridmend.network.feeder import NONE, Supply, trace_supply
from gridmend.network.zones import Configuration, most_on_path
from gridmend.work.problem import SAME_HOUR


class Move(NamedTuple):
    hour: float
    line: int
    closes: bool


class Interval(NamedTuple):
    """A time in which no switch is worked."""

    start: float
    is_open: Flags
    supply: Supply
    ready: Floats
    """Per bus: the hour from which these switches give it power, or infinity."""

    def state_at(self, hour: float) -> State:
        return state_of(self.ready <= hour + SAME_HOUR, self.supply, len(self.is_open))


def state_of(lit: Flags, supply: Supply, lines: int) -> State:
    live = np.zeros(lines + 1, dtype=np.bool_)  # The last entry stands for NONE.
    live[supply.feed_line[lit]] = True
    return State(lit, live[:-1])


@dataclass(frozen=True, eq=False)
class Mending:
    """A feeder in its normal state, and when each of its lines is mended."""

    network: Configuration
    mended: Floats
    """0 for an intact line."""

    @cached_property
    def zone_mended(self) -> Floats:
        """Per bus: when the last line without a switch in its zone is mended."""
        network, by_head = self.network, np.zeros(len(self.network.heads) + 1)
        inside = np.flatnonzero(network.feeder.in_service & ~network.switched)
        np.maximum.at(
            by_head, network.heads[network.feeder.lines.to_bus[inside]], self.mended[inside]
        )
        return by_head[network.heads]

    def interval(self, start: float, is_open: Flags) -> Interval:
        feeder, lines = self.network.feeder, self.network.feeder.lines
        supply = feeder.supply
        if not np.array_equal(is_open, lines.normally_open):
            supply = trace_supply(
                len(feeder.buses), feeder.sources, lines.from_bus, lines.to_bus, ~is_open
            )
        own = np.maximum(np.append(self.mended, 0)[supply.feed_line], self.zone_mended)
        ready = np.where(supply.connected, most_on_path(supply.parent, own), inf)
        return Interval(start, is_open, supply, ready)

    def intervals(self, first: Interval, moves: Sequence[Move]) -> Iterator[Interval]:
        """The first, and one for each hour at which there are moves."""
        yield (interval := first)
        for hour, together in groupby(moves, key=lambda move: move.hour):
            is_open = interval.is_open.copy()
            for move in together:
                is_open[move.line] = not move.closes
            yield (interval := self.interval(hour, is_open))

    def is_tied(self, state: State) -> Flags:
        """Per bus: whether it has power, and not by its normal path."""
        supply = self.network.feeder.supply
        is_cut = state.lit & ~np.append(state.live, True)[supply.feed_line]
        return state.lit & supply.at_or_below(np.flatnonzero(is_cut))

    def within(self, district: District, first: Interval) -> tuple["Mending", Interval]:
        """Return the repairs and a first interval as one district has them."""
        if district.feeder is self.network.feeder:
            return self, first
        network = Configuration(district.feeder, self.network.switched[district.lines])
        local = Mending(network, self.mended[district.lines])
        return local, local.interval(first.start, first.is_open[district.lines])

    def moves_through(
        self, states: Iterable[tuple[float, State]], first: Interval
    ) -> tuple[Move, ...]:
        """Return the moves for a state at every hour at which anything is mended or lit, from the first's."""
        districts, moves = districts_of(self.network.feeder), list[Move]()
        by_district = self._by_district(states, districts) if districts[1:] else [states]
        for district, local_states in zip(districts, by_district, strict=True):
            local, interval = self.within(district, first)
            found = local._moves_through(local_states, interval)
            moves += [move._replace(line=int(district.lines[move.line])) for move in found]
        # An hour's openings come first, and its closings stay in their order from the source.
        moves.sort(key=lambda move: (move.hour, move.closes, 0 if move.closes else move.line))
        return tuple(moves)

    def _by_district(
        self, states: Iterable[tuple[float, State]], districts: Sequence[District]
    ) -> Sequence[Iterable[tuple[float, State]]]:
        """Return each district's part of the first state, and of those in which anything is new to it."""
        of_line, damaged = np.empty(len(self.mended), dtype=np.int64), np.flatnonzero(self.mended)
        for number, district in enumerate(districts):
            of_line[district.lines] = number
        found: list[list[tuple[float, State]]] = [[] for _ in districts]
        before, was_live = -inf, None
        for hour, state in states:
            is_new = state.live != (~state.live if was_live is None else was_live)
            ends = self.mended[damaged] - SAME_HOUR
            is_new[damaged[(before < ends) & (ends <= hour)]] = True
            for number in np.unique(of_line[is_new]).tolist():
                district = districts[number]
                found[number].append(
                    (hour, State(state.lit[district.buses], state.live[district.lines]))
                )
            before, was_live = hour, state.live
        return found

    def _moves_through(self, states: Iterable[tuple[float, State]], first: Interval) -> list[Move]:
        feeder, moves, is_open = self.network.feeder, [], first.is_open.copy()
        for hour, state in states:
            needed, is_fault = self._must_be_open(state, hour)
            for line in np.flatnonzero(needed & ~is_open).tolist():
                # A fault that a tie will come up to is isolated at once.
                moves.append(Move(first.start if is_fault[line] else hour, line, False))
            closing = np.flatnonzero(state.live & is_open).tolist()
            is_open = (is_open | needed) & ~state.live
            if len(closing) > 1:
                supply = self.interval(hour, is_open).supply
                in_order = supply.feed_line[supply.buses_in_order]
                closing = in_order[np.isin(in_order, closing, kind="table")].tolist()
            moves += [Move(hour, line, True) for line in closing]
        assert np.array_equal(is_open, feeder.lines.normally_open), "The states must end as normal"
        return moves

    def _must_be_open(self, state: State, hour: float) -> tuple[Flags, Flags]:
        """Per line: whether a move must have opened it, and whether it is or borders on a fault."""
        network, lines = self.network, self.network.feeder.lines
        upper, lower, is_tied = lines.from_bus, lines.to_bus, self.is_tied(state)
        is_faulted = self.zone_mended > hour + SAME_HOUR
        is_fault = (self.mended > hour + SAME_HOUR) | is_faulted[upper] | is_faulted[lower]
        by_a_tie = ~state.live & (is_tied[upper] | is_tied[lower])
        would_come_on = ~state.live & state.lit[upper] & ~is_fault
        needed = by_a_tie | would_come_on | (lines.normally_open & ~state.live)
        # A damaged zone that is cut off from a back-feed is cut off at its other end too.
        ends = np.concatenate([upper[by_a_tie], lower[by_a_tie]])
        own_switch = network.feeder.supply.feed_line[network.heads[ends[is_faulted[ends]]]]
        needed[own_switch[own_switch != NONE]] = True
        return needed, is_fault


@dataclass(frozen=True, eq=False)
class Past:
    """What the moves so far have led to."""

    interval: Interval
    """The switches as they stand, from now."""
    hours: Floats
    """Per bus: since when it has had power without a break, or infinity if it is dark."""

    @cached_property
    def lit(self) -> Flags:
        return self.hours < inf

    def open_lines(self, otherwise: Configuration) -> Flags:
        """Of the tree that feeds the lit buses as now, and the dark ones as `otherwise` does."""
        feeder = otherwise.feeder
        feed_line = np.where(self.lit, self.interval.supply.feed_line, feeder.supply.feed_line)
        is_open = np.append(otherwise.is_open | feeder.in_service, True)
        is_open[feed_line] = False
        return is_open[:-1]


def states_of_tree(
    mending: Mending, tree: Configuration, bus_hours: Floats, now: float
) -> Iterator[tuple[float, State]]:
    """A bus is fed as the tree has it until all of its normal path is mended and lit."""
    feeder, normal = mending.network.feeder, mending.network.feeder.supply
    hours = np.nan_to_num(bus_hours, nan=inf, posinf=inf)
    mended = np.append(mending.mended, 0)[normal.feed_line]
    normal_from = most_on_path(normal.parent, np.maximum(hours, mended))
    for hour in event_hours(np.concatenate([hours, mending.mended]), now):
        feed_line = np.where(normal_from <= hour, normal.feed_line, tree.feeder.supply.feed_line)
        lit, live = hours <= hour, np.zeros(len(feeder.lines) + 1, dtype=np.bool_)
        live[feed_line[lit]] = True
        yield hour, State(lit, live[:-1])


def event_hours(hours: Floats, now: float) -> list[float]:
    """Now, and each later hour once. Of hours that differ only by rounding, the last stands for all."""
    later = np.unique(np.append(hours[(hours > now) & (hours < inf)], now))
    return later[np.diff(later, append=inf) > SAME_HOUR].tolist()
