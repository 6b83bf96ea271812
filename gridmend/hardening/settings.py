"""The settings of a hardening study."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import model_validator

from gridmend.basics.arrays import Flags, Floats
from gridmend.basics.checked import AS_DICT, BLANK_IS_NONE, FROZEN, Checked, ranged
from gridmend.basics.quantities import COST, HOURS_SAVED, Quantity

HardeningMethod = Literal["best", "option1", "option2", "option3", "exact"]


class Option(Checked):
    """A way to harden one line."""

    line: str
    option: str
    cost: Annotated[float, ranged(COST)]
    hours_saved: Annotated[float, ranged(HOURS_SAVED)]


Years = Annotated[float, ranged(Quantity("The life in years", 1, 200))]
USUAL_MEASURES: dict[str, dict[str, Any]] = {
    "Vegetation management": {
        "cost_per_km": 12_000,
        "effect": 0.2,
        "acts_on": "spans",
        "setup_cost": 2000,
        "least_km": 0.5,
        "life_years": 5,
    },
    "Stronger poles": {
        "cost_per_km": 60_000,
        "effect": 0.6,
        "acts_on": "poles",
        "setup_cost": 10_000,
        "least_km": 0.3,
        "life_years": 40,
    },
    "Undergrounding": {
        "cost_per_km": 600_000,
        "effect": 0.95,
        "acts_on": "both",
        "setup_cost": 50_000,
        "least_km": 0.3,
        "life_years": 40,
        "upkeep_per_km": 1000,
    },
}


class Measure(Checked):
    """A way to harden any overhead distribution line."""

    option: str
    cost_per_km: Annotated[float, ranged(Quantity("The cost per km", 0, 1e9))]
    effect: Annotated[float, ranged(Quantity("The share of failures avoided", 0, 1))]
    acts_on: Literal["poles", "spans", "both"] = "both"
    setup_cost: Annotated[float, ranged(Quantity("The set-up cost", 0, 1e12))] = 0.0
    """Of each project. It and the rest count only in a hardening case."""
    least_km: Annotated[float, ranged(Quantity("The least length", 0, 1000))] = 0.0
    life_years: Years = 30.0
    upkeep_per_km: Annotated[float, ranged(Quantity("The upkeep per km", 0, 1e9))] = 0.0
    """Each year, over that of the line as it is."""

    @model_validator(mode="before")
    @classmethod
    def _is_completed_by_name(cls, given: Any) -> Any:
        """A catalogue may have been stored, or written, with only the cost and the effect."""
        if not isinstance(given, Mapping):
            return given
        return {**USUAL_MEASURES.get(str(given.get("option")), {}), **given}

    def effect_on(self, has_unknown_cause: Flags) -> Floats:
        """The share of failures avoided, for poles and for spans, by line."""
        acts = np.array([[self.acts_on != "spans"], [self.acts_on != "poles"]])
        return self.effect * (acts | has_unknown_cause)


CATALOGUE = tuple({"option": name} for name in USUAL_MEASURES)


class Hardening(Checked):
    """What is to be withstood, and what may be built. docs/hardening.md gives the defaults' sources."""

    threat: Literal["damage", "storm"] = "damage"
    catalogue: tuple[Measure, ...] = CATALOGUE  # type: ignore[assignment]
    """It gives the options unless the study has a table of its own."""
    forced: Annotated[Mapping[str, str], FROZEN, AS_DICT] = {}
    forbidden: tuple[tuple[str, str], ...] = ()


class Spending(Checked):
    """How much there is to spend, and what chooses how."""

    budget: Annotated[
        Annotated[float, ranged(Quantity("The budget", 0, 1e18))] | None, BLANK_IS_NONE
    ] = None
    """None leaves it to the size of the feeder."""
    method: HardeningMethod = "best"


class Economics(Checked):
    """How avoided outages are valued over the years. The defaults are illustrative."""

    outage_cost: Annotated[
        Annotated[float, ranged(Quantity("The cost of an outage", 0, 1e12))] | None, BLANK_IS_NONE
    ] = None
    """A flat price for each kWh not served, or for each customer-hour where load is unknown."""
    storms_per_year: Annotated[float, ranged(Quantity("The storms a year", 0, 365))] = 0.5
    lifetime: Annotated[int, ranged(Quantity("The lifetime in years", 1, 200, whole=True))] = 30
    discount_percent: Annotated[float, ranged(Quantity("The discount rate", 0, 100))] = 5.0


class Siting(Checked):
    new_switches: Annotated[
        int, ranged(Quantity("The number of new switches", 0, 50, whole=True))
    ] = 3


class HardenView(Checked):
    question: Literal["case", "lines"] = "case"
    """Which the dashboard shows: the hardening case, or the thesis's choice line by line."""
