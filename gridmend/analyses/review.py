"""Looks back on a storm: who was without power, and how its plans and estimates held."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from gridmend.analyses.estimates import SHARE, counted_load
from gridmend.basics.arrays import Floats, Ints, rows_of, sums_by
from gridmend.basics.errors import InputError
from gridmend.network.areas import areas_of
from gridmend.planning.history import interruptions_so_far
from gridmend.planning.interruptions import Interruptions
from gridmend.planning.results.curve import RestorationCurve
from gridmend.planning.results.plan import CustomerFigures, customer_figures
from gridmend.storm_room.assumed_times import ASSUMED, assumed_times
from gridmend.study.state import JobState
from gridmend.study.study import Study
from gridmend.work.problem import ROUNDING, SAME_HOUR
from gridmend.work.shifts import worked

NO_KIND = "not given"


@dataclass(frozen=True)
class Interruption:
    """The buses that lost power at one hour and had it back at another."""

    off: float
    on: float | None
    """None while they are still without it."""
    customers: float | None
    kw: float | None
    buses: int
    areas: tuple[str, ...]
    assumed: str
    """Which of its two times nobody reported: 'start time', 'end time', 'both times' or none."""


@dataclass(frozen=True)
class AreaReview:
    area: str
    by: str
    customers_out: float | None
    customer_hours: float | None
    kwh_not_served: float | None
    all_back: float | None


@dataclass(frozen=True)
class StormFigures:
    """The size of a storm, as a plan foresaw it or as it turned out. An hour is None until it has come."""

    at: float
    jobs: int
    harm: float
    hours_to_90: float | None
    hours_to_100: float | None


@dataclass(frozen=True)
class EstimateReview:
    given_at: float
    scope: str
    name: str
    p90: float
    actual: float | None
    """When 90% of its customers were back."""
    held: bool | None
    """None while neither that nor the estimate has come."""


@dataclass(frozen=True)
class KindReview:
    """Only jobs with a reported finish say anything about estimates, so the hours are theirs."""

    damage: str
    jobs: int
    timed_jobs: int
    estimated_hours: float | None
    real_hours: float | None
    real_over_estimated: float | None


@dataclass(frozen=True)
class CrewReview:
    crew: str
    jobs: int
    work_hours: float
    driving_hours: float
    assumed_hours: float
    """Of the work hours: those of jobs whose start or finish nobody reported."""


@dataclass(frozen=True, eq=False)
class Review:
    study: Study
    is_over: bool
    interruptions: list[Interruption]
    customers: CustomerFigures | None
    kwh_not_served: float | None
    areas: list[AreaReview]
    first_plan: StormFigures | None
    """The first that was given out."""
    outcome: StormFigures
    estimates: list[EstimateReview]
    by_damage: list[KindReview]
    crews: list[CrewReview]
    jobs_done: int
    jobs_assumed: int
    """Of those done: how many only the plan has as done."""

    @property
    def estimates_given(self) -> int:
        return len(self.estimates)

    @property
    def estimates_held(self) -> float | None:
        """The share that held, of those whose outcome is known."""
        known = [one.held for one in self.estimates if one.held is not None]
        return sum(known) / len(known) if known else None

    @property
    def crew_hours(self) -> float:
        return sum(crew.work_hours + crew.driving_hours for crew in self.crews)


def review_of(study: Study) -> Review:
    if not study.now:
        raise InputError(
            "No time has passed in this storm, so there is nothing to review. Say what time it is now."
        )
    past, buses = interruptions_so_far(study), study.feeder.buses
    hours_out = past.hours_by_bus(len(buses), study.now)
    done = [state for state in study.jobs if state.stage == "done"]
    return Review(
        study=study,
        is_over=study.is_over,
        interruptions=_interruptions(study, past),
        customers=customer_figures(study.feeder, past, hours_out),
        kwh_not_served=_total(buses.kw, hours_out),
        areas=_areas(study, past, hours_out),
        first_plan=_first_plan(study),
        outcome=_outcome(study, past, hours_out),
        estimates=_estimates(study, past),
        by_damage=_by_damage(study, done),
        crews=_crews(study),
        jobs_done=len(done),
        jobs_assumed=sum(not state.is_reported for state in done),
    )


def _first_plan(study: Study) -> StormFigures | None:
    if not study.record.issues:
        return None
    first = study.record.issues[0]
    return StormFigures(first.at, first.jobs, first.harm, first.hours_to_90, first.hours_to_100)


def _total(values: Floats | None, factors: Floats) -> float | None:
    return None if values is None else round(float(values @ factors), 6)


def _has_come(hour: float, now: float) -> float | None:
    return hour if hour <= now + SAME_HOUR else None


def _interruptions(study: Study, past: Interruptions) -> list[Interruption]:
    """Buses with no load are left out, since nobody lost power there."""
    buses = study.feeder.buses
    has_load = (counted_load(study)[1] > 0) | (study.weights > 0)
    bus, off, on = felt = rows_of(past, np.flatnonzero(has_load[past.bus]))
    spans, group = np.unique(np.column_stack([off, on]).round(6), axis=0, return_inverse=True)
    group = group.ravel()
    names: list[list[str]] = [[] for _ in spans]
    areas = areas_of(study.feeder)
    for area in [one for one in areas if one.by == "area"] or areas:
        for at in np.unique(group[_are_among(bus, area.buses, len(buses))]).tolist():
            names[at].append(area.name)

    def totals(values: Floats | None) -> list[float | None]:
        if values is None:
            return [None] * len(spans)
        return sums_by(group, values[bus], len(spans)).round(6).tolist()

    customers, kw, counts = totals(buses.customers), totals(buses.kw), np.bincount(group).tolist()
    is_off_assumed, is_on_assumed = (
        np.isin(np.arange(len(spans)), group[flags]).tolist()
        for flags in assumed_times(study, felt)
    )
    found = []
    for at, (start, end) in enumerate(spans.tolist()):
        back = _has_come(end, study.now)
        assumed = ASSUMED[is_off_assumed[at], back is not None and is_on_assumed[at]]
        found.append(
            Interruption(start, back, customers[at], kw[at], counts[at], tuple(names[at]), assumed)
        )
    return found


def _are_among(buses: Ints, some: Ints, count: int) -> np.ndarray:
    is_one = np.zeros(count, dtype=np.bool_)
    is_one[some] = True
    return is_one[buses]


def _areas(study: Study, past: Interruptions, hours_out: Floats) -> list[AreaReview]:
    buses, found = study.feeder.buses, []
    last_on, has_load = past.last_on(len(buses)), counted_load(study)[1] > 0
    for area in areas_of(study.feeder):
        is_here = _are_among(np.arange(len(buses)), area.buses, len(buses))
        found.append(
            AreaReview(
                area.name,
                area.by,
                _total(buses.customers, is_here * (hours_out > 0.0) * 1.0),
                _total(buses.customers, is_here * hours_out),
                _total(buses.kw, is_here * hours_out),
                _has_come(float(last_on[is_here & has_load].max(initial=0)), study.now),
            )
        )
    return found


def _outcome(study: Study, past: Interruptions, hours_out: Floats) -> StormFigures:
    curve = RestorationCurve.of(past, study.weights * study.feeder.supply.connected)
    most, everyone = (_has_come(curve.hours_to(share), study.now) for share in (SHARE, 1))
    return StormFigures(
        study.now, len(study.jobs), float(study.weights @ hours_out), most, everyone
    )


def _estimates(study: Study, past: Interruptions) -> list[EstimateReview]:
    """Return each estimate that lay ahead when it was given, with what then happened."""
    feeder, curves, found = study.feeder, dict[tuple[str, str], RestorationCurve](), []
    groups: dict[tuple[str, str], Ints] = {
        (area.by, area.name): area.buses for own in (study.built, feeder) for area in areas_of(own)
    }
    for issue in study.record.issues:
        for scope, name, _, p90, _ in issue.estimates:
            if scope == "storm":
                groups[scope, name] = np.flatnonzero(feeder.supply.connected)
            elif scope == "bus" and name in feeder.buses.index:
                groups[scope, name] = np.array([feeder.buses.index[name]])
            if p90 is None or p90 <= issue.at + SAME_HOUR or (scope, name) not in groups:
                continue
            if (scope, name) not in curves:
                load, own = np.zeros(len(feeder.buses)), groups[scope, name]
                load[own] = 1.0 if scope == "bus" else counted_load(study)[1][own]
                curves[scope, name] = RestorationCurve.of(past, load)
            actual = _has_come(_first_back(curves[scope, name], issue.at), study.now)
            held = _has_held(p90, actual, study.now)
            label = feeder.buses.labels[feeder.buses.index[name]] if scope == "bus" else ""
            found.append(EstimateReview(issue.at, scope, label or name, p90, actual, held))
    return found


def _has_held(estimate: float, actual: float | None, now: float) -> bool | None:
    if actual is not None:
        return actual <= estimate + SAME_HOUR
    return None if estimate > now else False


def _first_back(curve: RestorationCurve, since: float) -> float:
    """Return when 90% were back from the outage that an estimate at this hour was about."""
    is_back = curve.restored >= SHARE - ROUNDING
    step = int(np.searchsorted(curve.hours, since, side="right")) - 1
    if is_back[step]:  # They were back sooner than was known.
        return float(curve.hours[np.flatnonzero(~is_back[:step]).max(initial=-1) + 1])
    return float(curve.hours[step + is_back[step:].argmax()])


def _is_timed(state: JobState) -> bool:
    """Whether its hours are real: its finish was reported, and its start was not guessed back from that."""
    is_start_known = "start" not in state.assumed or abs(state.hours - state.job.hours) > SAME_HOUR
    return state.has_reported_finish and is_start_known


def _by_damage(study: Study, done: list[JobState]) -> list[KindReview]:
    catalogue, by_kind = study.options.tickets.catalogue, defaultdict[str, list[JobState]](list)
    for state in done:
        job = state.job
        kinds = catalogue.kinds_in(job.damage) or ["tree"] * (job.crew_kind == "tree")
        by_kind[kinds[0] if kinds else job.damage.casefold() or NO_KIND].append(state)
    found = []
    for kind, states in sorted(by_kind.items()):
        timed = [state for state in states if _is_timed(state)]
        # A second crew's part has hours, but no estimate of its own.
        own = [state for state in timed if not state.job.shares]
        estimated = sum(state.job.hours for state in own)
        real = sum(state.hours + state.hours_before_holds for state in timed)
        jobs = sum(not state.job.shares for state in states)
        hours = (estimated, real, real / estimated) if own else (None, None, None)
        found.append(KindReview(kind, jobs, len(own), *hours))
    return found


def _crews(study: Study) -> list[CrewReview]:
    totals = defaultdict[int, Floats](lambda: np.zeros(4))
    for state in study.jobs:
        for part in state.broken_off:
            hours = worked(part.start, part.finish or 0.0, *part.shift)
            totals[part.crew] += (0, hours, worked(part.set_off, part.arrived, *part.shift), 0)
        if state.has_started and (work := state.work):
            hours = (
                state.hours if state.stage == "done" else worked(work.start, study.now, *work.shift)
            )
            driving = worked(work.set_off, work.arrived, *work.shift)
            totals[work.crew] += (
                1,
                hours,
                driving,
                hours * bool({"start", "finish"} & {*state.assumed}),
            )
    crews = sorted(totals, key=study.roster.place_of.__getitem__)
    return [
        CrewReview(
            study.roster[crew].crew, int(totals[crew][0]), *totals[crew][1:].round(6).tolist()
        )
        for crew in crews
    ]
