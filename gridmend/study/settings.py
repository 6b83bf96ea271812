"""Everything that a user sets on a feeder, checked as far as it can be without the feeder."""

from collections.abc import Iterable, Mapping
from datetime import datetime
from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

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
from gridmend.basics.errors import InputError, quoted, refuse
from gridmend.basics.quantities import (
    AMPS,
    CREWS,
    KW_PER_CUSTOMER,
    LEAST_GAIN,
    PRIORITY,
    REPAIR_HOURS,
    SCALE,
    SEED,
    TICKET_METRES,
    TIME_LIMIT,
    WEIGHT,
)
from gridmend.basics.storm_clock import StormClock, zone_named
from gridmend.electrical.settings import LOAD_FACTOR, MAX_LOADING, MIN_VOLTAGE, OnOrOff
from gridmend.hardening.case_settings import Case
from gridmend.hardening.settings import Hardening, Option
from gridmend.hazards.settings import Storm
from gridmend.scheduling.methods import DEFAULT_METHOD, METHODS
from gridmend.switching.settings import TieStrategy
from gridmend.uncertainty.settings import Uncertainty
from gridmend.work.catalogue import Catalogue
from gridmend.work.roster import Crew, ShiftHours, check_roster, new_numbers, roster_of
from gridmend.work.settings import HOUR, Driving, Hour, Job
from gridmend.work.several_jobs import (
    HoursByLine,
    disagreements,
    from_damage,
    hours_by_line,
    jobs_by_line,
)
from gridmend.work.shifts import DAY, Shift
from gridmend.work.situation import Situation

Basis = Literal["weight", "kw", "customers", "equal"]
SwitchMode = Literal["all", "listed", "custom"]


class _Lists(Checked):
    jobs: tuple[Job, ...] = ()
    roster: tuple[Crew, ...] = ()


class Settings(Checked):
    damage: Annotated[Mapping[str, float], by_name("line", REPAIR_HOURS, 0), AS_DICT] = {}
    """Repair hours by line, of all its jobs together."""
    jobs: tuple[Job, ...] = ()
    """The jobs of those lines that have several, tree work or a ticket."""
    unplaced: tuple[Job, ...] = ()
    """Tickets that are on no line yet, and so are no part of the plan."""
    catalogue: Catalogue = Field(default_factory=Catalogue)
    ticket_metres: Annotated[float, ranged(TICKET_METRES)] = 150.0
    """How far a ticket's position may be from its line."""
    basis: Basis = "equal"
    kw_per_customer: Annotated[Annotated[float, ranged(KW_PER_CUSTOMER)] | None, BLANK_IS_NONE] = (
        None
    )
    """Estimates the customers of a feeder that gives none."""
    weights: Annotated[Mapping[str, float], by_name("bus", WEIGHT), AS_DICT] = {}
    """Given weights by bus, which take the place of the feeder's own under the basis 'weight'."""
    priority: Annotated[Mapping[str, float], by_name("bus", PRIORITY, 1), AS_DICT] = {}
    """Factors on the basis by bus. A bus with a factor above 1 is a critical load."""
    labels: Annotated[Mapping[str, Annotated[str, Field(max_length=200)]], FROZEN, AS_DICT] = {}
    """The user's own names for buses."""
    restore_by: Annotated[Mapping[str, float], by_name("bus", HOUR), AS_DICT] = {}
    """The hour by which each of these buses is to have power."""
    restore_first: tuple[str, ...] = ()
    """Buses that are to have power as soon as they can."""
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
    roster: tuple[Crew, ...] = ()
    """Each crew by name. It takes the place of `crews` and `crew_changes`."""
    shift: ShiftHours = None
    """A crew with no shift of its own works the first so many hours of each 24. None is without rest."""
    depots: Annotated[Mapping[str, tuple[Coordinate, Coordinate]], FROZEN, AS_DICT] = {}
    """Points by name, which the roster's crews may start from."""
    situation: Situation | None = None
    """How far the work has come, when planning again in mid-storm."""
    least_gain: Annotated[float, ranged(LEAST_GAIN)] = 0.5
    """The percentage of the harm to come that a re-plan must save before it changes crews' orders."""
    start_time: str = ""
    """The date and time of hour 0 in ISO form, or nothing."""
    time_zone: str = ""
    """That of all clock times, such as America/Chicago. With none, the clocks never change."""
    more_crews: Annotated[Annotated[int, ranged(CREWS)] | None, BLANK_IS_NONE] = None
    """How many more a comparison weighs. None is a quarter of the line crews."""
    km_per_unit: Annotated[Annotated[float, ranged(SCALE)] | None, BLANK_IS_NONE] = None
    """The scale of plane coordinates. None leaves it to the lines' lengths."""
    uncertainty: Uncertainty = Field(default_factory=Uncertainty)
    storm: Storm = Field(default_factory=Storm)
    hardening: Hardening = Field(default_factory=Hardening)
    case: Case = Field(default_factory=Case)
    options: tuple[Option, ...] = ()

    @property
    def now(self) -> float:
        return self.situation.hour if self.situation else 0.0

    @property
    def every_crew(self) -> tuple[Crew, ...]:
        """The roster, or the same for `crews` and `crew_changes`."""
        return self.roster or roster_of(self.crews, self.crew_changes)

    @property
    def shifts(self) -> list[Shift]:
        """By crew."""
        return [
            (crew.shift_start, crew.shift_hours or self.shift or DAY) for crew in self.every_crew
        ]

    @property
    def hours_of_jobs(self) -> HoursByLine:
        """For every damaged line."""
        return {line: [hours] for line, hours in self.damage.items()} | hours_by_line(self.jobs)

    def jobs_of_lines(self, lines: Iterable[str]) -> dict[str, list[dict[str, Any]]]:
        """As `damage` takes lists of them. An intact line has none."""
        listed = jobs_by_line(self.jobs)
        return {
            line: listed.get(line)
            or ([{"hours": self.damage[line]}] if line in self.damage else [])
            for line in lines
        }

    def jobs_of(self, line: str) -> list[dict[str, Any]]:
        return self.jobs_of_lines([line])[line]

    @property
    def has_deadlines(self) -> bool:
        return bool(self.restore_by or self.restore_first)

    @property
    def crew_count(self) -> int:
        """No more than this ever work."""
        return len(self.roster) or self.crews + sum(count for _, count in self.crew_changes)

    @property
    def clock(self) -> StormClock:
        return StormClock.of(self.start_time, self.time_zone)

    def time_at(self, hour: float) -> datetime | None:
        """To the minute, if there is a start time."""
        return self.clock.time_at(hour) if self.start_time else None

    def changed(self, **changes: Any) -> Self:
        damage = changes.get("damage", self.damage)
        if isinstance(damage, Mapping) and "jobs" in changes:
            given = jobs_by_line(_Lists.of({"jobs": changes["jobs"]}).jobs)
            changes |= from_damage({**damage, **given}, (), ())
        elif isinstance(damage, Mapping) and "damage" in changes:
            work = self.situation.work if self.situation and "situation" not in changes else ()
            done = {(one.line, one.job) for one in work if one.finish is not None}
            changes |= from_damage(damage, self.jobs, done)
        if changes.get("roster"):
            changes.setdefault("crew_changes", ())
        elif "crews" in changes:
            changes.setdefault("roster", ())
        if self.situation and changes.get("roster") and "situation" not in changes:
            roster = _Lists.of({"roster": changes["roster"]}).roster
            busy = {work.crew for work in self.situation.work}
            numbers = new_numbers(self.every_crew, roster, busy)
            changes["situation"] = self.situation.renumbered(numbers)
        changed = super().changed(**changes | self._times_as_hours(changes))
        return changed if changed.catalogue == self.catalogue else changed._estimated_again()

    def _times_as_hours(self, changes: dict[str, Any]) -> dict[str, Any]:
        times, steps = changes.get("restore_by"), changes.get("crew_changes")
        if not (times or steps):
            return {}
        timing = {key: changes[key] for key in ("start_time", "time_zone") if key in changes}
        clock, found = super().changed(**timing).clock, dict[str, Any]()
        if isinstance(times, Mapping):
            found["restore_by"] = {
                bus: clock.hour_of(time, self.now) for bus, time in times.items()
            }
        if clock.start and isinstance(steps, list | tuple):
            found["crew_changes"] = [
                (clock.hour_of(step[0], self.now), *step[1:])
                if step and isinstance(step, list | tuple)
                else step
                for step in steps
            ]
        return found

    def _estimated_again(self) -> Self:
        """Each job that has not begun, and has no hours of its own, takes the catalogue's."""
        begun = {(work.line, work.job) for work in self.situation.work} if self.situation else set()

        def again(job: dict[str, Any], number: int = 0) -> dict[str, Any]:
            is_fixed = job["hours_from"] == "given" or (job["line"], number) in begun
            return job if is_fixed else job | self.catalogue.estimate(job["damage"], job["count"])

        by_line = jobs_by_line(self.jobs).values()
        jobs = [again(job, number) for own in by_line for number, job in enumerate(own, 1)]
        return self.changed(jobs=jobs, unplaced=[again(dict(job)) for job in self.unplaced])

    @model_validator(mode="after")
    def _roster_can_do_the_work(self) -> Self:
        check_roster(self.roster)
        if self.roster and self.crew_changes:
            raise InputError("With a roster, its own columns say when crews come and go.")
        return self

    @model_validator(mode="after")
    def _jobs_add_up(self) -> Self:
        refuse(disagreements(self.damage, self.jobs))
        return self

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
