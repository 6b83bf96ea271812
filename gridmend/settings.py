"""Everything that a user sets on a feeder, checked as far as it can be without the feeder."""

from collections.abc import Mapping
from datetime import datetime, timedelta
from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from gridmend.checked import AS_DICT, BLANK_IS_NONE, Checked, by_name, one_of, ranged
from gridmend.electrical.settings import LOAD_FACTOR, MAX_LOADING, MIN_VOLTAGE, OnOrOff
from gridmend.errors import InputError, quoted, refuse
from gridmend.hardening.settings import Hardening, Option
from gridmend.quantities import (
    AMPS,
    CREWS,
    PRIORITY,
    REPAIR_HOURS,
    SCALE,
    SEED,
    TIME_LIMIT,
    WEIGHT,
)
from gridmend.scheduling.methods import DEFAULT_METHOD, METHODS
from gridmend.switching.settings import TieStrategy
from gridmend.uncertainty.settings import Storm, Uncertainty
from gridmend.work.settings import Driving, Hour, Job
from gridmend.work.several_jobs import HoursByLine, disagreements, from_damage, hours_by_line
from gridmend.work.situation import Situation

Basis = Literal["weight", "kw", "customers", "equal"]
SwitchMode = Literal["all", "listed", "custom"]


class _Jobs(Checked):
    jobs: tuple[Job, ...]


class Settings(Checked):
    damage: Annotated[Mapping[str, float], by_name("line", REPAIR_HOURS, 0), AS_DICT] = {}
    """Repair hours by line, of all its jobs together."""
    jobs: tuple[Job, ...] = ()
    """The jobs of those lines that have several."""
    basis: Basis = "equal"
    weights: Annotated[Mapping[str, float], by_name("bus", WEIGHT), AS_DICT] = {}
    """Given weights by bus, which take the place of the feeder's own under the basis 'weight'."""
    priority: Annotated[Mapping[str, float], by_name("bus", PRIORITY, 1), AS_DICT] = {}
    """Factors on the basis by bus. A bus with a factor above 1 is a critical load."""
    switches: SwitchMode = "all"
    custom_switches: tuple[str, ...] = ()
    """The lines that have a switch when `switches` is 'custom'."""
    crews: Annotated[int, ranged(CREWS)] = 1
    method: Annotated[str, one_of("method", METHODS)] = DEFAULT_METHOD
    time_limit: Annotated[Annotated[float, ranged(TIME_LIMIT)] | None, BLANK_IS_NONE] = None
    """Seconds for a search. None leaves it to the method."""
    seed: Annotated[int, ranged(SEED)] = 0
    own_order: tuple[str, ...] = ()
    """The lines to repair first under the method 'own'."""
    ties: TieStrategy = "open"
    added_ties: tuple[tuple[str, str], ...] = ()
    """Pairs of buses."""
    limits: OnOrOff = "on"
    """Whether ties must keep to what the wires can carry. Off is the thesis's model."""
    max_loading: Annotated[float, ranged(MAX_LOADING)] = 100.0
    """In percent of each emergency rating."""
    min_voltage: Annotated[float, ranged(MIN_VOLTAGE)] = 0.9
    load_factor: Annotated[float, ranged(LOAD_FACTOR)] = 1.0
    ratings: Annotated[Mapping[str, float], by_name("line", AMPS), AS_DICT] = {}
    """Emergency ratings in amps, which take the place of the feeder's own. 0 is none."""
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

    @property
    def now(self) -> float:
        return self.situation.hour if self.situation else 0.0

    @property
    def hours_of_jobs(self) -> HoursByLine:
        """For every damaged line."""
        return {line: [hours] for line, hours in self.damage.items()} | hours_by_line(self.jobs)

    def time_at(self, hour: float) -> datetime | None:
        """To the minute, if there is a start time."""
        if not self.start_time:
            return None
        try:
            return datetime.fromisoformat(self.start_time) + timedelta(minutes=round(60 * hour))
        except OverflowError:
            raise InputError("The plan runs past the year 9999. Clear the start time.") from None

    def changed(self, **changes: Any) -> Self:
        damage = changes.get("damage", self.damage)
        if isinstance(damage, Mapping) and "jobs" in changes:
            given = hours_by_line(_Jobs.of({"jobs": changes["jobs"]}).jobs)
            changes |= from_damage({**damage, **given}, {}, ())
        elif isinstance(damage, Mapping) and "damage" in changes:
            work = self.situation.work if self.situation and "situation" not in changes else ()
            done = {(one.line, one.job) for one in work if one.finish is not None}
            changes |= from_damage(damage, hours_by_line(self.jobs), done)
        return super().changed(**changes)

    @model_validator(mode="after")
    def _jobs_add_up(self) -> Self:
        refuse(disagreements(self.damage, self.jobs))
        return self

    @field_validator("start_time", mode="before")
    @classmethod
    def _is_a_time(cls, given: object) -> str:
        try:
            return datetime.fromisoformat(str(given)).isoformat() if given else ""
        except ValueError:
            raise InputError(
                f"The start time must look like 2026-09-14 06:00, not {quoted(given)}."
            ) from None
