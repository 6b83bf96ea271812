"""What a saving in each year to come is worth today."""

from dataclasses import dataclass
from math import log1p

from gridmend.hardening.settings import Economics

USUAL_PRICE_PER_KWH = 10.0
NO_RATE = 1e-9


@dataclass(frozen=True)
class Money:
    avoided_per_year: float
    avoided_cost: float
    """Over the lifetime, at today's value."""
    benefit_cost_ratio: float | None
    payback_years: float | None
    """Discounted. None if the lifetime is too short."""
    price: float | None
    """Of one `unit`. With None, nothing has been priced."""
    unit: str


def annuity(years: float, discount_percent: float) -> float:
    """Today's value of 1 at the end of each of these years."""
    rate = discount_percent / 100
    return (1 - (1 + rate) ** -years) / rate if rate > NO_RATE else years


def appraise(cost: float, loss_avoided: float, unit: str, settings: Economics) -> Money:
    """For choices made line by line: one flat price, and one lifetime. The cost is paid now."""
    price = settings.outage_cost
    if price is None and unit == "kWh":
        price = USUAL_PRICE_PER_KWH
    if price is None:
        return Money(0.0, 0.0, None, None, None, unit)
    yearly, rate = loss_avoided * price * settings.storms_per_year, settings.discount_percent / 100
    avoided, payback = yearly * annuity(settings.lifetime, settings.discount_percent), None
    if cost <= avoided and rate * cost < yearly:
        payback = -log1p(-rate * cost / yearly) / log1p(rate) if rate > NO_RATE else cost / yearly
    return Money(yearly, avoided, avoided / cost if cost else None, payback, price, unit)
