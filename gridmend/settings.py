"""Everything that a user sets on a feeder, checked as far as it can be without the feeder."""

from collections.abc import Mapping
from datetime import datetime
from typing import Annotated, Any, Literal

from pydantic import Field, field_validator

from gridmend.checked import AS_DICT, BLANK_IS_NONE, Checked, by_name, ranged
from gridmend.errors import InputError, listed, quoted
from gridmend.hardening.settings import Hardening, Option
from gridmend.quantities import (
    CREWS,
    PRIORITY,
    REPAIR_HOURS,
    SCALE,
    SEED,
    TIME_LIMIT,
    WEIGHT,
)
from gridmend.scheduling.methods import DEFAULT_METHOD, METHODS
from gridmend.uncertainty.settings import Storm, Uncertainty
from gridmend.work.settings import Driving, Hour, Situation, TieStrategy

Basis = Literal["weight", "kw", "customers", "equal"]
SwitchMode = Literal["all", "listed", "custom"]


class Settings(Checked):
    damage: Annotated[Mapping[str, float], by_name("line", REPAIR_HOURS, 0), AS_DICT] = {}
    """Repair hours by line."""
    basis: Basis = "equal"
    weights: Annotated[Mapping[str, float], by_name("bus", WEIGHT), AS_DICT] = {}
    """Given weights by bus, which take the place of the feeder's own under the basis 'weight'."""
    priority: Annotated[Mapping[str, float], by_name("bus", PRIORITY, 1), AS_DICT] = {}
    """Factors on the basis by bus. A bus with a factor above 1 is a critical load."""
    switches: SwitchMode = "all"
    custom_switches: tuple[str, ...] = ()
    """The lines that have a switch when `switches` is 'custom'."""
    crews: Annotated[int, ranged(CREWS)] = 1
    method: str = DEFAULT_METHOD
    time_limit: Annotated[Annotated[float, ranged(TIME_LIMIT)] | None, BLANK_IS_NONE] = None
    """Seconds for a search. None leaves it to the method."""
    seed: Annotated[int, ranged(SEED)] = 0
    own_order: tuple[str, ...] = ()
    """The lines to repair first under the method 'own'."""
    ties: TieStrategy = "open"
    added_ties: tuple[tuple[str, str], ...] = ()
    """Pairs of buses."""
    driving: Driving = Field(default_factory=Driving)
    crew_changes: tuple[tuple[Hour, Annotated[int, ranged(CREWS)]], ...] = ()
    """From each of these hours on, there are this many crews."""
    situation: Situation | None = None
    """How far the work has come, when planning again in mid-storm."""
    start_time: str = ""
    """The date and time of hour 0 in ISO form, or nothing."""
    km_per_unit: Annotated[Annotated[float, ranged(SCALE)] | None, BLANK_IS_NONE] = None
    """The scale of plane coordinates. None leaves it to the lines' lengths."""
    uncertainty: Uncertainty = Field(default_factory=Uncertainty)
    storm: Storm = Field(default_factory=Storm)
    hardening: Hardening = Field(default_factory=Hardening)
    options: tuple[Option, ...] = ()

    def for_planning(self) -> dict[str, Any]:
        """As JSON, all that a plan depends on and no more."""
        unused = {"start_time", "options", "uncertainty", "storm", "hardening"} | (
            {"own_order"} if self.method != "own" else set()
        )
        return self.model_dump(mode="json", exclude=unused)

    @field_validator("method")
    @classmethod
    def _is_known(cls, method: str) -> str:
        if method not in METHODS:
            raise InputError(f"There is no method {quoted(method)}. Use {listed([*METHODS])}.")
        return method

    @field_validator("start_time", mode="before")
    @classmethod
    def _is_a_time(cls, given: object) -> str:
        try:
            return datetime.fromisoformat(str(given)).isoformat() if given else ""
        except ValueError:
            raise InputError(
                f"The start time must look like 2026-09-14 06:00, not {quoted(given)}."
            ) from None
