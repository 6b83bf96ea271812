"""A plan's switching as an operator reads it: each step, what it is for, and what it leads to."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby, pairwise
from math import inf
from typing import Literal, NamedTuple

import numpy as np

from gridmend.basics.arrays import Flags
from gridmend.electrical.readings import State
from gridmend.network.feeder import Supply
from gridmend.network.zones import most_on_path
from gridmend.study.study import Study
from gridmend.switching.moves import Mending, Move, Spell, event_hours, state_of
from gridmend.work.problem import SAME_HOUR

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
    """The lines that must be mended first, other than those that an earlier step waits for."""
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

    study: Study
    mending: Mending
    first: Spell
    moves: Sequence[Move]

    @cached_property
    def spells(self) -> list[Spell]:
        return [*self.mending.spells(self.first, self.moves)]

    @property
    def is_over(self) -> bool:
        """Whether no tie is closed from now on."""
        ties, now = self.study.network.is_open, self.spell_at(self.first.start)
        return all(spell.is_open[ties].all() for spell in (now, *self.spells[1:]))

    def spell_at(self, hour: float) -> Spell:
        return next(
            spell
            for spell in reversed(self.spells)
            if spell.start <= hour + SAME_HOUR or spell is self.first
        )

    def states(self) -> Iterator[tuple[float, State]]:
        """At each hour at which more is lit, or any switch is worked."""
        ends = [*(spell.start for spell in self.spells[1:]), inf]
        for spell, end in zip(self.spells, ends, strict=True):
            for hour in event_hours(spell.ready, spell.start):
                if hour < end - SAME_HOUR:
                    yield hour, spell.state_at(hour)

    def effects(self) -> Iterator[Effect]:
        """An hour's openings come first, so no step makes a loop or lights more than the last does."""
        lines = len(self.study.feeder.lines)
        by_hour = groupby(self.moves, key=lambda move: move.hour)
        for (before, after), (hour, together) in zip(pairwise(self.spells), by_hour, strict=True):
            moves, final = [*together], after.state_at(hour)
            is_first = hour <= self.first.start + SAME_HOUR
            lit = was_lit = before.ready <= (hour + SAME_HOUR if is_first else hour - SAME_HOUR)
            to_close = [move.line for move in moves if move.closes]
            for move in moves:
                if move.closes:
                    to_close.remove(move.line)
                    lit = final.lit & ~_behind(after.supply, to_close)
                    fed = lit & _behind(after.supply, [move.line])
                    state = state_of(lit, after.supply, lines)
                else:
                    fed = lit & _behind(before.supply, [move.line])
                    lit = lit & ~fed
                    state = state_of(lit, before.supply, lines)
                yield Effect(
                    move, final if move is moves[-1] else state, fed & ~was_lit, fed & was_lit
                )

    def steps(self) -> Iterator[SwitchingStep]:
        study, lines = self.study, self.study.feeder.lines
        kw, is_assumed = study.feeder.buses.kw, study.options.network.switches == "all"
        has_switch = lines.switch | study.feeder.has_breaker | (not is_assumed)
        is_awaited = self.mending.mended > self.first.start + SAME_HOUR
        for effect in self.effects():
            hour, line, closes = effect.move
            lights, moved = (
                None if kw is None else round(float(kw[buses].sum()), 6)
                for buses in (effect.lights, effect.shifts)
            )
            after = np.flatnonzero(is_awaited & self._needs(effect) if closes else ())
            is_awaited[after] = False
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

    def _needs(self, effect: Effect) -> Flags:
        """Per line: whether it carries power to the buses that this step feeds."""
        supply, lines = self.spell_at(effect.move.hour).supply, self.study.feeder.lines
        fed = effect.lights | effect.shifts
        on_the_way = supply.totals_below(fed.astype(np.float64)) > 0
        # A lateral with no switch of its own comes on with the rest of its zone.
        heads = self.study.network.heads
        in_zones = np.isin(heads, heads[on_the_way]) & effect.state.lit
        return state_of(on_the_way | in_zones, supply, len(lines)).live

    def _purpose(self, effect: Effect) -> str:
        lines, mending, (hour, line, closes) = self.study.feeder.lines, self.mending, effect.move
        ends = [lines.from_bus[line], lines.to_bus[line]]
        if closes and not mending.is_tied(effect.state)[ends].any():
            return "Back to normal"
        if closes:
            return "Back-feed" if effect.lights.any() else "Move load"
        if mending.mended[line] > hour + SAME_HOUR:
            return BOTH_ENDS
        if mending.zone_mended[ends].max() > hour + SAME_HOUR:
            return "Isolate damage"
        if self.spell_at(hour).state_at(hour).lit[ends].all():
            return "Free the tie" if lines.normally_open[line] else "Avoid a loop"
        return "Hold back load"


def _behind(supply: Supply, lines: list[int]) -> Flags:
    return most_on_path(supply.parent, np.isin(supply.feed_line, lines).astype(np.float64)) > 0
