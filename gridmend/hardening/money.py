"""What avoided harm is worth."""

from dataclasses import dataclass
from math import log1p

from gridmend.hardening.settings import Hardening


@dataclass(frozen=True)
class Money:
    avoided_per_year: float
    avoided_cost: float
    """Over the lifetime, at today's value."""
    benefit_cost_ratio: float | None
    payback_years: float | None
    """Discounted. None if the lifetime is too short."""


def appraise(cost: float, harm_avoided: float, settings: Hardening) -> Money:
    """The cost is paid now, and each year's benefit comes at its end."""
    yearly = harm_avoided * settings.outage_cost * settings.storms_per_year
    rate, years = settings.discount_percent / 100, settings.lifetime
    avoided = yearly * ((1 - (1 + rate) ** -years) / rate if rate > 1e-9 else years)
    payback = None
    if cost <= avoided and rate * cost < yearly:
        payback = -log1p(-rate * cost / yearly) / log1p(rate) if rate > 1e-9 else cost / yearly
    return Money(yearly, avoided, avoided / cost if cost else None, payback)
