"""The settings of repair-time uncertainty and of a wind storm."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import model_validator

from gridmend.checked import AS_DICT, BLANK_IS_NONE, Checked, Coordinate, by_name, one_of, ranged
from gridmend.errors import InputError
from gridmend.quantities import CHANCE, REPAIR_HOURS, SPREAD, Quantity
from gridmend.scheduling.methods import DEFAULT_METHOD, POLICIES
from gridmend.uncertainty.distributions import DISTRIBUTIONS, check_spread

RUNS = Quantity("The number of runs", 2, 1_000_000, whole=True)
STORMS = Quantity("The number of storms", 2, 100_000, whole=True)


class Uncertainty(Checked):
    distribution: Literal["lognormal", "exponential", "geometric", "uniform"] = "lognormal"
    cv: Annotated[Annotated[float, ranged(SPREAD)] | None, BLANK_IS_NONE] = None
    """Standard deviation over mean. None leaves it to the distribution."""
    line_cv: Annotated[Mapping[str, float], by_name("line", SPREAD), AS_DICT] = {}
    policy: Annotated[str, one_of("policy", POLICIES)] = DEFAULT_METHOD
    runs: Annotated[int, ranged(RUNS)] = 2000

    @model_validator(mode="after")
    def _is_possible(self) -> Self:
        if self.cv is not None:
            check_spread(self.distribution, self.cv)
        return self

    def changed(self, **changes: Any) -> Self:
        """A distribution with a spread of its own does not take over the last one's."""
        chosen = DISTRIBUTIONS.get(changes.get("distribution", ""))
        return super().changed(**({"cv": None} if chosen and not chosen.usual_cv else {}) | changes)


class Storm(Checked):
    """The defaults are illustrative. docs/model.md says where they come from."""

    shape: Literal["uniform", "centre", "track", "none"] = "uniform"
    points: tuple[tuple[Coordinate, Coordinate], ...] = ()
    """The centre, or the track's corners. Without them it lies on the middle of the feeder."""
    peak_speed: Annotated[float, ranged(Quantity("The peak wind speed", 0, 200))] = 40.0
    width_km: Annotated[float, ranged(Quantity("The storm's width", 0.001, 10_000))] = 10.0
    """How wide the band is in which the wind is over half its peak."""
    median_speed: Annotated[float, ranged(Quantity("The poles' median strength", 1, 500))] = 57.2
    dispersion: Annotated[float, ranged(Quantity("The poles' dispersion", 0.001, 5))] = 0.195
    span_m: Annotated[float, ranged(Quantity("The span between poles", 1, 10_000))] = 40.0
    hours_per_pole: Annotated[float, ranged(Quantity("The hours per pole", 0.01, 1000))] = 4.0
    chances: Annotated[Mapping[str, float], by_name("line", CHANCE), AS_DICT] = {}
    """Lines with a chance of their own, which the wind does not change."""
    hours_if_damaged: Annotated[Mapping[str, float], by_name("line", REPAIR_HOURS, 0), AS_DICT] = {}
    storms: Annotated[int, ranged(STORMS)] = 500

    @model_validator(mode="after")
    def _has_few_points(self) -> Self:
        if len(self.points) > 100:
            raise InputError("A storm's track can have at most 100 points.")
        return self
