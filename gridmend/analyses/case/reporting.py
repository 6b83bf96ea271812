"""What a portfolio saves on fresh storms, as the findings of a case."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from gridmend.analyses.case.accounts import Accounts, sensitivity
from gridmend.analyses.case.choosing import RULES, by_rules_of_thumb
from gridmend.analyses.case.climate import StormSample
from gridmend.analyses.case.conditions import Factors
from gridmend.analyses.case.findings import (
    Appraisal,
    AreaBenefit,
    HardeningCase,
    Margin,
    Saving,
    WindLoss,
)
from gridmend.analyses.case.judges import plans_of
from gridmend.analyses.case.ledger import Losses
from gridmend.analyses.case.offers import Portfolio
from gridmend.analyses.case.projects import Bought
from gridmend.basics.arrays import Floats
from gridmend.network.scale import lengths_km

EXAMPLE_YEARS = 25
Tick = Callable[[], None]


@dataclass(frozen=True, eq=False)
class Report:
    """The same fresh storms without and with what is bought."""

    bought: Bought
    sample: StormSample
    before: Losses
    after: Losses

    @classmethod
    def of(cls, bought: Bought, sample: StormSample, tick: Tick) -> "Report":
        before, after = (
            bought.ledger.losses(plans_of(bought.offers, sample, portfolio), tick)
            for portfolio in (Portfolio(), bought.portfolio)
        )
        return cls(bought, sample, before, after)

    def margins(self, tick: Tick) -> Iterator[Margin]:
        bought, offers = self.bought, self.bought.offers
        own = bought.years(bought.portfolio) * (self.before.harm - self.after.harm)
        for rule, portfolio in by_rules_of_thumb(offers).items():
            harms = []
            for plan in plans_of(offers, self.sample, portfolio):
                harms.append(plan.harm)
                tick()
            theirs = bought.years(portfolio) * (self.before.harm - harms)
            if (avoided := float(self.sample.a_year(theirs))) > 0:
                ratio = float(self.sample.a_year(own)) / avoided
                # The interval of a ratio of two means, by the delta method.
                spread = self.sample.with_interval(own - ratio * theirs)
                yield Margin(RULES[rule], spread.around(ratio - 1, spread.reach / avoided))

    def case(
        self,
        margins: tuple[Margin, ...] = (),
        conditions: Factors | None = None,
        training_storms: int = 0,
    ) -> HardeningCase:
        bought, before, after = self.bought, self.before, self.after
        offers, ledger, study = bought.offers, bought.ledger, bought.offers.study
        accounts = bought.accounts(self.sample.by_wind(before.lost - after.lost))
        repairs = self._repair_costs()
        has_ratio = ledger.is_priced and accounts.cost.sum() > 0
        customer_hours = self._saving(before.customer_hours, after.customer_hours)
        warnings = [*offers.climate.threats[0].assumptions, lengths_km(study.ground)[1]]
        warnings += [*offers.warnings, *ledger.warnings, *offers.climate.warnings]
        return HardeningCase(
            budget=offers.budget,
            currency=study.options.case.currency,
            projects=bought.projects(accounts),
            unit=ledger.unit,
            outages=self._saving(before.lost, after.lost),
            customer_hours=None if ledger.customers is None else customer_hours,
            harm=self._saving(before.harm, after.harm),
            loss=self._loss(repairs) if ledger.is_priced else None,
            money=self._money(accounts) if ledger.is_priced else None,
            break_even_price=accounts.break_even_price,
            by_wind=tuple(self._by_wind(repairs)),
            by_area=tuple(self._by_area(accounts)),
            sensitivity=sensitivity(accounts, offers.climate, conditions or {})
            if has_ratio
            else (),
            margins=margins,
            warnings=tuple(dict.fromkeys(filter(None, warnings))),
            storms=len(self.sample.storms),
            training_storms=training_storms,
            example=self._example(),
            estimates_customers=ledger.kw_per_customer is not None,
            geographic=study.feeder.geographic,
        )

    def _example(self) -> tuple[int, int]:
        """Of the wind that comes nearest to once in a working life."""
        rates = self.sample.climate.reached_per_year
        wind = int(np.abs(np.log(rates * EXAMPLE_YEARS + 1e-12)).argmin())
        before, after = (own.harm[self.sample.winds == wind] for own in (self.before, self.after))
        typical = 1 - after.sum() / (before.sum() or 1)
        return wind, int(np.abs(1 - after / np.where(before > 0, before, 1) - typical).argmin())

    def _saving(self, before: Floats, after: Floats) -> Saving:
        before, after, sample = _totals(before), _totals(after), self.sample
        return Saving(
            float(sample.a_year(before)),
            float(sample.a_year(after)),
            sample.with_interval(before - after),
        )

    def _repair_costs(self) -> Floats:
        """In one storm of each wind, without and with. They are known exactly, so they need no sample."""
        offers = self.bought.offers
        hours, left = offers.climate.hours_by_wind, 1 - offers.effect_of(self.bought.portfolio)
        return offers.study.options.case.crew_hour_cost * np.array(
            [_totals(hours), _totals(hours * left)]
        )

    def _loss(self, repairs: Floats) -> Saving:
        outages = self._saving(self.before.cost, self.after.cost)
        before, after = (repairs @ self.sample.climate.per_year).tolist()
        return Saving(
            outages.before + before, outages.after + after, outages.saved.scaled(1, before - after)
        )

    def _money(self, accounts: Accounts) -> Appraisal:
        yearly = self._saving(self.before.cost, self.after.cost).saved
        repairs, upkeep = float(accounts.repairs_avoided.sum()), float(accounts.all_upkeep.sum())
        benefit, cost = (
            yearly.scaled(accounts.outage_years, repairs - upkeep),
            float(accounts.cost.sum()),
        )
        units = float(accounts.outages_a_year.sum())
        return Appraisal(
            outages_avoided=yearly.value * accounts.outage_years,
            repairs_avoided=repairs,
            upkeep=upkeep,
            benefit=benefit,
            benefit_cost_ratio=benefit.scaled(1 / cost) if cost else None,
            extrapolated=accounts.extrapolated,
            mean_price=yearly.value / units if units > 0 else None,
        )

    def _by_wind(self, repairs: Floats) -> Iterator[WindLoss]:
        climate, is_priced = self.sample.climate, self.bought.ledger.is_priced
        before, after = is_priced * repairs + [
            self.sample.by_wind(_totals(own.cost if is_priced else own.lost))
            for own in (self.before, self.after)
        ]
        with np.errstate(divide="ignore"):
            years = 1 / climate.reached_per_year
        rows = np.column_stack([years, climate.per_year, climate.jobs, before, after]).tolist()
        for speed, row in zip(climate.speeds.tolist(), rows, strict=True):
            yield WindLoss(None if np.isnan(speed) else speed, *row)

    def _by_area(self, accounts: Accounts) -> Iterator[AreaBenefit]:
        ledger, a_year = self.bought.ledger, self.sample.a_year
        hours, costs = (
            a_year(before - after)
            for before, after in zip(self.before[2:], self.after[2:], strict=True)
        )
        saved, whole = (
            (costs, a_year(self.before.cost))
            if ledger.is_priced
            else (hours, a_year(self.before.customer_hours))
        )
        customers = None if ledger.customers is None else ledger.by_area(ledger.customers)
        has_load = ledger.by_area(ledger.tariff.load) > 0
        for at in np.argsort(-saved, kind="stable"):
            if has_load[at]:
                yield AreaBenefit(
                    area=ledger.areas[0][at],
                    customers=None if customers is None else float(customers[at]),
                    customer_hours_saved=None if customers is None else float(hours[at]),
                    outages_avoided=float(costs[at] * accounts.outage_years)
                    if ledger.is_priced
                    else None,
                    share_avoided=float(saved[at] / whole[at]) if whole[at] else 0.0,
                )


def _totals(values: Floats) -> Floats:
    """Of each row."""
    return values.reshape(len(values), -1).sum(axis=1)
