"""A portfolio as projects that could be let, each with its part of the saving."""

from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np

from gridmend.analyses.case.accounts import Accounts
from gridmend.analyses.case.choosing import lasting
from gridmend.analyses.case.findings import NEW_SWITCH, CaseProject
from gridmend.analyses.case.judges import Judge, one_crew_judge
from gridmend.analyses.case.ledger import Ledger
from gridmend.analyses.case.offers import Offers, Portfolio
from gridmend.analyses.stakes import darkened
from gridmend.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class Bought:
    """Whatever is by project has the sections first, and then the switches."""

    offers: Offers
    portfolio: Portfolio
    ledger: Ledger
    judge: Judge
    """It weighs by the ledger's `worth`, so that priorities have no part in any project's benefit."""

    @cached_property
    def _verdict(self) -> Judge:
        return cache(self.judge)

    @property
    def _sites(self) -> list[int]:
        return self.offers.sites(self.portfolio.switches)

    @cached_property
    def _switches_share(self) -> float:
        """The mean of what they save when bought first and when bought last."""
        sections, switches = self.portfolio
        if not (sections and switches):
            return float(bool(switches))
        parts = (Portfolio(), Portfolio((), switches), Portfolio(sections), self.portfolio)
        neither, switched, hardened, both = (self._verdict(part).harm for part in parts)
        if neither <= both:
            return 0.5
        return float(np.clip((neither - switched + hardened - both) / 2 / (neither - both), 0, 1))

    @cached_property
    def _worth(self) -> Floats:
        """Halfway between the feeder as it is and as it will be."""
        return self._verdict(Portfolio()).worth + self._verdict(self.portfolio).worth

    @property
    def shares(self) -> Floats:
        sections = self.offers.avoided(self.portfolio, self._worth)
        one_crew = one_crew_judge(self.offers, self.ledger.worth)
        harms = [one_crew(Portfolio((), count)).harm for count in range(len(self._sites) + 1)]
        switches = (-np.diff(harms)).clip(0)
        return np.append(
            (1 - self._switches_share) * sections / (sections.sum() or 1),
            self._switches_share * switches / (switches.sum() or 1),
        )

    def years(self, portfolio: Portfolio) -> float:
        """As the choice counts them, for this portfolio or for one with no switches."""
        share = self._switches_share if portfolio.switches else 0.0
        sections = (1 - share) * lasting(self.offers, portfolio, self._worth)
        years = share * self.offers.switch_years + sections
        return years * self.offers.after_switch_upkeep(portfolio)

    def accounts(self, outages: Floats) -> Accounts:
        offers, (sections, switches) = self.offers, self.portfolio
        settings, problem, climate = offers.study.settings, offers.problem, offers.climate
        rows = []
        for section in sections:
            measure = offers.measures[section.measure]
            rows.append(
                (
                    problem.cost_of(section),
                    measure.life_years,
                    measure.upkeep_per_km * problem.km_of(section),
                )
            )
        case = settings.case
        rows += [(case.switch_cost, case.switch_life_years, case.switch_upkeep)] * switches
        cost, life, upkeep = np.reshape(rows, (-1, 3)).T
        crew_hours = np.array(
            [offers.avoided(self.portfolio, hours) for hours in climate.hours_by_wind]
        )
        return Accounts(
            cost,
            life,
            upkeep,
            self.shares,
            np.pad(crew_hours, ((0, 0), (0, switches))),
            outages,
            climate.per_year,
            self.ledger.tariff.prices,
            case.crew_hour_cost,
            settings.hardening.discount_percent,
        )

    def projects(self, accounts: Accounts) -> tuple[CaseProject, ...]:
        offers, sections, feeder = self.offers, self.portfolio.sections, self.offers.study.feeder
        what = [
            (offers.measures[one.measure].option, offers.lines_of(one), offers.problem.km_of(one))
            for one in sections
        ] + [(NEW_SWITCH, np.array([line]), 0.0) for line in self._sites]
        customers, kw = map(self._helped, (self.ledger.customers, feeder.buses.kw))
        is_priced, benefits, found = self.ledger.is_priced, accounts.benefit.tolist(), []
        for at, (measure, lines, km) in enumerate(what):
            cost = round(float(accounts.cost[at]), 2)
            found.append(
                CaseProject(
                    number=0,
                    measure=measure,
                    from_bus=feeder.buses.names[feeder.lines.from_bus[lines[0]]],
                    to_bus=feeder.buses.names[feeder.lines.to_bus[lines[-1]]],
                    km=round(km, 6),
                    cost=cost,
                    life_years=float(accounts.life[at]),
                    customers_helped=customers[at],
                    kw_helped=kw[at],
                    benefit=benefits[at] if is_priced else None,
                    benefit_cost_ratio=benefits[at] / cost if is_priced and cost else None,
                    lines=tuple(feeder.lines.names[line] for line in lines),
                    path=self._path(lines),
                )
            )
        worth = accounts.benefit if is_priced else accounts.share * accounts.years
        ranked = np.argsort(-worth / np.maximum(accounts.cost, 1e-9), kind="stable")
        return tuple(replace(found[at], number=number) for number, at in enumerate(ranked, 1))

    def _helped(self, values: Floats | None) -> list[float | None]:
        offers, (sections, switches) = self.offers, self.portfolio
        if values is None:
            return [None] * (len(sections) + switches)
        dark = darkened(offers.study.network, values)
        spared = dark - offers.study.feeder.behind_lines(values)
        helped = [dark[offers.lines_of(one)].max() for one in sections]
        return [round(float(own), 6) for own in (*helped, *(spared[line] for line in self._sites))]

    def _path(self, lines: Ints) -> tuple[tuple[float, ...], ...]:
        first, *rest = map(self.offers.study.feeder.path_of, lines.tolist())
        points = np.concatenate([first, *(path[1:] for path in rest)])
        return () if np.isnan(points).any() else tuple(map(tuple, points.tolist()))
