"""A feeder and all that the user has set on it, as one immutable value."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, fields, replace
from datetime import datetime
from functools import cached_property, lru_cache
from itertools import filterfalse
from typing import Any, Self

import numpy as np

from gridmend.basics.arrays import Flags, Floats
from gridmend.basics.checked import FrozenDict
from gridmend.basics.errors import InputError, quoted, refuse, suggestion
from gridmend.basics.quantities import SEED, Quantity
from gridmend.basics.storm_clock import StormClock
from gridmend.electrical.settings import Limits
from gridmend.hazards.random_damage import random_damage, thesis_recipe
from gridmend.hazards.threat import Threat
from gridmend.hazards.wind import storm_generator, threat_of
from gridmend.network.assembly import with_ties
from gridmend.network.feeder import NONE, Buses, Feeder, Lines
from gridmend.network.positions import has_own_positions
from gridmend.network.scale import Ground, ground_of
from gridmend.network.zones import Configuration
from gridmend.study.crew_shorthand import table_after
from gridmend.study.options import Basis, CalendarOptions, Options
from gridmend.study.record import Record
from gridmend.study.settings import CREW_SHORTHAND, JOB_SHORTHAND, Settings, with_settings
from gridmend.work.jobs import Damage
from gridmend.work.roster import Roster, roster_of
from gridmend.work.settings import JOB_HOURS, Job
from gridmend.work.shifts import DAY, Shift

MOST_SUGGESTIONS = 5
CREWS_TO_ADD = Quantity("The number of crews to add", 1, 10_000, whole=True)
BASIS_NAMES = {"weight": "given weights", "kw": "loads in kW", "customers": "customer counts"}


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
        refuse(self._mismatches())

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

    def _mismatches(self) -> Iterator[str]:
        options, feeder = self.options, self.feeder
        lines = [
            *self.record.damage,
            *options.network.custom_switches,
            *options.planning.own_order,
            *options.network.ratings,
        ]
        lines += [*options.hardening.forced, *(line for line, _ in options.hardening.forbidden)]
        lines += [
            *options.uncertainty.line_cv,
            *options.storm.chances,
            *options.storm.trees,
            *options.storm.hours_if_damaged,
        ]
        yield from _unknown(
            "line", lines + [option.line for option in options.line_options], feeder.lines
        )
        buses = [*options.loads.priority, *options.loads.weights, *options.labels]
        buses += [*options.loads.restore_by, *options.loads.restore_first]
        yield from _unknown("bus", buses, feeder.buses)
        yield from self._field_mismatches()
        if options.loads.basis not in self.bases:
            yield f"This feeder has no {BASIS_NAMES[options.loads.basis]} to weigh its buses by."

    def _field_mismatches(self) -> Iterator[str]:
        options, driving = self.options, self.options.crews.driving
        if situation := self.record.situation:
            switched = [*(situation.opened or ()), *situation.closed_at]
            switched += [
                line for step in situation.steps or () for line in (step.line, *step.after)
            ]
            yield from _unknown("line", dict.fromkeys(switched), self.feeder.lines)
            yield from situation.contradictions(self.record.hours_of_jobs, len(self.roster.crews))
        depots = [
            crew.depot
            for crew in self.roster.rows
            if crew.depot and crew.depot not in options.crews.depots
        ]
        yield from _unknown("depot or bus", dict.fromkeys(depots), self.feeder.buses)
        if isinstance(driving.depot, str):
            yield from _unknown("bus", [driving.depot], self.feeder.buses)
        if driving.enabled and not has_own_positions(self.feeder):
            yield "Driving needs coordinates, and this feeder has none. Add them with a bus table."
        elif driving.enabled and self.ground.is_assumed:
            yield "Driving needs the map's scale. Give the km per unit of x and y (--scale)."

    def edit(self, **changes: Any) -> Self:
        """A copy with these settings replaced, in the units of docs/api.md. A group takes the keys to change.

        >>> load("ieee13").edit(shift=16, driving={"speed_kmh": 40}).settings.driving.speed_kmh
        40.0
        """
        if changes.get("restore_by") or changes.get("restore_first"):
            changes |= self._by_bus_name(changes)
        calendar = {key: changes.pop(key) for key in CalendarOptions.model_fields if key in changes}
        options = with_settings(self.options, calendar)
        changes |= _times_as_hours(changes, options.calendar.clock, self.now)
        jobs = {name: changes.pop(name) for name in JOB_SHORTHAND if name in changes}
        record = self.record.changed(**jobs) if jobs else self.record
        if crews := {name: changes.pop(name) for name in CREW_SHORTHAND if name in changes}:
            work = record.situation.work if record.situation else ()
            worked = {
                self.roster.crews[one.crew - 1].id for one in work if one.crew <= len(self.roster)
            }
            changes["roster"] = table_after(self.roster, crews, worked, self.now, 0)
            if record.situation:
                places = Roster(changes["roster"]).place_of
                numbers = {one.crew: one.crew for one in work} | {
                    number: places[crew.id] + 1
                    for number, crew in enumerate(self.roster.crews, 1)
                    if crew.id in places
                }
                record = record.changed(situation=record.situation.renumbered(numbers))
        options = with_settings(options, changes)
        if options.tickets.catalogue != self.options.tickets.catalogue:
            record = record.estimated_again(options.tickets.catalogue)
        return replace(self, options=options, record=record)

    def _by_bus_name(self, changes: dict[str, Any]) -> dict[str, Any]:
        """A load that is to be back by a time may be called by its label."""
        buses, given = self.feeder.buses, changes.get("labels")
        labels = dict(zip(buses.names, buses.labels, strict=True))
        labels |= given if isinstance(given, Mapping) else {}
        bus_of = {label: bus for bus, label in labels.items() if label and label not in buses.index}
        found: dict[str, Any] = {}
        if isinstance(times := changes.get("restore_by"), Mapping):
            found["restore_by"] = {bus_of.get(name, name): time for name, time in times.items()}
        if isinstance(first := changes.get("restore_first"), list | tuple):
            found["restore_first"] = [bus_of.get(name, name) for name in first]
        return found

    def with_more_crews(
        self, count: int, arriving: float | str = "", kind: str = "line", depot: str = ""
    ) -> Self:
        """A copy with more crews from that hour or time, on the same shift as the others of their kind.

        >>> [crew.from_hour for crew in load("ieee13").with_more_crews(1, 6).settings.roster]
        [0.0, 0.0, 6.0]
        """
        roster = self.roster.crews
        hour = self.now if arriving == "" else self.clock.arrival_of(arriving, self.now)
        model = next((crew for crew in roster if crew.kind == kind), roster[0])
        crew = model.changed(kind=kind, from_hour=hour, until_hour=None, depot=depot)
        return self.edit(roster=self.roster.with_more([crew] * int(CREWS_TO_ADD.check(count))))

    def with_random_storm(self, percent: float, seed: int = 0) -> Self:
        """A copy whose damage is this percentage of the overhead lines, at 1 to 10 hours each.

        >>> len(load("ieee13").with_random_storm(50, seed=1).settings.damage)
        4
        """
        damage = random_damage(self.feeder, percent, seed)
        return self.edit(damage=damage, jobs=(), unplaced=(), situation=None)

    def with_thesis_storm(self, seed: int = 0) -> Self:
        """A copy with every line down for 1 to 10 hours, the thesis's random weights, and no priorities.

        >>> len(load("ieee13").with_thesis_storm(seed=1).settings.damage)
        12
        """
        damage, weights = thesis_recipe(self.feeder, seed)
        return self.edit(
            damage=damage, jobs=(), weights=weights, basis="weight", priority={}, situation=None
        )

    def with_wind_storm(self, seed: int = 0, number: int = 0) -> Self:
        """A copy whose damage, in hours, is one draw of its wind storm. `number` counts a seed's draws.

        >>> sure = load("ieee13").edit(storm={"shape": "none", "chances": {"650-632": 1}})
        >>> sure.with_wind_storm(seed=1).settings.damage
        {'650-632': 4.0}
        """
        damage = self.threat.draw(storm_generator(int(SEED.check(seed)), number))
        return self.before_any_work().with_damage(damage)

    def with_spans(self) -> Self:
        """A copy whose wind brings down spans as well as poles, unless the user has said not."""
        storm = self.options.storm.with_spans()
        return self if storm == self.options.storm else self.edit(storm=storm)

    def with_job_changed(self, line: str, number: int, **changes: object) -> Self:
        """A copy in which one of the line's jobs, counted from 1, has these values."""
        jobs = self.record.jobs_of(line)
        if not 1 <= number <= len(jobs):
            raise InputError(f"Line {quoted(line)} has no job {number}.")
        jobs[number - 1] |= changes
        return self.edit(damage={**self.record.damage, line: jobs})

    def with_switches_on(self, lines: Iterable[int]) -> Self:
        """A copy with these switches as well as its own."""
        names, every = self.feeder.lines.names, {*np.flatnonzero(self.switched).tolist(), *lines}
        return self.edit(switches="custom", custom_switches=[names[line] for line in sorted(every)])

    def before_any_work(self) -> Self:
        return self.edit(situation=None) if self.record.situation else self

    def with_damage(self, damage: Damage) -> Self:
        """A copy with other jobs. Analyses make thousands, so it checks and works out nothing again."""
        hours = damage.hours.clip(JOB_HOURS.lowest, JOB_HOURS.highest)
        names = [*map(self.feeder.lines.names.__getitem__, damage.line.tolist())]
        totals, counts = dict.fromkeys(names, 0.0), Counter(names)
        jobs = []
        for name, own, is_tree in zip(names, hours.tolist(), damage.is_tree.tolist(), strict=True):
            totals[name] += own
            if is_tree or counts[name] > 1:
                jobs.append(_plain_job(name, own, is_tree))
        update = {"damage": FrozenDict(totals), "jobs": tuple(jobs)}
        kept = {name: getattr(self, name) for name in ("feeder", "weights", "switched", "network")}
        changed = object.__new__(type(self))
        vars(changed).update({own.name: getattr(self, own.name) for own in fields(self)}, **kept)
        vars(changed).update(
            record=self.record.model_copy(update=update),
            damage=damage._replace(hours=hours),
        )
        return changed

    @property
    def bases(self) -> list[Basis]:
        """The bases that this study has the figures for."""
        known = feeder_bases(self.feeder)
        return ["weight", *known] if self.options.loads.weights and "weight" not in known else known

    @cached_property
    def repair_hours(self) -> Floats:
        return _spread(self.record.damage, self.feeder.lines, np.zeros(len(self.feeder.lines)))

    @cached_property
    def damage(self) -> Damage:
        one_each = Damage.by_line(self.repair_hours)
        if not self.record.jobs:
            return one_each
        names, by_line = self.feeder.lines.names, self.record.hours_of_jobs
        hours = [by_line[names[line]] for line in one_each.line.tolist()]
        lines = np.repeat(one_each.line, [len(own) for own in hours])
        is_tree, seen = np.zeros(len(lines), dtype=np.bool_), Counter[str]()
        for job in self.record.jobs:
            if job.crew_kind == "tree":
                is_tree[
                    np.searchsorted(lines, self.feeder.lines.index[job.line]) + seen[job.line]
                ] = True
            seen[job.line] += 1
        return Damage(lines, np.concatenate(hours), is_tree)

    @cached_property
    def job_details(self) -> list[Job | None]:
        """For each job of `damage`, if more is known of it than its hours."""
        found: list[Job | None] = [None] * len(self.damage.line)
        seen = Counter[str]()
        for job in self.record.jobs:
            found[self.jobs_on(job.line)[seen[job.line]]] = job
            seen[job.line] += 1
        return found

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

    def with_weights(self, weights: Floats) -> Self:
        """A copy for a search that leans towards some buses. Its harm is not the study's."""
        changed = object.__new__(type(self))
        vars(changed).update(vars(self), weights=weights)
        return changed

    def jobs_on(self, line: str) -> range:
        """Their places in `damage`. There are none for an intact line, or one that has gone."""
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
        if situation := self.record.situation:
            # A line that has been opened must be closed again, whatever switches there are now.
            worked = [
                step.line for step in situation.steps or () if situation.has_passed(step.hour)
            ]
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


def _times_as_hours(changes: dict[str, Any], clock: StormClock, now: float) -> dict[str, Any]:
    """Return those of these settings that may hold clock times, with each time as an hour."""
    times, steps, found = changes.get("restore_by"), changes.get("crew_changes"), dict[str, Any]()
    if isinstance(times, Mapping):
        found["restore_by"] = {bus: clock.hour_of(time, now) for bus, time in times.items()}
    if clock.start and isinstance(steps, list | tuple):
        found["crew_changes"] = [
            (clock.hour_of(step[0], now), *step[1:])
            if step and isinstance(step, list | tuple)
            else step
            for step in steps
        ]
    return found


@lru_cache(maxsize=20_000)
def _plain_job(line: str, hours: float, is_tree: bool) -> Job:
    return Job(line=line, hours=hours, crew_kind="tree" if is_tree else "line")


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


def _unknown(kind: str, names: Iterable[str], table: Buses | Lines) -> Iterator[str]:
    for count, name in enumerate(filterfalse(table.index.__contains__, names)):
        hint = suggestion(name, table.names) if count < MOST_SUGGESTIONS else ""
        yield f"The feeder has no {kind} {quoted(name)}.{hint}"


def _spread(by_name: Mapping[str, float], table: Buses | Lines, values: Floats) -> Floats:
    places = np.fromiter(map(table.index.__getitem__, by_name), np.int64, len(by_name))
    values[places] = np.fromiter(by_name.values(), np.float64, len(by_name))
    return values
