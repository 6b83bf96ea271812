"""A portfolio as projects that could be let, each with its part of the saving."""

from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any, NamedTuple

import numpy as np

from gridmend.analyses.case.accounts import Accounts
from gridmend.analyses.case.choosing import lasting
from gridmend.analyses.case.findings import NEW_SWITCH, CaseProject
from gridmend.analyses.case.judges import Judge, one_crew_judge
from gridmend.analyses.case.ledger import Ledger
from gridmend.analyses.case.offers import Offers, Portfolio
from gridmend.analyses.stakes import darkened
from gridmend.basics.arrays import Floats, Ints
from gridmend.network.scale import lengths_km


class _Stretch(NamedTuple):
    measure: str
    lines: Ints
    shares: Floats
    share_before: float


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
        options, problem, climate = offers.study.options, offers.problem, offers.climate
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
        case = options.case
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
            options.economics.discount_percent,
        )

    def projects(self, accounts: Accounts) -> tuple[CaseProject, ...]:
        """The best value first."""
        offers, is_priced = self.offers, self.ledger.is_priced
        stretches = [
            _Stretch(
                offers.measures[one.measure].option, *offers.lines_of(one), offers.share_before(one)
            )
            for one in self.portfolio.sections
        ]
        stretches += [
            _Stretch(NEW_SWITCH, np.array([line]), np.ones(1), 0.0) for line in self._sites
        ]
        customers, kw = (
            self._helped(own, stretches)
            for own in (self.ledger.customers, offers.study.feeder.buses.kw)
        )
        benefits = accounts.benefit
        worth = benefits if is_priced else accounts.share * accounts.years
        ranked, found = np.argsort(-worth / np.maximum(accounts.cost, 1e-9), kind="stable"), []
        for number, at in enumerate(ranked.tolist(), 1):
            cost, benefit = round(float(accounts.cost[at]), 2), float(benefits[at])
            found.append(
                CaseProject(
                    number=number,
                    cost=cost,
                    life_years=float(accounts.life[at]),
                    customers_helped=customers[at],
                    kw_helped=kw[at],
                    benefit=benefit if is_priced else None,
                    benefit_cost_ratio=benefit / cost if is_priced and cost else None,
                    **self._place(stretches[at]),
                )
            )
        return tuple(found)

    def _helped(self, values: Floats | None, stretches: list[_Stretch]) -> list[float | None]:
        if values is None:
            return [None] * len(stretches)
        study = self.offers.study
        dark = darkened(study.network, values)
        spared = dark - study.feeder.behind_lines(values)
        return [
            round(float((spared if one.measure == NEW_SWITCH else dark)[one.lines].max()), 6)
            for one in stretches
        ]

    def _place(self, stretch: _Stretch) -> dict[str, Any]:
        """The fields of a project that say what is built where."""
        study, (measure, lines, shares, share_before) = self.offers.study, stretch
        feeder, km = study.feeder, lengths_km(study.ground)[0][lines]
        starts = np.append(share_before, np.zeros(len(lines) - 1))
        first_bus, last_bus = feeder.lines.from_bus[lines[0]], feeder.lines.to_bus[lines[-1]]
        areas, area_of_bus = self.ledger.areas
        parts = [*map(_part_of, map(feeder.path_of, lines.tolist()), starts, starts + shares)]
        points = np.concatenate([parts[0], *(part[1:] for part in parts[1:])])
        return {
            "measure": measure,
            "from_bus": feeder.buses.names[first_bus],
            "to_bus": feeder.buses.names[last_bus],
            "starts_after_km": round(float(share_before * km[0]), 6),
            "stops_short_km": abs(round(float((1 - starts[-1] - shares[-1]) * km[-1]), 6)),
            "area": [*areas, ""][area_of_bus[last_bus]],
            "km": 0.0 if measure == NEW_SWITCH else round(float(km @ shares), 6),
            "lines": tuple(feeder.lines.names[line] for line in lines),
            "shares": tuple(shares.tolist()),
            "path": () if np.isnan(points).any() else tuple(map(tuple, points.tolist())),
        }


def _part_of(path: Floats, start: float, end: float) -> Floats:
    """The points between two shares of its length."""
    along = np.append(0, np.cumsum(np.hypot(*np.diff(path, axis=0).T)))
    if end - start > 1 - 1e-9 or not along[-1] > 0:
        return path
    along /= along[-1]
    wanted = [start, *along[(start < along) & (along < end)], end]
    return np.column_stack([np.interp(wanted, along, axis) for axis in path.T])
