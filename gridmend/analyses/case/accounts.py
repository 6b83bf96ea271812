"""From yearly savings to a benefit-cost ratio, and how that moves with each assumption."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from gridmend.analyses.case.climate import Climate
from gridmend.analyses.case.findings import Swing
from gridmend.basics.arrays import Floats
from gridmend.hardening.case_settings import LARGE, LBNL_PRICES
from gridmend.hardening.money import annuity

BUSINESS_SHARE = 0.1


@dataclass(frozen=True, eq=False)
class Accounts:
    """The first four are by project. Costs are paid now, and each year's savings come at its end."""

    cost: Floats
    life: Floats
    upkeep: Floats
    share: Floats
    """Of the outages avoided. A project's share ends with its life."""
    crew_hours: Floats
    """Avoided in one storm, by wind and project."""
    outages: Floats
    """Avoided in one storm, by wind and by the tariff's row and band."""
    per_year: Floats
    prices: Floats
    crew_hour_cost: float
    discount_percent: float

    @property
    def years(self) -> Floats:
        return np.array([annuity(life, self.discount_percent) for life in self.life.tolist()])

    @property
    def outage_years(self) -> float:
        return float(self.years @ self.share)

    @property
    def outages_a_year(self) -> Floats:
        return np.tensordot(self.per_year, self.outages, 1)

    @property
    def outages_avoided(self) -> Floats:
        return self.years * self.share * (self.outages_a_year * self.prices).sum()

    @property
    def repairs_avoided(self) -> Floats:
        return self.years * (self.per_year @ self.crew_hours) * self.crew_hour_cost

    @property
    def all_upkeep(self) -> Floats:
        return self.years * self.upkeep

    @property
    def benefit(self) -> Floats:
        return self.outages_avoided + self.repairs_avoided - self.all_upkeep

    @property
    def ratio(self) -> float:
        return float(self.benefit.sum() / self.cost.sum())

    @property
    def extrapolated(self) -> float:
        """The share of the outage cost avoided that lies past the longest priced outage."""
        costs = self.outages_a_year * self.prices
        is_flat = len(self.prices) == 1
        return (
            0.0
            if is_flat or costs.sum() <= 0
            else float(np.clip(costs[:, -1].sum() / costs.sum(), 0, 1))
        )

    @property
    def break_even_price(self) -> float | None:
        unpaid = float((self.cost + self.all_upkeep - self.repairs_avoided).sum())
        units = self.outage_years * float(self.outages_a_year.sum())
        return max(0.0, unpaid / units) if units > 0 else None


Variant = tuple[str, Accounts]


def sensitivity(
    accounts: Accounts, climate: Climate, simulated: Mapping[str, Mapping[str, float]]
) -> tuple[Swing, ...]:
    """The widest swing first. `simulated` has two factors on the outages for each further assumption."""
    ways = {assumption: variants for assumption, *variants in _variants(accounts, climate)}
    for assumption, factors in simulated.items():
        ways[assumption] = [
            (words, replace(accounts, outages=factor * accounts.outages))
            for words, factor in factors.items()
        ]
    swings = []
    for assumption, variants in ways.items():
        (low, low_if), (high, high_if) = sorted((own.ratio, words) for words, own in variants)
        if high > low:
            swings.append(Swing(assumption, low_if, low, high_if, high))
    return tuple(sorted(swings, key=lambda swing: swing.low - swing.high))


def _variants(given: Accounts, climate: Climate) -> Iterator[tuple[str, Variant, Variant]]:
    def times(words: str, name: str, factor: float | Floats) -> Variant:
        return words, replace(given, **{name: getattr(given, name) * factor})

    def discounted(percent: float) -> Variant:
        return f"{percent:g}%", replace(given, discount_percent=percent)

    def winds(words: str, factor: float) -> Variant:
        return words, replace(given, per_year=climate.per_year_if(factor))

    halved_or_doubled = {
        "Price of outages": "prices",
        "How often storms come": "per_year",
        "Cost of repairs": "crew_hour_cost",
    }
    for assumption, name in halved_or_doubled.items():
        yield assumption, times("half", name, 0.5), times("double", name, 2)
    yield "Cost of the work", times("50% more", "cost", 1.5), times("25% less", "cost", 0.75)
    yield "Lives", times("25% shorter", "life", 0.75), times("25% longer", "life", 1.25)
    rate = given.discount_percent
    yield "Discount rate", discounted(rate + 2), discounted(max(0, rate - 2))
    if len(climate.speeds) > 1:
        yield "Wind speeds", winds("10% weaker", 0.9), winds("10% stronger", 1.1)
    if len(given.prices) == 1:
        return
    is_long = np.arange(given.prices.shape[1]) == given.prices.shape[1] - 1
    yield (
        "Hours past the 16th",
        times("free", "prices", 1.0 - is_long),
        times("double", "prices", 1.0 + is_long),
    )
    mixed, large = given.prices.copy(), np.array([*LBNL_PRICES[LARGE], LBNL_PRICES[LARGE][-1]])
    mixed[-1] += BUSINESS_SHARE * (large - mixed[-1])
    yield (
        "Load of no known class",
        ("as assumed", given),
        ("10% business", replace(given, prices=mixed)),
    )
