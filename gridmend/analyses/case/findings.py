"""What a hardening case finds. Money is in the study's currency, and at today's value unless it is yearly."""

from dataclasses import dataclass

from gridmend.study.study import Study
from gridmend.uncertainty.statistics import Interval

NEW_SWITCH = "New switch"


@dataclass(frozen=True)
class CaseProject:
    number: int
    measure: str
    from_bus: str
    to_bus: str
    starts_after_km: float
    stops_short_km: float
    """It may begin past its first bus and end short of its last, part way along a long line."""
    area: str
    km: float
    cost: float
    life_years: float
    customers_helped: float | None
    kw_helped: float | None
    """Of all that a failure there would darken. For a switch, of what it spares."""
    benefit: float | None
    """Its part of the whole, which is not what leaving it out alone would lose."""
    benefit_cost_ratio: float | None
    lines: tuple[str, ...]
    shares: tuple[float, ...]
    """Of each line's length."""
    path: tuple[tuple[float, ...], ...]
    """In the feeder's coordinates. It is empty where there are none."""


@dataclass(frozen=True)
class Saving:
    """In an average year, while every project lasts."""

    before: float
    after: float
    saved: Interval

    @property
    def share(self) -> float:
        return self.saved.value / self.before if self.before else 0.0


@dataclass(frozen=True)
class Appraisal:
    outages_avoided: float
    repairs_avoided: float
    upkeep: float
    benefit: Interval
    """The first two less the third."""
    benefit_cost_ratio: Interval | None
    """None if nothing is spent."""
    extrapolated: float
    """The share of `outages_avoided` from hours past the 16th, where the prices by class stop."""
    mean_price: float | None
    """Of each unit of outage that is avoided."""


@dataclass(frozen=True)
class WindLoss:
    """The mean loss in one storm, in money if outages have a price, and otherwise in the case's unit."""

    speed: float | None
    years: float
    per_year: float
    jobs: float
    before: float
    after: float


@dataclass(frozen=True)
class AreaBenefit:
    area: str
    customers: float | None
    customer_hours_saved: float | None
    """In a year."""
    outages_avoided: float | None
    share_avoided: float
    """Of its own outages."""


@dataclass(frozen=True)
class Swing:
    """The benefit-cost ratio if one assumption were otherwise, with the same projects."""

    assumption: str
    low_if: str
    low: float
    high_if: str
    high: float


@dataclass(frozen=True)
class Margin:
    """How much more harm is avoided than by a rule of thumb, as a share of what the rule avoids."""

    rule: str
    more: Interval


@dataclass(frozen=True, eq=False, repr=False)
class HardeningCase:
    budget: float
    currency: str
    projects: tuple[CaseProject, ...]
    """The best value first."""
    unit: str
    """Of `outages`: kWh, or customer-hour where load is unknown."""
    outages: Saving
    customer_hours: Saving | None
    harm: Saving
    """As the plans weigh it, with priorities."""
    loss: Saving | None
    """The cost of outages and repairs. It and `money` are None if outages have no price."""
    money: Appraisal | None
    break_even_price: float | None
    """Of one unit, at which the ratio is 1. It is 0 if the repairs avoided are enough."""
    by_wind: tuple[WindLoss, ...]
    by_area: tuple[AreaBenefit, ...]
    sensitivity: tuple[Swing, ...]
    margins: tuple[Margin, ...]
    warnings: tuple[str, ...]
    storms: int
    training_storms: int
    """They are 0 for a first answer, which is chosen for one crew."""
    example: tuple[int, int]
    """The wind and the number of a reported storm whose saving is typical of that wind."""
    estimates_customers: bool
    geographic: bool
    study: Study | None = None
    """A case that is kept in a cache has none."""

    def __repr__(self) -> str:
        return f"<HardeningCase of {len(self.projects)} projects for {self.cost:,.0f}>"

    @property
    def cost(self) -> float:
        return round(sum(project.cost for project in self.projects), 2)
