"""A plan's switching as an operator reads it: each step, what it is for, and what it leads to."""

from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby, pairwise
from math import inf
from typing import Literal, NamedTuple, TypeVar

import numpy as np

from gridmend.basics.arrays import Flags
from gridmend.electrical.readings import State
from gridmend.network.districts import District, districts_of
from gridmend.network.feeder import Feeder, Supply
from gridmend.switching.moves import Interval, Mending, Move, event_hours, state_of
from gridmend.work.problem import SAME_HOUR

Result = TypeVar("Result")
BOTH_ENDS = "Isolate at both ends"


@dataclass(frozen=True)
class SwitchingStep:
    hour: float
    action: Literal["open", "close"]
    line: str
    kw: float | None
    """The dark load that closing the line lights."""
    moved_kw: float | None = None
    """The lit load that opening the line drops, or that closing it takes over."""
    by: Literal["switch", "cut"] = "switch"
    """'cut' where the line has no switch, so that a crew must cut it and later join it again."""
    purpose: str = ""
    highest_loading: float | None = None
    """After the step, as a share of an emergency rating. None unless that state was checked."""
    lowest_voltage: float | None = None
    after: tuple[str, ...] = ()
    """The lines that must be mended first, other than those that an earlier closing waits for."""
    time: str | None = None
    """In ISO form, if the study has a start time."""


class Effect(NamedTuple):
    move: Move
    state: State
    """Just after it."""
    lights: Flags
    shifts: Flags
    """The lit buses that it drops or takes over."""


@dataclass(frozen=True, eq=False)
class Timeline:
    """What comes of following the moves, from now until the feeder is as normal."""

    mending: Mending
    first: Interval
    moves: Sequence[Move]
    are_switches_assumed: bool
    """Whether every line is taken to have a switch, so that a crew must cut those that have none."""

    @property
    def feeder(self) -> Feeder:
        return self.mending.network.feeder

    @cached_property
    def by_district(self) -> dict[District, "Timeline"]:
        """The same in each district, where it takes far less to follow."""
        found, lines = {}, np.array([move.line for move in self.moves], dtype=np.int64)
        for district in districts_of(self.feeder):
            local = np.searchsorted(district.lines, lines).tolist()
            places = np.flatnonzero(np.isin(lines, district.lines)).tolist()
            moves = [self.moves[place]._replace(line=local[place]) for place in places]
            mending, first = self.mending.within(district, self.first)
            is_whole = mending is self.mending
            found[district] = (
                self if is_whole else replace(self, mending=mending, first=first, moves=moves)
            )
        return found

    def for_each_move(
        self, work: Callable[[District, "Timeline"], Iterable[Result]]
    ) -> list[Result]:
        """Return, in the order of the moves, what some work yields for those of each district."""
        lines, found = (
            np.array([move.line for move in self.moves], dtype=np.int64),
            dict[int, Result](),
        )
        for district, local in self.by_district.items():
            places = np.flatnonzero(np.isin(lines, district.lines)).tolist()
            found |= dict(zip(places, work(district, local), strict=True))
        return [found[place] for place in range(len(lines))]

    @cached_property
    def intervals(self) -> list[Interval]:
        return [*self.mending.intervals(self.first, self.moves)]

    @property
    def is_over(self) -> bool:
        """Whether no tie is closed from now on."""
        is_closed, is_tie = ~self.first.is_open, self.mending.network.is_open
        for hour, line, closes in self.moves:
            if hour <= self.first.start + SAME_HOUR or closes:
                is_closed[line] = closes
        return not (is_closed & is_tie).any()

    def interval_at(self, hour: float) -> Interval:
        after = bisect_right(
            self.intervals, hour + SAME_HOUR, lo=1, key=lambda interval: interval.start
        )
        return self.intervals[after - 1]

    def states(self) -> Iterator[tuple[float, State]]:
        """At each hour at which more is lit, or any switch is worked."""
        ends = [*(interval.start for interval in self.intervals[1:]), inf]
        for interval, end in zip(self.intervals, ends, strict=True):
            for hour in event_hours(interval.ready, interval.start):
                if hour < end - SAME_HOUR:
                    yield hour, interval.state_at(hour)

    @cached_property
    def tied_states(self) -> list[tuple[float, State]]:
        """Each state with a tie closed, once and in order: those that last, and those between steps."""
        found = dict[bytes, tuple[float, State]]()
        passing = ((effect.move.hour, effect.state) for effect in self.effects)
        for hour, state in sorted([*passing, *self.states()], key=lambda pair: pair[0]):
            if state.has_tie_closed(self.feeder):
                found.setdefault(state.key, (hour, state))
        return [*found.values()]

    @cached_property
    def effects(self) -> list[Effect]:
        return [*self._effects()]

    def _effects(self) -> Iterator[Effect]:
        """An hour's openings come first, so no step makes a loop or lights more than the last does."""
        lines = len(self.feeder.lines)
        by_hour = groupby(self.moves, key=lambda move: move.hour)
        for (before, after), (hour, together) in zip(
            pairwise(self.intervals), by_hour, strict=True
        ):
            moves, final = [*together], after.state_at(hour)
            is_first = hour <= self.first.start + SAME_HOUR
            lit = was_lit = before.ready <= (hour + SAME_HOUR if is_first else hour - SAME_HOUR)
            to_close = [move.line for move in moves if move.closes]
            for move in moves:
                if move.closes:
                    to_close.remove(move.line)
                    lit = final.lit & ~self._behind(after.supply, to_close)
                    fed = lit & self._behind(after.supply, [move.line])
                    state = state_of(lit, after.supply, lines)
                else:
                    fed = lit & self._behind(before.supply, [move.line])
                    lit = lit & ~fed
                    state = state_of(lit, before.supply, lines)
                yield Effect(
                    move, final if move is moves[-1] else state, fed & ~was_lit, fed & was_lit
                )

    def steps(self) -> list[SwitchingStep]:
        return self.for_each_move(lambda _, local: local._steps())

    def _steps(self) -> Iterator[SwitchingStep]:
        lines, kw = self.feeder.lines, self.feeder.buses.kw
        has_switch = lines.switch | self.feeder.has_breaker | (not self.are_switches_assumed)
        is_awaited = self.mending.mended > self.first.start + SAME_HOUR
        for effect, needs in self._with_needs():
            hour, line, closes = effect.move
            lights, moved = (
                None if kw is None else round(float(kw[buses].sum()), 6)
                for buses in (effect.lights, effect.shifts)
            )
            after = np.flatnonzero(is_awaited & needs)
            is_awaited[after] = not closes
            by: Literal["switch", "cut"] = "switch" if has_switch[line] else "cut"
            action: Literal["open", "close"] = "close" if closes else "open"
            yield SwitchingStep(
                hour,
                action,
                lines.names[line],
                lights if closes else None,
                moved,
                by,
                self._purpose(effect),
                after=tuple(lines.names[needed] for needed in after),
            )

    def _with_needs(self) -> Iterator[tuple[Effect, Flags | bool]]:
        """Yield each effect with the lines that it needs repaired.

        An opening needs all that the closings do which give power back to the load that it drops.
        """
        for _, together in groupby(self.effects, key=lambda effect: effect.move.hour):
            effects = [*together]
            closings = [(one, self._needs(one)) for one in effects if one.move.closes]
            for opening in (one for one in effects if not one.move.closes):
                giving_back = [
                    needs for one, needs in closings if (one.shifts & opening.shifts).any()
                ]
                yield opening, bool(giving_back) and np.any(giving_back, axis=0)
            yield from closings

    def _needs(self, effect: Effect) -> Flags:
        """Per line: whether it carries power to the buses that this step feeds."""
        supply, lines = self.interval_at(effect.move.hour).supply, self.feeder.lines
        fed = effect.lights | effect.shifts
        on_the_way = supply.totals_below(fed.astype(np.float64)) > 0
        # A lateral with no switch of its own comes on with the rest of its zone.
        heads, is_needed = self.mending.network.heads, np.zeros(len(fed) + 1, dtype=np.bool_)
        is_needed[heads[on_the_way]] = True
        in_zones = is_needed[heads] & effect.state.lit
        return state_of(on_the_way | in_zones, supply, len(lines)).live

    def _purpose(self, effect: Effect) -> str:
        lines, mending, (hour, line, closes) = self.feeder.lines, self.mending, effect.move
        ends = [lines.from_bus[line], lines.to_bus[line]]
        if closes and not mending.is_tied(effect.state)[ends].any():
            return "Back to normal"
        if closes:
            return "Back-feed" if effect.lights.any() else "Move load"
        if mending.mended[line] > hour + SAME_HOUR:
            return BOTH_ENDS
        if mending.zone_mended[ends].max() > hour + SAME_HOUR:
            return "Isolate damage"
        if self.interval_at(hour).state_at(hour).lit[ends].all():
            return "Free the tie" if lines.normally_open[line] else "Avoid a loop"
        return "Hold back load"

    def _behind(self, supply: Supply, lines: list[int]) -> Flags:
        """Return, for each bus, whether it is supplied through one of these lines."""
        ends = np.append(self.feeder.lines.from_bus[lines], self.feeder.lines.to_bus[lines])
        return supply.at_or_below(ends[supply.feed_line[ends] == [*lines, *lines]])
