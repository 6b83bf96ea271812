"""What a budget can buy on a feeder, and one choice from it."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from typing import NamedTuple

import numpy as np

from gridmend.analyses.case.climate import Climate
from gridmend.analyses.case.findings import NEW_SWITCH
from gridmend.analyses.exposure import can_be_hardened
from gridmend.basics.arrays import Floats, Ints
from gridmend.basics.errors import InputError, quoted, refuse
from gridmend.hardening.money import annuity
from gridmend.hardening.sections import Runs, Section, SectionProblem
from gridmend.hardening.settings import Measure
from gridmend.hardening.siting import best_sites
from gridmend.hazards.wind import is_transmission
from gridmend.network.scale import lengths_km
from gridmend.study.study import Study

USUAL_BUDGET_PER_KM, LEAST_USUAL_BUDGET = 5000, 100_000


class Portfolio(NamedTuple):
    sections: tuple[Section, ...] = ()
    switches: int = 0
    """How many of the sites have one, in their order."""

    @property
    def only_switches(self) -> "Portfolio":
        return Portfolio((), self.switches)


def usual_budget(study: Study) -> float:
    km = lengths_km(study.ground)[0][can_be_hardened(study)].sum()
    return max(LEAST_USUAL_BUDGET, float(f"{USUAL_BUDGET_PER_KM * km:.1g}"))


@dataclass(frozen=True, eq=False)
class Offers:
    study: Study
    climate: Climate

    def __post_init__(self) -> None:
        names = Counter([NEW_SWITCH, *(measure.option for measure in self.measures)])
        refuse(
            f"Two measures are called {quoted(name)}." for name, count in names.items() if count > 1
        )

    @property
    def measures(self) -> tuple[Measure, ...]:
        return self.study.options.hardening.catalogue

    @cached_property
    def budget(self) -> float:
        given = self.study.options.spending.budget
        return max(usual_budget(self.study), self._forced_cost) if given is None else given

    @cached_property
    def problem(self) -> SectionProblem:
        """With no values yet."""
        study, feeder, (km, _) = self.study, self.study.feeder, lengths_km(self.study.ground)
        is_usable = can_be_hardened(study) | (feeder.in_service & (km == 0))
        runs = Runs.of(feeder, is_usable, feeder.behind_lines(study.basis_values), km)
        allowed = np.ones((len(self.measures), len(runs.line)), dtype=np.bool_)
        names = np.array(feeder.lines.names, dtype=object)[runs.line]
        for at, measure in enumerate(self.measures):
            barred = {
                line for line, own in study.options.hardening.forbidden if own == measure.option
            }
            allowed[at] = [name not in barred for name in names]
        return SectionProblem(
            runs, self.measures, km[runs.line] / runs.pieces, allowed, np.zeros(allowed.shape)
        )

    @cached_property
    def _forced(self) -> tuple[list[Section], list[str]]:
        """And a warning for each that cannot be built."""
        problem, index = self.problem, self.study.feeder.lines.index
        number = {measure.option: at for at, measure in enumerate(self.measures)}
        measure_at, warnings = dict[int, int](), []
        for line, option in self.study.options.hardening.forced.items():
            places = np.flatnonzero((problem.runs.line == index[line]) & (problem.km > 0)).tolist()
            if option in number and places:
                measure_at |= dict.fromkeys(places, number[option])
            else:
                warnings.append(
                    f"{quoted(option)} is forced on line {quoted(line)}, but is not on offer there."
                )
        return problem.forced(measure_at), warnings

    @property
    def warnings(self) -> list[str]:
        return self._forced[1]

    @property
    def _forced_cost(self) -> float:
        return self.problem.cost_of(*self._forced[0])

    @cached_property
    def free_budget(self) -> float:
        if self._forced_cost > self.budget:
            raise InputError(
                f"The forced measures cost {self._forced_cost:,.0f} with their set-up, which is over "
                f"the budget of {self.budget:,.10g}."
            )
        return self.budget - self._forced_cost

    def sites(self, count: int) -> list[int]:
        """The line of each new switch: fewer if no more help or can be paid for."""
        count = min(count, int(self.free_budget // self.study.options.case.switch_cost))
        found, more = self._siting
        found.extend(islice(more, max(0, count - len(found))))
        return found[:count]

    @cached_property
    def _siting(self) -> tuple[list[int], Iterator[int]]:
        """Those found so far, and the search for more, which is slow."""
        study, hours = self.study, self.climate.hours_a_year.sum(axis=0)
        allowed = ~is_transmission(study.feeder)
        return [], best_sites(study.feeder, hours, study.weights, study.switched, allowed)

    @cached_property
    def effects(self) -> Floats:
        """The share of failures avoided, by measure, cause and line."""
        is_unknown = self.climate.threats[0].has_own_chance
        return np.array([measure.effect_on(is_unknown) for measure in self.measures])

    def lines_of(self, section: Section) -> tuple[Ints, Floats]:
        """In order, with the share of each one's length that it covers."""
        runs, places = self.problem.runs, slice(section.first, section.end)
        firsts = np.flatnonzero(np.diff(runs.line[places], prepend=-1))
        counts = np.diff(firsts, append=section.end - section.first)
        return runs.line[places][firsts], counts / runs.pieces[places][firsts]

    def share_before(self, section: Section) -> float:
        """Of its first line, which lies between that line's upper end and the section."""
        runs = self.problem.runs
        pieces = int(runs.pieces[section.first])
        earlier = runs.line[max(0, section.first - pieces) : section.first]
        return int((earlier == runs.line[section.first]).sum()) / pieces

    def _effect_on(self, section: Section) -> tuple[Ints, Floats]:
        lines, shares = self.lines_of(section)
        return lines, self.effects[section.measure][:, lines] * shares

    def effect_of(self, portfolio: Portfolio) -> Floats:
        effect = np.zeros(self.climate.hours_a_year.shape)
        for lines, own in map(self._effect_on, portfolio.sections):
            effect[:, lines] += own
        return effect

    def switched(self, portfolio: Portfolio) -> Study:
        lines = self.sites(portfolio.switches)
        return self.study.with_switches_on(lines) if lines else self.study

    def avoided(self, portfolio: Portfolio, by_cause: Floats) -> Floats:
        """For each section, the part that it prevents of a figure by cause and line."""
        effects = map(self._effect_on, portfolio.sections)
        return np.array([(own * by_cause[:, lines]).sum() for lines, own in effects])

    def _annuity(self, life: float) -> float:
        return annuity(life, self.study.options.economics.discount_percent)

    @cached_property
    def measure_years(self) -> Floats:
        """What a yearly saving counts for in the choice: the discounted life, less upkeep's share."""
        years = np.array([self._annuity(one.life_years) for one in self.measures])
        costs = np.array([one.cost_per_km or 1e-9 for one in self.measures])
        return years * costs / (costs + years * [one.upkeep_per_km for one in self.measures])

    @property
    def switch_years(self) -> float:
        return self._annuity(self.study.options.case.switch_life_years)

    def after_switch_upkeep(self, portfolio: Portfolio) -> float:
        """The share of a saving that counts, since switches cost more than the budget pays."""
        upkeep = portfolio.switches * self.switch_years * self.study.options.case.switch_upkeep
        return self.budget / (self.budget + upkeep) if upkeep else 1.0

    def spend(self, worth: Floats, switches: int = 0) -> Portfolio:
        """`worth` is what all the failures of a year cost, by cause and line."""
        chosen, problem = self._forced[0], self.problem
        left = self.free_budget - switches * self.study.options.case.switch_cost
        if self.measures and len(problem.km):
            worth = worth * (self.climate.hours_a_year > 0)
            value = (self.effects * worth).sum(axis=1)[:, problem.runs.line] / problem.runs.pieces
            valued = replace(problem, value=value * self.measure_years[:, None]).without(chosen)
            chosen = problem.joined([*chosen, *valued.spend(left)])
        return Portfolio(tuple(chosen), switches)
