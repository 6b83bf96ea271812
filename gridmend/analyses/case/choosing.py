"""Chooses a portfolio: first for one crew, and then on simulated storms.

A judge says what each line's failures are worth, given a portfolio. Spending the budget at those values
gives another portfolio, which is kept only if the judge finds it better. The number of new switches is
moved up or down for as long as that helps, so they win their share of the budget or get none.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np

from gridmend.analyses.case.judges import Judge, one_crew_judge
from gridmend.analyses.case.offers import Offers, Portfolio
from gridmend.basics.arrays import Floats

SWITCH_COUNTS = (0, 1, 3, 5, 8, 12, 18, 27, 40)
ROUNDS, MOST_SIMULATED_STEPS = 2, 2
RULES = {"likeliest": "Likeliest to fail first", "most_load": "Most load first"}


def first_choice(offers: Offers) -> Portfolio:
    search = Search.by(offers, one_crew_judge(offers, offers.study.weights))
    return search.climbed(search.best_with(0, ROUNDS), len(SWITCH_COUNTS), ROUNDS)


def improved(offers: Offers, start: Portfolio, judge: Judge) -> Portfolio:
    search = Search.by(offers, judge)
    best = max(start, search.best_with(start.switches, ROUNDS), key=search.score)
    return search.climbed(best, MOST_SIMULATED_STEPS, 1)


def by_rules_of_thumb(offers: Offers) -> dict[str, Portfolio]:
    """Each lets projects as Gridmend does, and differs only in what it takes a failure to be worth."""
    hours, study = offers.climate.hours_a_year, offers.study
    worths = hours, hours * study.feeder.behind_lines(study.weights)
    return dict(zip(RULES, map(offers.spend, worths), strict=True))


def lasting(offers: Offers, portfolio: Portfolio, worth: Floats) -> float:
    """The mean of its sections' discounted lives, each by its part of the saving."""
    parts = offers.avoided(portfolio, worth)
    years = offers.measure_years[[section.measure for section in portfolio.sections]]
    return float(np.average(years, weights=parts)) if parts.any() else 0.0


@dataclass(frozen=True, eq=False)
class Search:
    offers: Offers
    judge: Judge

    @classmethod
    def by(cls, offers: Offers, judge: Judge) -> "Search":
        return cls(offers, cache(judge))

    def score(self, portfolio: Portfolio) -> float:
        """The harm avoided over the lives of its parts."""
        nothing, switched, whole = map(
            self.judge, (Portfolio(), portfolio.only_switches, portfolio)
        )
        years = lasting(self.offers, portfolio, switched.worth + whole.worth)
        by_switches = (nothing.harm - switched.harm) * self.offers.switch_years
        by_sections = (switched.harm - whole.harm) * years
        return (by_switches + by_sections) * self.offers.after_switch_upkeep(portfolio)

    def best_with(self, switches: int, rounds: int) -> Portfolio:
        worth, found = self.judge(Portfolio((), switches)).worth, []
        for _ in range(rounds):
            found.append(self.offers.spend(worth, switches))
            worth = (worth + self.judge(found[-1]).worth) / 2
        return max(found, key=self.score)

    def climbed(self, best: Portfolio, most_steps: int, rounds: int) -> Portfolio:
        start = best.switches
        more = [count for count in SWITCH_COUNTS if count > start]
        fewer = [count for count in reversed(SWITCH_COUNTS) if count < start]
        for way in (more, fewer):
            for count in way[:most_steps]:
                if (possible := len(self.offers.sites(count))) == best.switches:
                    break
                if self.score(tried := self.best_with(possible, rounds)) <= self.score(best):
                    break
                best = tried
            if best.switches != start:
                break
        return best
