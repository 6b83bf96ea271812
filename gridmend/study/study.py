"""A feeder and all that the user has set on it, as one immutable value."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cached_property, lru_cache
from itertools import filterfalse
from typing import Any, Self

import numpy as np

from gridmend.basics.arrays import Flags, Floats
from gridmend.basics.checked import FrozenDict
from gridmend.basics.errors import InputError, quoted, refuse, suggestion
from gridmend.basics.quantities import SEED, Quantity
from gridmend.electrical.settings import Limits
from gridmend.hazards.random_damage import random_damage, thesis_recipe
from gridmend.hazards.threat import Threat
from gridmend.hazards.wind import storm_generator, threat_of
from gridmend.network.assembly import with_ties
from gridmend.network.feeder import NONE, Buses, Feeder, Lines
from gridmend.network.positions import has_own_positions
from gridmend.network.scale import Ground, ground_of
from gridmend.network.zones import Configuration
from gridmend.study.settings import Basis, Settings
from gridmend.work.jobs import Damage
from gridmend.work.roster import more_crews
from gridmend.work.settings import JOB_HOURS, Job

MOST_SUGGESTIONS = 5
CREWS_TO_ADD = Quantity("The number of crews to add", 1, 10_000, whole=True)
BASIS_NAMES = {"weight": "given weights", "kw": "loads in kW", "customers": "customer counts"}


@dataclass(frozen=True, eq=False)
class Study:
    built: Feeder
    """The feeder without the ties that the settings add."""
    settings: Settings = field(repr=False)
    name: str = "Untitled"
    notes: tuple[str, ...] = field(default=(), repr=False)
    """Where the feeder came from, and what was read, merged or folded on the way."""
    warnings: tuple[str, ...] = field(default=(), repr=False)
    """What was opened, assumed or left out, which the user should check."""

    def __post_init__(self) -> None:
        refuse(self._mismatches())

    @cached_property
    def feeder(self) -> Feeder:
        ties, each = self.settings.added_ties, self.settings.kw_per_customer
        feeder = with_ties(self.built, ties) if ties else self.built
        feeder = _with_customers(feeder, each) if self.estimates_customers else feeder
        labels = tuple(self.settings.labels.items())
        return _with_labels(feeder, labels) if labels else feeder

    @property
    def estimates_customers(self) -> bool:
        buses = self.built.buses
        return (
            bool(self.settings.kw_per_customer) and buses.customers is None and buses.kw is not None
        )

    def _mismatches(self) -> Iterator[str]:
        settings, feeder = self.settings, self.feeder
        lines = [
            *settings.damage,
            *settings.custom_switches,
            *settings.own_order,
            *settings.ratings,
        ]
        lines += [*settings.hardening.forced, *(line for line, _ in settings.hardening.forbidden)]
        lines += [
            *settings.uncertainty.line_cv,
            *settings.storm.chances,
            *settings.storm.trees,
            *settings.storm.hours_if_damaged,
        ]
        yield from _unknown(
            "line", lines + [option.line for option in settings.options], feeder.lines
        )
        buses = [*settings.priority, *settings.weights, *settings.labels]
        buses += [*settings.restore_by, *settings.restore_first]
        yield from _unknown("bus", buses, feeder.buses)
        yield from self._field_mismatches()
        if settings.basis not in self.bases:
            yield f"This feeder has no {BASIS_NAMES[settings.basis]} to weigh its buses by."

    def _field_mismatches(self) -> Iterator[str]:
        settings, driving = self.settings, self.settings.driving
        if situation := settings.situation:
            switched = [*(situation.opened or ()), *situation.closed_at]
            switched += [
                line for step in situation.steps or () for line in (step.line, *step.after)
            ]
            yield from _unknown("line", dict.fromkeys(switched), self.feeder.lines)
            yield from situation.contradictions(settings.hours_of_jobs, len(settings.every_crew))
        depots = [
            crew.depot
            for crew in settings.roster
            if crew.depot and crew.depot not in settings.depots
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
        return replace(self, settings=self.settings.changed(**changes))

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
        settings, roster = self.settings, self.settings.every_crew
        hour = settings.now if arriving == "" else settings.clock.arrival_of(arriving, settings.now)
        model = next((crew for crew in roster if crew.kind == kind), roster[0])
        crew = model.changed(kind=kind, from_hour=hour, until_hour=None, depot=depot)
        return self.edit(roster=more_crews(roster, [crew] * int(CREWS_TO_ADD.check(count))))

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
        return self.edit(storm=self.settings.storm.with_spans())

    def with_job_changed(self, line: str, number: int, **changes: object) -> Self:
        """A copy in which one of the line's jobs, counted from 1, has these values."""
        jobs = self.settings.jobs_of(line)
        if not 1 <= number <= len(jobs):
            raise InputError(f"Line {quoted(line)} has no job {number}.")
        jobs[number - 1] |= changes
        return self.edit(damage={**self.settings.damage, line: jobs})

    def with_switches_on(self, lines: Iterable[int]) -> Self:
        """A copy with these switches as well as its own."""
        names, every = self.feeder.lines.names, {*np.flatnonzero(self.switched).tolist(), *lines}
        return self.edit(switches="custom", custom_switches=[names[line] for line in sorted(every)])

    def before_any_work(self) -> Self:
        return self.edit(situation=None) if self.settings.situation else self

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
            settings=self.settings.model_copy(update=update),
            damage=damage._replace(hours=hours),
        )
        return changed

    @property
    def bases(self) -> list[Basis]:
        """The bases that this study has the figures for."""
        known = feeder_bases(self.feeder)
        return ["weight", *known] if self.settings.weights and "weight" not in known else known

    @cached_property
    def repair_hours(self) -> Floats:
        return _spread(self.settings.damage, self.feeder.lines, np.zeros(len(self.feeder.lines)))

    @cached_property
    def damage(self) -> Damage:
        one_each = Damage.by_line(self.repair_hours)
        if not self.settings.jobs:
            return one_each
        names, by_line = self.feeder.lines.names, self.settings.hours_of_jobs
        hours = [by_line[names[line]] for line in one_each.line.tolist()]
        lines = np.repeat(one_each.line, [len(own) for own in hours])
        is_tree, seen = np.zeros(len(lines), dtype=np.bool_), Counter[str]()
        for job in self.settings.jobs:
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
        for job in self.settings.jobs:
            found[self.jobs_on(job.line)[seen[job.line]]] = job
            seen[job.line] += 1
        return found

    @cached_property
    def is_critical(self) -> Flags:
        """Per bus: whether it has a priority, or a time to be back by."""
        settings, found = self.settings, self.priority > 1
        found[
            [
                self.feeder.buses.index[bus]
                for bus in (*settings.restore_by, *settings.restore_first)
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
        return _spread(self.settings.priority, self.feeder.buses, np.ones(len(self.feeder.buses)))

    @cached_property
    def basis_values(self) -> Floats:
        """Per bus: its weight before the priority factor."""
        buses, basis = self.feeder.buses, self.settings.basis
        if basis == "equal":
            return np.where(np.isin(np.arange(len(buses)), self.feeder.sources), 0.0, 1.0)
        own: Floats | None = getattr(buses, basis)
        values = np.zeros(len(buses)) if own is None else own.copy()
        return _spread(self.settings.weights, buses, values) if basis == "weight" else values

    @cached_property
    def weights(self) -> Floats:
        return self.basis_values * self.priority

    @cached_property
    def switched(self) -> Flags:
        """Per line: whether it has a switch, breakers and ties included."""
        lines, mode = self.feeder.lines, self.settings.switches
        chosen = lines.switch if mode == "listed" else np.full(len(lines), mode == "all")
        if mode == "custom":
            chosen[[lines.index[name] for name in self.settings.custom_switches]] = True
        chosen = chosen | self.feeder.has_breaker | lines.normally_open
        if situation := self.settings.situation:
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
        settings, index = self.settings, self.feeder.lines.index
        ratings = tuple((index[line], amps) for line, amps in settings.ratings.items())
        return Limits(
            settings.max_loading / 100, settings.min_voltage, settings.load_factor, ratings
        )

    @property
    def ground(self) -> Ground:
        return _ground(self.feeder, self.settings.km_per_unit)

    @cached_property
    def threat(self) -> Threat:
        return threat_of(self.settings.storm, self.ground)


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
