"""Spends a budget on connected sections of line, each with a set-up cost and a least length.

The feeder is cut into runs, each of which follows the heaviest load at every fork. A section is a stretch
of one run with one measure. At a given price of money, dynamic programming finds each run's best sections
exactly. Bisection finds the price at which they just fit the budget (a Lagrangian relaxation), and the
choices on either side of it are then trimmed or lengthened to use what there is.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from math import inf, sqrt
from typing import NamedTuple

import numpy as np

from gridmend.basics.arrays import Flags, Floats, Ints
from gridmend.hardening.settings import Measure
from gridmend.network.feeder import Feeder

BISECTIONS, LOWEST_PRICE = 13, 1e-7
REFILLS, FEW_PLACES = 2, 200
SAME_KM, SAME_COST = 1e-9, 1e-3
LONGEST_PLACE_KM, MOST_PIECES = 0.25, 100


class Section(NamedTuple):
    measure: int
    first: int
    end: int
    """It holds the places from `first` up to, but not including, this."""


@dataclass(frozen=True, eq=False)
class Runs:
    line: Ints
    """By place: run after run, each from its source's end."""
    starts: Ints
    """The first place of each run, and then the number of places."""
    pieces: Ints
    """By place: how many equal places its line is cut into, so that part of a long one can be hardened."""

    @classmethod
    def of(cls, feeder: Feeder, is_usable: Flags, load_behind: Floats, km: Floats) -> "Runs":
        from_bus, to_bus = feeder.lines.from_bus.tolist(), feeder.lines.to_bus.tolist()
        usable = np.flatnonzero(is_usable)
        by_load = usable[np.argsort(load_behind[usable], kind="stable")].tolist()
        onward = {from_bus[line]: line for line in by_load}
        following = {line: onward[to_bus[line]] for line in by_load if to_bus[line] in onward}
        lines, starts = [], [0]
        for line in sorted(set(by_load) - set(following.values())):
            lines.append(line)
            while lines[-1] in following:
                lines.append(following[lines[-1]])
            starts.append(len(lines))
        whole = np.array(lines, dtype=np.int64)
        pieces = np.ceil(km[whole] / LONGEST_PLACE_KM).clip(1, MOST_PIECES).astype(np.int64)
        places_before = np.append(0, np.cumsum(pieces))
        return cls(np.repeat(whole, pieces), places_before[starts], np.repeat(pieces, pieces))

    @cached_property
    def run_at(self) -> Ints:
        return np.repeat(np.arange(len(self.starts) - 1), np.diff(self.starts))


@dataclass(frozen=True, eq=False)
class SectionProblem:
    runs: Runs
    measures: Sequence[Measure]
    km: Floats
    """By place. It is 0 for a device that a section only passes through."""
    allowed: Flags
    """By measure and place, as is `value`."""
    value: Floats

    @cached_property
    def _km_before(self) -> list[float]:
        return [0.0, *np.cumsum(self.km).tolist()]

    @cached_property
    def _value_before(self) -> list[list[float]]:
        return [[0.0, *own] for own in np.cumsum(self.value, axis=1).tolist()]

    @cached_property
    def _line_cost(self) -> Floats:
        return np.outer([measure.cost_per_km for measure in self.measures], self.km)

    def km_of(self, section: Section) -> float:
        return self._km_before[section.end] - self._km_before[section.first]

    def cost_of(self, *sections: Section) -> float:
        return sum(
            self.measures[one.measure].setup_cost
            + self.measures[one.measure].cost_per_km * self.km_of(one)
            for one in sections
        )

    def value_of(self, *sections: Section) -> float:
        before = self._value_before
        return sum(
            before[measure][end] - before[measure][first] for measure, first, end in sections
        )

    def without(self, sections: Sequence[Section]) -> "SectionProblem":
        allowed = self.allowed.copy()
        for _, first, end in sections:
            allowed[:, first:end] = False
        return replace(self, allowed=allowed)

    def spend(self, budget: float) -> list[Section]:
        """Where a few long lines take all the budget, one measure by itself may fit it better."""
        problems, budget = [self], budget + SAME_COST
        if len(self.km) <= FEW_PLACES:
            alone = np.eye(len(self.measures), dtype=np.bool_)[:, :, None]
            problems += [replace(self, allowed=self.allowed & own) for own in alone]
        starts = dict.fromkeys(tuple(start) for one in problems for start in one._starts(budget))
        return self._best(self._filled([*start], budget, REFILLS) for start in starts)

    def _best(self, choices: Iterable[list[Section]]) -> list[Section]:
        return max(choices, key=lambda choice: self.value_of(*choice))

    def _starts(self, budget: float) -> list[list[Section]]:
        within, beyond = self._affordable(budget)._either_side_of(budget)
        return [within, self._trimmed(beyond, budget)] if beyond else [within]

    def _filled(self, sections: list[Section], budget: float, refills: int) -> list[Section]:
        chosen = self._lengthened(sections, budget)
        if refills:
            more = self._best(self.without(chosen)._starts(budget - self.cost_of(*chosen)))
            chosen = self._filled(chosen + more, budget, refills - 1) if more else chosen
        return self.joined(chosen)

    def _affordable(self, budget: float) -> "SectionProblem":
        setups = np.array([[measure.setup_cost] for measure in self.measures])
        least = np.array([[measure.least_km * measure.cost_per_km] for measure in self.measures])
        fits = setups + np.maximum(least, self._line_cost) <= budget
        return replace(self, allowed=self.allowed & fits)

    def _either_side_of(self, budget: float) -> tuple[list[Section], list[Section]]:
        """The choices at the prices just above and just below the budget's. None is below if all fits."""
        if not self.allowed.any():
            return [], []
        high = self.value.sum() / budget if budget > 0 else self.value.sum()
        within, beyond = self._at_price(high), self._at_price(low := LOWEST_PRICE * high)
        if self.cost_of(*beyond) <= budget:
            return beyond, []
        for _ in range(BISECTIONS):
            choice = self._at_price(price := sqrt(low * high))
            if self.cost_of(*choice) <= budget:
                within, high = choice, price
            else:
                beyond, low = choice, price
        return within, beyond

    def _at_price(self, price: float) -> list[Section]:
        """The sections with the most value less cost, at this much value for each unit of money."""
        gain, starts = self.value - price * self._line_cost, self.runs.starts
        fees = price * np.array([measure.setup_cost for measure in self.measures])
        most = np.add.reduceat(gain.clip(0) * self.allowed, starts[:-1], axis=1)
        might_pay = most > fees[:, None]
        found = []
        for run in np.flatnonzero(might_pay.any(axis=0)).tolist():
            measures = np.flatnonzero(might_pay[:, run]).tolist()
            found += self._best_on_run(
                int(starts[run]), int(starts[run + 1]), measures, gain, fees.tolist()
            )
        return found

    def _best_on_run(
        self, first: int, end: int, measures: list[int], gain: Floats, fees: list[float]
    ) -> list[Section]:
        count, km = end - first, self._km_before[first : end + 1]
        before = {m: [0.0, *np.cumsum(gain[m, first:end]).tolist()] for m in measures}
        allowed = {m: self.allowed[m, first:end].tolist() for m in measures}
        least = {m: max(self.measures[m].least_km - SAME_KM, SAME_KM) for m in measures}
        # For each measure: the best place so far at which a section that is long enough could begin.
        opening, untried = dict.fromkeys(measures, (-inf, 0)), dict.fromkeys(measures, 0)
        best, last = [0.0] * (count + 1), dict[int, tuple[int, int]]()
        for stop in range(1, count + 1):
            best[stop] = best[stop - 1]
            for m in measures:
                if not allowed[m][stop - 1]:
                    opening[m], untried[m] = (-inf, 0), stop
                    continue
                while km[stop] - km[start := untried[m]] >= least[m]:
                    opening[m] = max(opening[m], (best[start] - before[m][start], start))
                    untried[m] += 1
                if (total := opening[m][0] + before[m][stop] - fees[m]) > best[stop]:
                    best[stop], last[stop] = total, (m, opening[m][1])
        found, stop = [], count
        while stop:
            if stop in last:
                measure, start = last[stop]
                found.append(Section(measure, first + start, first + stop))
                stop = start
            else:
                stop -= 1
        return found

    def _trimmed(self, sections: list[Section], budget: float) -> list[Section]:
        """Gives up whichever end or whole section loses least for the money that is still to be found."""
        kept = list(sections)
        while (excess := self.cost_of(*kept) - budget) > 0:
            cuts = [
                ((self.value_of(one) - self.value_of(*rest)) / min(saved, excess), at, rest)
                for at, one in enumerate(kept)
                for rest in ([], *([shorter] for shorter in self._shorter(one)))
                if (saved := self.cost_of(one) - self.cost_of(*rest)) > 0
            ]
            _, at, rest = min(cuts)
            kept[at : at + 1] = rest
        return kept

    def _shorter(self, section: Section) -> Iterator[Section]:
        measure, first, end = section
        overhead = (first + np.flatnonzero(self.km[first:end])).tolist()
        for kept in (overhead[1:], overhead[:-1]) if len(overhead) > 1 else ():
            shorter = Section(measure, kept[0], kept[-1] + 1)
            if self.km_of(shorter) >= self.measures[measure].least_km - SAME_KM:
                yield shorter

    def _lengthened(self, sections: list[Section], budget: float) -> list[Section]:
        grown, is_free = list(sections), self.without(sections).allowed
        while True:
            left = budget - self.cost_of(*grown)
            steps = [
                (gain / (cost or SAME_KM), at, longer)
                for at, one in enumerate(grown)
                for longer in self._longer(one, is_free[one.measure])
                if (cost := self.cost_of(longer) - self.cost_of(one)) <= left
                and (gain := self.value_of(longer) - self.value_of(one)) > 0
            ]
            if not steps:
                return grown
            _, at, longer = max(steps)
            grown[at], is_free[:, longer.first : longer.end] = longer, False

    def _longer(self, section: Section, is_free: Flags) -> Iterator[Section]:
        measure, first, end = section
        run = self.runs.run_at[first]
        for places in (
            range(first - 1, self.runs.starts[run] - 1, -1),
            range(end, self.runs.starts[run + 1]),
        ):
            stop = next((place for place in places if self.km[place] or not is_free[place]), None)
            if stop is not None and is_free[stop]:
                yield Section(measure, min(first, stop), max(end, stop + 1))

    def joined(self, sections: list[Section]) -> list[Section]:
        """Two that touch and have the same measure are one, with one set-up cost."""
        ordered = sorted(sections, key=lambda one: one.first)
        joined, run_at = ordered[:1], self.runs.run_at
        for one, other in pairwise(ordered):
            touches = one.end == other.first and run_at[one.first] == run_at[other.first]
            if touches and one.measure == other.measure:
                joined[-1] = joined[-1]._replace(end=other.end)
            else:
                joined.append(other)
        return joined

    def forced(self, measure_at: dict[int, int]) -> list[Section]:
        """The sections that these places make, however short."""
        return self.joined([Section(measure, at, at + 1) for at, measure in measure_at.items()])
