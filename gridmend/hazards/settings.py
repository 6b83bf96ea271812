"""The settings of a wind storm."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import model_validator

from gridmend.basics.checked import (
    AS_DICT,
    Checked,
    Coordinate,
    by_name,
    ranged,
)
from gridmend.basics.errors import InputError
from gridmend.basics.quantities import CHANCE, REPAIR_HOURS, TREES, Quantity
from gridmend.hazards.fragility import WOOD_DISPERSION, WOOD_POLES

STORMS = Quantity("The number of storms", 2, 100_000, whole=True)


class Storm(Checked):
    """Speeds are 3-second gusts in m/s. The defaults are illustrative, as docs/hardening.md says."""

    shape: Literal["uniform", "centre", "track", "none"] = "uniform"
    points: tuple[tuple[Coordinate, Coordinate], ...] = ()
    """The centre, or the track's corners. Without them it lies on the middle of the feeder."""
    peak_speed: Annotated[float, ranged(Quantity("The peak wind speed", 0, 200))] = 40.0
    width_km: Annotated[float, ranged(Quantity("The storm's width", 0.001, 10_000))] = 10.0
    """How wide the band is in which the wind is over half its peak."""
    pole_curve: Literal["wood-20", "wood-40", "wood-60", "own", "quanta"] = "wood-60"
    """All but the last are lognormal, with the next two settings."""
    median_speed: Annotated[float, ranged(Quantity("The poles' median strength", 1, 500))] = 57.2
    dispersion: Annotated[float, ranged(Quantity("The poles' dispersion", 0.001, 5))] = 0.195
    span_m: Annotated[float, ranged(Quantity("The span between poles", 1, 10_000))] = 40.0
    hours_per_pole: Annotated[float, ranged(Quantity("The hours per pole", 0.01, 1000))] = 4.0
    span_curve: Literal["quanta", "none"] | None = None
    """None has spans fail in a hardening case and in the dashboard, and nowhere else."""
    hours_per_span: Annotated[float, ranged(Quantity("The hours per span", 0.01, 1000))] = 2.5
    trees: Annotated[Mapping[str, float], by_name("line", TREES, 1), AS_DICT] = {}
    """Tree exposure: a factor on the chance of each of a line's spans."""
    gust_factor: Annotated[float, ranged(Quantity("The gust factor", 1, 3))] = 1.49
    """A gust over the one-minute wind, which Quanta's curves are taken to be in."""
    tower_median_speed: Annotated[float, ranged(Quantity("The towers' strength", 1, 500))] = 81.6
    tower_span_m: Annotated[float, ranged(Quantity("The span between towers", 1, 10_000))] = 230.0
    hours_per_tower: Annotated[float, ranged(Quantity("The hours per tower", 0.01, 1000))] = 12.0
    chances: Annotated[Mapping[str, float], by_name("line", CHANCE), AS_DICT] = {}
    """Lines with a chance of their own, which the wind does not change."""
    hours_if_damaged: Annotated[Mapping[str, float], by_name("line", REPAIR_HOURS, 0), AS_DICT] = {}
    storms: Annotated[int, ranged(STORMS)] = 500

    @model_validator(mode="before")
    @classmethod
    def _keeps_what_was_stored(cls, given: Any) -> Any:
        """A storm that was stored before there was a choice of curves has only its own poles."""
        if not isinstance(given, Mapping) or "median_speed" not in given or "pole_curve" in given:
            return given
        curve = _wood_curve(given["median_speed"], given.get("dispersion", WOOD_DISPERSION))
        return {"span_curve": "none", "pole_curve": curve, **given}

    def changed(self, **changes: Any) -> Self:
        """A named curve brings its figures, and other figures make the curve the user's own."""
        if median := WOOD_POLES.get(str(changes.get("pole_curve"))):
            changes = {"median_speed": median, "dispersion": WOOD_DISPERSION} | changes
        storm = super().changed(**changes)
        has_figures = "median_speed" in changes or "dispersion" in changes
        if not has_figures or changes.get("pole_curve") in ("own", "quanta"):
            return storm
        return storm.model_copy(
            update={"pole_curve": _wood_curve(storm.median_speed, storm.dispersion)}
        )

    def with_spans(self) -> Self:
        """Unless the user has said that they do not fail."""
        return self if self.span_curve else self.changed(span_curve="quanta")

    @model_validator(mode="after")
    def _has_few_points(self) -> Self:
        if len(self.points) > 100:
            raise InputError("A storm's track can have at most 100 points.")
        return self


def _wood_curve(median: object, dispersion: object) -> str:
    named = (
        name for name, own in WOOD_POLES.items() if (own, WOOD_DISPERSION) == (median, dispersion)
    )
    return next(named, "own")
