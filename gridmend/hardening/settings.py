"""The settings of a hardening study."""

from collections.abc import Mapping
from typing import Annotated, Literal

from gridmend.checked import AS_DICT, BLANK_IS_NONE, FROZEN, Checked, ranged
from gridmend.quantities import COST, HOURS_SAVED, Quantity

HardeningMethod = Literal["best", "option1", "option2", "option3", "exact"]


class Option(Checked):
    """A way to harden one line."""

    line: str
    option: str
    cost: Annotated[float, ranged(COST)]
    hours_saved: Annotated[float, ranged(HOURS_SAVED)]


class Measure(Checked):
    """A way to harden any overhead line."""

    option: str
    cost_per_km: Annotated[float, ranged(Quantity("The cost per km", 0, 1e9))]
    effect: Annotated[float, ranged(Quantity("The share of failures avoided", 0, 1))]


CATALOGUE = (
    {"option": "Vegetation management", "cost_per_km": 12_000, "effect": 0.2},
    {"option": "Stronger poles", "cost_per_km": 60_000, "effect": 0.6},
    {"option": "Undergrounding", "cost_per_km": 600_000, "effect": 0.95},
)


class Hardening(Checked):
    """The defaults are illustrative. docs/model.md says where they come from."""

    threat: Literal["damage", "storm"] = "damage"
    budget: Annotated[
        Annotated[float, ranged(Quantity("The budget", 0, 1e18))] | None, BLANK_IS_NONE
    ] = None
    """None stands for a twentieth of what the dearest options would cost."""
    method: HardeningMethod = "best"
    catalogue: tuple[Measure, ...] = CATALOGUE  # type: ignore[assignment]
    """It gives the options unless the study has a table of its own."""
    forced: Annotated[Mapping[str, str], FROZEN, AS_DICT] = {}
    forbidden: tuple[tuple[str, str], ...] = ()
    new_switches: Annotated[
        int, ranged(Quantity("The number of new switches", 0, 50, whole=True))
    ] = 3
    outage_cost: Annotated[float, ranged(Quantity("The cost of an outage", 0, 1e12))] = 10.0
    """For each unit of harm."""
    storms_per_year: Annotated[float, ranged(Quantity("The storms a year", 0, 365))] = 0.5
    lifetime: Annotated[int, ranged(Quantity("The lifetime in years", 1, 200, whole=True))] = 30
    discount_percent: Annotated[float, ranged(Quantity("The discount rate", 0, 100))] = 5.0
