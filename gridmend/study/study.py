"""A feeder and all that the user has set on it, as one immutable value."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from datetime import datetime
from functools import cached_property, lru_cache
from itertools import repeat
from typing import Any, Self

import numpy as np

from gridmend.basics.arrays import Flags, Floats, Ints, sums_by
from gridmend.basics.errors import InputError, quoted, refuse, suggestion
from gridmend.basics.quantities import REPAIR_HOURS, SEED, Quantity
from gridmend.basics.storm_clock import StormClock
from gridmend.electrical.settings import Limits
from gridmend.hazards.random_damage import random_damage, thesis_recipe
from gridmend.hazards.threat import Threat
from gridmend.hazards.wind import storm_generator, threat_of
from gridmend.network.assembly import with_ties
from gridmend.network.feeder import NONE, Buses, Feeder, Lines, TravelSource
from gridmend.network.road_layer import RoadLayer
from gridmend.network.scale import Ground, ground_of
from gridmend.network.travel_table import TravelTable
from gridmend.network.zones import Configuration
from gridmend.study.checks import mismatches
from gridmend.study.editing import edited, pinned
from gridmend.study.job_shorthand import JobEditor
from gridmend.study.jobs import Job, checked_details
from gridmend.study.options import PLANNED_BY, Basis, Options
from gridmend.study.record import Record
from gridmend.study.reports import StepReport
from gridmend.study.settings import Settings
from gridmend.study.state import JobState
from gridmend.work.jobs import Damage
from gridmend.work.problem import SAME_HOUR
from gridmend.work.roster import Roster, roster_of
from gridmend.work.settings import JOB_HOURS
from gridmend.work.shifts import DAY, Shift

CREWS_TO_ADD = Quantity("The number of crews to add", 1, 10_000, whole=True)


@dataclass(frozen=True, eq=False)
class Study:
    built: Feeder
    """The feeder without the ties that the settings add."""
    options: Options = field(default_factory=Options, repr=False)
    record: Record = field(default_factory=Record, repr=False)
    name: str = "Untitled"
    notes: tuple[str, ...] = field(default=(), repr=False)
    """Where the feeder came from, and what was read, merged or folded on the way."""
    warnings: tuple[str, ...] = field(default=(), repr=False)
    """What was opened, assumed or left out, which the user should check."""

    def __post_init__(self) -> None:
        refuse(mismatches(self))

    @property
    def settings(self) -> Settings:
        """A view of the options and the record under the names of docs/api.md."""
        return Settings(self.options, self.record)

    @cached_property
    def roster(self) -> Roster:
        return roster_of(self.options.crews.roster)

    @cached_property
    def shifts(self) -> list[Shift]:
        """Each crew's shift, in the order of the roster."""
        usual = self.options.crews.shift or DAY
        return [(crew.shift_start, crew.shift_hours or usual) for crew in self.roster.crews]

    @property
    def now(self) -> float:
        return self.record.now

    @property
    def clock(self) -> StormClock:
        return self.options.calendar.clock

    def time_at(self, hour: float) -> datetime | None:
        """Return the clock time of an hour, to the minute, if the storm has a start."""
        return self.clock.time_at(hour) if self.clock.start else None

    def only(self, parts: Iterable[str]) -> Self:
        """Return a copy with these groups of options, and the record if it is named, and nothing else."""
        parts = set(parts)
        groups = {name: group for name, group in self.options if name in parts}
        record = self.record if "record" in parts else Record()
        return replace(self, options=Options(**groups), record=record)

    @cached_property
    def feeder(self) -> Feeder:
        ties, each = self.options.network.added_ties, self.options.loads.kw_per_customer
        feeder = with_ties(self.built, ties) if ties else self.built
        feeder = _with_customers(feeder, each) if self.estimates_customers else feeder
        labels = tuple(self.options.labels.items())
        return _with_labels(feeder, labels) if labels else feeder

    @property
    def estimates_customers(self) -> bool:
        buses = self.built.buses
        return (
            bool(self.options.loads.kw_per_customer)
            and buses.customers is None
            and buses.kw is not None
        )

    def edit(self, **changes: Any) -> Self:
        """A copy with these settings replaced, in the units of docs/api.md. A group takes the keys to change.

        >>> load("ieee13").edit(shift=16, driving={"speed_kmh": 40}).settings.driving.speed_kmh
        40.0
        """
        pins = changes.pop("pin", None)
        study = self._with(*edited(self, changes))
        return study._with(*pinned(study, dict(pins))) if pins else study

    def with_record(self, record: Record) -> Self:
        return self._with(self.options, record)

    def _with(self, options: Options, record: Record) -> Self:
        if record.kept and any(
            getattr(options, name) != getattr(self.options, name) for name in PLANNED_BY
        ):
            record = record.without_kept_plan()
        return replace(self, options=options, record=record)

    def planned_afresh(self) -> Self:
        """Return the study without the plan that it keeps, if it keeps one."""
        return self.with_record(self.record.without_kept_plan()) if self.record.kept else self

    def with_travel(self, source: TravelSource | None) -> Self:
        """Return a copy whose crews drive by this table or these roads, or else in straight lines.

        Driving then counts, unless it needs a map to scale and the feeder has none.
        """
        study, old = self.planned_afresh(), self.built.travel_source
        can_drive = isinstance(source, TravelTable) or not self.ground.is_assumed
        drives = can_drive and (source is not None or self.options.crews.driving.enabled)
        # In another layer, an id may be that of another road.
        closed = [
            key
            for key in self.options.crews.closed_roads
            if isinstance(source, RoadLayer) and isinstance(old, RoadLayer)
            if key in source.called and source.title_of(key) == old.title_of(key)
        ]

        def still_true(remarks: tuple[str, ...]) -> tuple[str, ...]:
            about_old = rf"(^|[ '/]){re.escape(old.name)}'?[:.]" if old else ""
            return tuple(words for words in remarks if not (old and re.search(about_old, words)))

        return replace(
            study,
            built=replace(self.built, travel_source=source),
            options=study.options.changed(
                crews={"driving": {"enabled": drives}, "closed_roads": closed}
            ),
            notes=still_true(self.notes),
            warnings=still_true(self.warnings),
        )

    @property
    def depot_names(self) -> set[str]:
        """What crews may start from besides a bus: the placed depots, and the travel table's places."""
        table = self.built.travel_source
        return {
            *self.options.crews.depots,
            *(table.places if isinstance(table, TravelTable) else ()),
        }

    def with_more_crews(
        self, count: int, arriving: float | str = "", kind: str = "line", depot: str = ""
    ) -> Self:
        """A copy with more crews from that hour or time to the end.

        They take in turn the shifts of the others of their kind, and their depots unless one is named.

        >>> [crew.from_hour for crew in load("ieee13").with_more_crews(1, 6).settings.roster]
        [0.0, 0.0, 6.0]
        """
        roster, count = self.roster.crews, int(CREWS_TO_ADD.check(count))
        hour = self.now if arriving == "" else self.clock.arrival_of(arriving, self.now)
        news = {"kind": kind, "from_hour": hour, "until_hour": None}
        news |= {"depot": depot} if depot else {}
        models = [crew for crew in roster if crew.kind == kind] or roster
        added = [models[at * len(models) // count].changed(**news) for at in range(count)]
        return self.edit(roster=self.roster.with_more(added))

    def with_random_storm(self, percent: float, seed: int = 0) -> Self:
        """A copy whose damage is this percentage of the overhead lines, at 1 to 10 hours each.

        >>> len(load("ieee13").with_random_storm(50, seed=1).settings.damage)
        4
        """
        return self.with_record(Record()).edit(damage=random_damage(self.feeder, percent, seed))

    def with_thesis_storm(self, seed: int = 0) -> Self:
        """A copy with every line down for 1 to 10 hours, the thesis's random weights, and no priorities.

        >>> len(load("ieee13").with_thesis_storm(seed=1).settings.damage)
        12
        """
        damage, weights = thesis_recipe(self.feeder, seed)
        calm = self.with_record(Record())
        return calm.edit(damage=damage, weights=weights, basis="weight", priority={})

    def with_wind_storm(self, seed: int = 0, number: int = 0) -> Self:
        """A copy whose damage, in hours, is one draw of its wind storm. `number` counts a seed's draws.

        >>> sure = load("ieee13").edit(storm={"shape": "none", "chances": {"650-632": 1}})
        >>> sure.with_wind_storm(seed=1).settings.damage
        {'650-632': 4.0}
        """
        damage = self.threat.draw(storm_generator(int(SEED.check(seed)), number))
        return self.with_record(Record()).with_damage(damage)

    def with_spans(self) -> Self:
        """A copy whose wind brings down spans as well as poles, unless the user has said not."""
        storm = self.options.storm.with_spans()
        return self if storm == self.options.storm else self.edit(storm=storm)

    def with_job_changed(self, job_id: int, **details: object) -> Self:
        """Return a copy in which one job has these details. With no hours, the job is dropped."""
        editor, state = JobEditor(self.record), self.record.state_by_id[job_id]
        if "hours" in details and not REPAIR_HOURS.check(details["hours"]):
            editor.drop(state)
        else:
            editor.revise(state, checked_details(details))
        return self.with_record(editor.finished())

    def with_switches_on(self, lines: Iterable[int]) -> Self:
        """A copy with these switches as well as its own."""
        names, every = self.feeder.lines.names, {*np.flatnonzero(self.switched).tolist(), *lines}
        return self.edit(switches="custom", custom_switches=[names[line] for line in sorted(every)])

    def before_any_work(self) -> Self:
        """Return the whole storm as plain damage: each job with its hours, all there at hour 0."""
        if self.record.is_plain and not self.record.kept:
            return self
        plain: dict[str, Any] = {
            "failed": 0.0,
            "not_before": 0.0,
            "hazard": False,
            "pinned": 0,
            "at": 0.0,
        }
        jobs = (state.job._replace(hours=state.hours, **plain) for state in self.record.placed)
        return self.with_record(Record(tuple(jobs)))

    def back_to_the_start(self) -> Self:
        """Return the storm before any crew set off: its jobs as they now stand, with their estimates."""
        live = (state.job for state in self.record.states if state.stage != "dropped")
        return self.with_record(
            Record(tuple(job._replace(at=0.0) for job in live if not job.shares))
        )

    def with_damage(self, damage: Damage) -> Self:
        """Return a copy with other jobs.

        Analyses make thousands, so it checks and works out nothing again.
        """
        hours = damage.hours.clip(JOB_HOURS.lowest, JOB_HOURS.highest)
        names = map(self.feeder.lines.names.__getitem__, damage.line.tolist())
        kinds = np.where(damage.is_tree, "tree", "line").tolist()
        record = Record(tuple(map(Job, names, hours.tolist(), range(1, len(hours) + 1), kinds)))
        vars(record)["is_plain"] = True
        changed = object.__new__(type(self))
        kept = (
            "feeder",
            "weights",
            "switched",
            "network",
            "roster",
            *(one.name for one in fields(self)),
        )
        vars(changed).update({name: getattr(self, name) for name in kept})
        vars(changed).update(record=record, damage=damage._replace(hours=hours))
        return changed

    def with_hours(self, hours: Floats) -> Self:
        """Return a copy for one run of a simulation, in which the jobs take these hours."""
        jobs = [*map(JobState.taking, self.jobs, hours.tolist())]
        return self._pretending(jobs=jobs, damage=self.damage._replace(hours=hours))

    def with_weights(self, weights: Floats) -> Self:
        """Return a copy for a search that leans towards some buses. Its harm is not the study's."""
        return self._pretending(weights=weights)

    def supposing(self, **groups: Any) -> Self:
        """Return a copy for a search with other options, of those that change no line, weight or job."""
        return self._pretending(options=self.options.changed(**groups))

    def _pretending(self, **worked_out: object) -> Self:
        changed = object.__new__(type(self))
        vars(changed).update(vars(self), **worked_out)
        vars(changed).pop("repair_hours", None)
        return changed

    @property
    def bases(self) -> list[Basis]:
        """The bases that this study has the figures for."""
        known = feeder_bases(self.feeder)
        return ["weight", *known] if self.options.loads.weights and "weight" not in known else known

    @cached_property
    def lines_of_jobs(self) -> Ints:
        """The line of each of the record's placed jobs, in the order of its table, or NONE."""
        lines = self.record.lines
        places = map(self.feeder.lines.index.get, lines, repeat(NONE))
        return np.fromiter(places, np.int64, len(lines))

    @cached_property
    def jobs(self) -> list[JobState]:
        """The jobs of a plan, by rising line. Every array that is per job has this order."""
        by_line = np.argsort(self.lines_of_jobs, kind="stable")
        return [*map(self.record.placed.__getitem__, by_line.tolist())]

    @cached_property
    def place_of_job(self) -> dict[int, int]:
        """Each job's place in `jobs`, by its id."""
        return {state.job.id: place for place, state in enumerate(self.jobs)}

    @cached_property
    def damage(self) -> Damage:
        by_line = np.argsort(self.lines_of_jobs, kind="stable")
        hours, is_tree = self.record.hours_and_kinds
        return Damage(self.lines_of_jobs[by_line], hours[by_line], is_tree[by_line])

    @cached_property
    def failed(self) -> Floats:
        """Per job: the hour at which its line failed."""
        if self.record.is_plain:
            return np.zeros(len(self.damage.line))
        return np.array([state.down_since for state in self.jobs], dtype=np.float64)

    @property
    def has_failures_to_come(self) -> bool:
        """Whether a ticket says that its line fails after the present hour."""
        return not self.record.is_plain and bool((self.failed > self.now).any())

    @property
    def is_over(self) -> bool:
        """Whether the storm has been run, and every job of it is done."""
        return bool(self.now and self.jobs) and all(state.stage == "done" for state in self.jobs)

    @cached_property
    def repair_hours(self) -> Floats:
        """Per line: the hours of all its jobs."""
        return sums_by(self.damage.line, self.damage.hours, len(self.feeder.lines))

    @property
    def damaged_lines(self) -> int:
        return int(np.count_nonzero(self.repair_hours))

    def jobs_called(self, name: str) -> list[JobState]:
        """Return the jobs of a ticket, or else of a line. Raise InputError if there are none."""
        if found := self.record.called(name):
            return found
        known = [*self.record.lines, *filter(None, (job.ticket for job in self.record.jobs))]
        hint = suggestion(name, [*dict.fromkeys(known)])
        raise InputError(f"There is no ticket or damaged line {quoted(name)}.{hint}")

    @cached_property
    def is_critical(self) -> Flags:
        """Per bus: whether it has a priority, or a time to be back by."""
        options, found = self.options, self.priority > 1
        found[
            [
                self.feeder.buses.index[bus]
                for bus in (*options.loads.restore_by, *options.loads.restore_first)
            ]
        ] = True
        return found

    def jobs_on(self, line: str) -> range:
        """Return their places in `jobs`. There are none for an intact line, or one that has gone."""
        return self.damage.on(self.feeder.lines.index.get(line, NONE))

    @cached_property
    def priority(self) -> Floats:
        return _spread(
            self.options.loads.priority, self.feeder.buses, np.ones(len(self.feeder.buses))
        )

    @cached_property
    def basis_values(self) -> Floats:
        """Per bus: its weight before the priority factor."""
        buses, basis = self.feeder.buses, self.options.loads.basis
        if basis == "equal":
            return np.where(np.isin(np.arange(len(buses)), self.feeder.sources), 0.0, 1.0)
        own: Floats | None = getattr(buses, basis)
        values = np.zeros(len(buses)) if own is None else own.copy()
        return _spread(self.options.loads.weights, buses, values) if basis == "weight" else values

    @cached_property
    def weights(self) -> Floats:
        return self.basis_values * self.priority

    @cached_property
    def switched(self) -> Flags:
        """Per line: whether it has a switch, breakers and ties included."""
        lines, mode = self.feeder.lines, self.options.network.switches
        chosen = lines.switch if mode == "listed" else np.full(len(lines), mode == "all")
        if mode == "custom":
            chosen[[lines.index[name] for name in self.options.network.custom_switches]] = True
        chosen = chosen | self.feeder.has_breaker | lines.normally_open
        if orders := self.record.orders:
            # A line that has been opened must be closed again, whatever switches there are now.
            worked = [
                step.line for step in orders.steps if self.now and step.hour <= self.now + SAME_HOUR
            ]
            worked += [entry.line for entry in self.record.log if isinstance(entry, StepReport)]
            chosen[[lines.index[name] for name in worked]] = True
        return chosen

    @cached_property
    def network(self) -> Configuration:
        """In its normal state."""
        return Configuration(self.feeder, self.switched)

    @property
    def limits(self) -> Limits:
        options, index = self.options, self.feeder.lines.index
        ratings = tuple((index[line], amps) for line, amps in options.network.ratings.items())
        return Limits(
            options.network.max_loading / 100,
            options.network.min_voltage,
            options.network.load_factor,
            ratings,
        )

    @property
    def ground(self) -> Ground:
        return _ground(self.feeder, self.options.network.km_per_unit)

    @cached_property
    def threat(self) -> Threat:
        return threat_of(self.options.storm, self.ground)


@lru_cache(maxsize=4)
def _with_customers(feeder: Feeder, kw_each: float) -> Feeder:
    """Every load has at least one."""
    kw = np.asarray(feeder.buses.kw)
    customers = np.where(kw > 0, np.maximum(1.0, (kw / kw_each).round()), 0.0)
    return replace(feeder, buses=replace(feeder.buses, customers=customers))


@lru_cache(maxsize=4)
def _with_labels(feeder: Feeder, labels: tuple[tuple[str, str], ...]) -> Feeder:
    buses, own = feeder.buses, dict(labels)
    return replace(
        feeder, buses=replace(buses, labels=tuple(map(own.get, buses.names, buses.labels)))
    )


_ground = lru_cache(maxsize=4)(ground_of)


def feeder_bases(feeder: Feeder) -> list[Basis]:
    """The bases that the feeder has figures for. The first is its default."""
    columns: tuple[Basis, ...] = ("weight", "kw", "customers")
    return [*(basis for basis in columns if getattr(feeder.buses, basis) is not None), "equal"]


def _spread(by_name: Mapping[str, float], table: Buses | Lines, values: Floats) -> Floats:
    places = np.fromiter(map(table.index.__getitem__, by_name), np.int64, len(by_name))
    values[places] = np.fromiter(by_name.values(), np.float64, len(by_name))
    return values
