"""All that a user sets on a feeder, in groups by who reads it.

A step of work is handed only the groups that it reads, and its cache key is made from those.
"""

from collections.abc import Mapping
from datetime import datetime
from math import inf
from typing import Annotated, Literal

from pydantic import Field, field_validator

from gridmend.basics.checked import (
    AS_DICT,
    BLANK_IS_NONE,
    FROZEN,
    Checked,
    Coordinate,
    by_name,
    one_of,
    ranged,
)
from gridmend.basics.errors import InputError, quoted
from gridmend.basics.quantities import (
    AMPS,
    CREWS,
    EFFORT,
    KW_PER_CUSTOMER,
    LEAST_GAIN,
    PRIORITY,
    SCALE,
    SEED,
    TICKET_METRES,
    TIME_LIMIT,
    WEIGHT,
)
from gridmend.basics.storm_clock import StormClock, zone_named
from gridmend.electrical.settings import LOAD_FACTOR, MAX_LOADING, MIN_VOLTAGE, OnOrOff
from gridmend.hardening.case_settings import Case
from gridmend.hardening.settings import Economics, Hardening, HardenView, Option, Siting, Spending
from gridmend.hazards.settings import Storm
from gridmend.runtime.budget import Budget
from gridmend.scheduling.methods import DEFAULT_METHOD, METHODS
from gridmend.switching.settings import TieStrategy
from gridmend.uncertainty.settings import Uncertainty
from gridmend.work.catalogue import Catalogue
from gridmend.work.roster import Crew, ShiftHours, check_roster
from gridmend.work.settings import HOUR, Driving

Basis = Literal["weight", "kw", "customers", "equal"]
SwitchMode = Literal["all", "listed", "custom"]


class LoadOptions(Checked):
    """Who matters, how much, and by when."""

    basis: Basis = "equal"
    kw_per_customer: Annotated[Annotated[float, ranged(KW_PER_CUSTOMER)] | None, BLANK_IS_NONE] = (
        None
    )
    """Estimates the customers of a feeder that gives none."""
    weights: Annotated[Mapping[str, float], by_name("bus", WEIGHT), AS_DICT] = {}
    """Given weights by bus, which take the place of the feeder's own under the basis 'weight'."""
    priority: Annotated[Mapping[str, float], by_name("bus", PRIORITY, 1), AS_DICT] = {}
    """Factors on the basis by bus. A bus with a factor above 1 is a critical load."""
    restore_by: Annotated[Mapping[str, float], by_name("bus", HOUR), AS_DICT] = {}
    """The hour by which each of these buses is to have power."""
    restore_first: tuple[str, ...] = ()
    """Buses that are to have power as soon as they can."""

    @property
    def has_deadlines(self) -> bool:
        return bool(self.restore_by or self.restore_first)


class NetworkOptions(Checked):
    """How the feeder may be switched, and the scale of its map."""

    switches: SwitchMode = "all"
    custom_switches: tuple[str, ...] = ()
    """The lines that have a switch when `switches` is 'custom'."""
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
    km_per_unit: Annotated[Annotated[float, ranged(SCALE)] | None, BLANK_IS_NONE] = None
    """The scale of plane coordinates. None leaves it to the lines' lengths."""


class CrewOptions(Checked):
    """Who works, when, and how they get about."""

    roster: tuple[Crew, ...] = (Crew(id=1),)
    """The table of crews. `Study.roster` reads it."""
    shift: ShiftHours = None
    """A crew with no shift of its own works the first so many hours of each 24. None is without rest."""
    depots: Annotated[Mapping[str, tuple[Coordinate, Coordinate]], FROZEN, AS_DICT] = {}
    """Points by name, which crews may start from."""
    driving: Driving = Field(default_factory=Driving)
    closed_roads: tuple[str, ...] = ()
    """The ids or names of the feeder's roads that no crew can drive."""
    area_crews: Annotated[Mapping[str, int], FROZEN, AS_DICT] = {}
    """By an area's name: the id of the crew that has all its jobs of that crew's kind."""

    _can_do_the_work = field_validator("roster")(check_roster)

    @field_validator("closed_roads", mode="before")
    @classmethod
    def _as_names(cls, given: object) -> object:
        """An id may be given as a number."""
        return [*dict.fromkeys(map(str, given))] if isinstance(given, list | tuple) else given


class PlanningOptions(Checked):
    """How the repairs of this storm are put in order."""

    method: Annotated[str, one_of("method", METHODS)] = DEFAULT_METHOD
    own_order: tuple[str, ...] = ()
    """The lines to repair first under the method 'own'."""
    least_gain: Annotated[float, ranged(LEAST_GAIN)] = 0.5
    """The percentage of the harm to come that a re-plan must save before it changes crews' orders."""
    lock_next: bool | None = None
    """Whether a re-plan leaves each crew its next job. None does under 'best', or once orders are out."""


class TicketOptions(Checked):
    """How a sheet's rows become jobs."""

    catalogue: Catalogue = Field(default_factory=Catalogue)
    ticket_metres: Annotated[float, ranged(TICKET_METRES)] = 150.0
    """How far a ticket's position may be from its line."""


class CalendarOptions(Checked):
    """How hours are shown and read as clock times."""

    start_time: str = ""
    """The date and time of hour 0 in ISO form, or nothing."""
    time_zone: str = ""
    """That of all clock times, such as America/Chicago. With none, the clocks never change."""

    @property
    def clock(self) -> StormClock:
        return StormClock.of(self.start_time, self.time_zone)

    @field_validator("time_zone")
    @classmethod
    def _is_a_zone(cls, given: str) -> str:
        return zone_named(given).key if given.strip() else ""

    @field_validator("start_time", mode="before")
    @classmethod
    def _is_a_time(cls, given: object) -> str:
        try:
            return datetime.fromisoformat(str(given)).isoformat() if given else ""
        except ValueError:
            raise InputError(
                f"The start time must look like 2026-09-14 06:00, not {quoted(given)}."
            ) from None


class Options(Checked):
    """Each is checked here as far as it can be without the feeder."""

    loads: LoadOptions = Field(default_factory=LoadOptions)
    network: NetworkOptions = Field(default_factory=NetworkOptions)
    crews: CrewOptions = Field(default_factory=CrewOptions)
    planning: PlanningOptions = Field(default_factory=PlanningOptions)
    tickets: TicketOptions = Field(default_factory=TicketOptions)
    calendar: CalendarOptions = Field(default_factory=CalendarOptions)
    labels: Annotated[Mapping[str, Annotated[str, Field(max_length=200)]], FROZEN, AS_DICT] = {}
    """The user's own names for buses."""
    seed: Annotated[int, ranged(SEED)] = 0
    effort: Annotated[Annotated[float, ranged(EFFORT)] | None, BLANK_IS_NONE] = None
    """The work of a search, in seconds of two usual cores. None goes by the time limit or the method."""
    time_limit: Annotated[Annotated[float, ranged(TIME_LIMIT)] | None, BLANK_IS_NONE] = None
    """The seconds by the clock after which a search stops, whether or not its work is done."""
    more_crews: Annotated[Annotated[int, ranged(CREWS)] | None, BLANK_IS_NONE] = None
    """How many more a comparison weighs. None is a quarter of the line crews."""
    uncertainty: Uncertainty = Field(default_factory=Uncertainty)
    storm: Storm = Field(default_factory=Storm)
    hardening: Hardening = Field(default_factory=Hardening)
    line_options: tuple[Option, ...] = ()
    """The user's own table of ways to harden each line."""
    spending: Spending = Field(default_factory=Spending)
    economics: Economics = Field(default_factory=Economics)
    siting: Siting = Field(default_factory=Siting)
    harden_view: HardenView = Field(default_factory=HardenView)
    case: Case = Field(default_factory=Case)

    def budget(self, usual_effort: float, cap: float = inf) -> Budget:
        """Return the budget of a search that starts now. `cap` is a site's limit in seconds."""
        return Budget.asked_for(usual_effort, self.effort, self.time_limit, cap)


CONDITIONS = ("loads", "network", "crews", "seed")
"""The groups that every plan reads, whichever storm it is for."""
PLANNED_BY = (*CONDITIONS, "planning", "effort", "time_limit")
"""The groups that the plan of the study's own storm reads, beside the record."""
