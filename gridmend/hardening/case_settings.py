"""The settings of a hardening case. The defaults are illustrative, as docs/hardening.md says."""

from typing import Annotated, Any

from pydantic import Field, field_validator

from gridmend.basics.checked import BLANK_IS_NONE, Checked, ranged
from gridmend.basics.errors import InputError, listed, quoted
from gridmend.basics.quantities import Quantity
from gridmend.hardening.settings import Years

RETURN_PERIODS = (1, 2, 5, 10, 25, 50, 100)
CLIMATES = {
    "sheltered": (21, 24, 27, 29.5, 32.5, 35, 37),
    "inland": (25, 28, 31, 34, 37.5, 40, 43),
    "coastal": (26, 30, 35, 40, 47, 52, 57),
}
"""The gust in m/s for each of the return periods."""
HOMES, SMALL, LARGE = "Homes", "Small businesses", "Medium and large businesses"
LBNL_PRICES = {
    HOMES: (3.3, 1.6, 1.4, 1.3),
    SMALL: (295.0, 214.3, 267.3, 258.0),
    LARGE: (21.8, 12.1, 12.9, 12.7),
}
"""LBNL-6941E, table ES-1, in US dollars of 2013."""
PRICED_HOURS = (1, 4, 8, 16)
Price = Annotated[float, ranged(Quantity("The price", 0, 1e12))]


class Wind(Checked):
    speed: Annotated[float, ranged(Quantity("The gust", 1, 200))]
    years: Annotated[float, ranged(Quantity("The return period", 0.01, 100_000))]
    """The mean time between storms that reach this speed."""


class ClassPrices(Checked):
    """The cost of each kWh not served, for an outage of each length."""

    customer_class: Annotated[str, Field(min_length=1, max_length=80)]
    for_1_h: Price
    for_4_h: Price
    for_8_h: Price
    for_16_h: Price

    @property
    def by_length(self) -> tuple[float, ...]:
        return self.for_1_h, self.for_4_h, self.for_8_h, self.for_16_h


def winds_of(climate: str) -> tuple[Wind, ...]:
    if climate not in CLIMATES:
        raise InputError(f"There is no climate {quoted(climate)}. Use {listed([*CLIMATES])}.")
    pairs = zip(CLIMATES[climate], RETURN_PERIODS, strict=True)
    return tuple(Wind(speed=speed, years=years) for speed, years in pairs)


def usual_prices() -> tuple[ClassPrices, ...]:
    return tuple(
        ClassPrices.of(dict(zip(ClassPrices.model_fields, (name, *prices), strict=True)))
        for name, prices in LBNL_PRICES.items()
    )


class Case(Checked):
    climate: tuple[Wind, ...] = Field(default_factory=lambda: winds_of("coastal"))
    """It may be given as a preset's name, or as pairs of a gust and a return period."""
    prices: tuple[ClassPrices, ...] = Field(default_factory=usual_prices)
    """Load of no known class is priced by the first."""
    crew_hour_cost: Annotated[float, ranged(Quantity("The cost of a crew-hour", 0, 1e9))] = 800.0
    switch_cost: Annotated[float, ranged(Quantity("The cost of a switch", 1, 1e12))] = 40_000.0
    switch_life_years: Years = 25.0
    switch_upkeep: Annotated[float, ranged(Quantity("A switch's upkeep", 0, 1e9))] = 400.0
    currency: Annotated[str, Field(min_length=1, max_length=5)] = "$"
    """Only a label: nothing is converted."""
    storms: Annotated[
        Annotated[int, ranged(Quantity("The number of storms", 20, 100_000, whole=True))] | None,
        BLANK_IS_NONE,
    ] = None
    """Of the sample that is reported on. None leaves it to the size of the study."""

    @property
    def climate_name(self) -> str:
        return next((name for name in CLIMATES if winds_of(name) == self.climate), "own")

    @field_validator("climate", mode="before")
    @classmethod
    def _from_a_name_or_pairs(cls, given: Any) -> Any:
        if isinstance(given, str):
            return winds_of(given)
        if not isinstance(given, list | tuple):
            return given
        return [
            dict(zip(Wind.model_fields, row, strict=False))
            if isinstance(row, list | tuple)
            else row
            for row in given
        ]

    @field_validator("climate", "prices")
    @classmethod
    def _has_a_few_rows(cls, rows: tuple[Any, ...]) -> tuple[Any, ...]:
        if not 1 <= len(rows) <= 20:
            raise InputError("The climate and the prices must each have 1 to 20 rows.")
        return rows
