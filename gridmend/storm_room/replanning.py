"""Moves a storm's clock on, and takes the plan's word for what the crews have done meanwhile."""

from collections.abc import Iterator
from dataclasses import replace
from math import isclose

from gridmend.basics.errors import InputError
from gridmend.planning.keeping import orders_of
from gridmend.planning.results.plan import Plan
from gridmend.study.reports import Assumption, Work
from gridmend.study.study import Study
from gridmend.work.problem import SAME_HOUR
from gridmend.work.settings import HOUR
from gridmend.work.shifts import DAY

LONG_JUMP_HOURS = 48


def present_hour(study: Study, given: object) -> float:
    """Return the hour that a user says it now is, which cannot be before the study's own."""
    hour = HOUR.check(study.clock.present_of(given, study.now))
    if hour < study.now - SAME_HOUR:
        raise InputError(
            f"It is already {study.clock.hour_or_time(study.now)}, and the past is fixed."
        )
    return max(hour, study.now)


def is_a_long_jump(plan: Plan, hour: float) -> bool:
    """Whether this hour is so far on that it is more likely a slip than the time."""
    return hour - plan.study.now > LONG_JUMP_HOURS and (
        hour > plan.finish + DAY or hour - plan.study.now > 5 * DAY
    )


def study_at(plan: Plan, time: object) -> Study:
    """Return the study at this hour or clock time, if all has gone by the plan."""
    study, hour = plan.study, present_hour(plan.study, time)
    record = study.record.extended(entries=_assumptions(plan, hour) if hour > study.now else ())
    # Crews that have once been given orders go on relying on them.
    orders = orders_of(plan, is_given_out=bool(record.issues))
    later = study.with_record(replace(record, now=hour, orders=orders, kept=None))
    return _without_old_warnings(later) if hour > study.now and study.warnings else later


def _without_old_warnings(study: Study) -> Study:
    """What a sheet in mid-storm was warned of is old news once the clock has moved on."""
    sheets = {getattr(entry, "source", "") for entry in study.record.log if entry.at}
    warnings = (words for words in study.warnings if words.partition(": ")[0] not in sheets)
    return replace(study, warnings=tuple(warnings))


def _assumptions(plan: Plan, hour: float) -> Iterator[Assumption]:
    """Yield the plan's word for each job of which the log does not have it already."""
    study, schedule, days = plan.study, plan.schedule, plan.days
    columns = (schedule.crew, schedule.departure, days.arrival, schedule.start)
    shifts = zip(days.shift_start.tolist(), days.shift_hours.tolist(), strict=True)
    for state, shift, crew, departure, arrival, start in zip(
        study.jobs, shifts, *(column.tolist() for column in columns), strict=True
    ):
        if state.stage == "on hold" or (state.has_started and state.word is None):
            continue
        if departure >= hour:
            if state.word or state.work:
                yield Assumption(state.job.id, None, hour)
            continue
        crew_id = study.roster.id_at(crew)
        if state.work and state.work.crew == crew_id and arrival == departure:
            # The crew was already there, waiting.
            departure, arrival = state.work.set_off, state.work.arrived
        work = Work(
            crew_id,
            start,
            departure if departure < start else None,
            arrival if arrival < start else None,
            shift=shift,
        )
        if not (state.word and _is_same(state.word, work)):
            yield Assumption(state.job.id, work, hour)


def _is_same(one: Work, other: Work) -> bool:
    times = ((one.set_off, other.set_off), (one.start, other.start))
    return one.crew == other.crew and all(isclose(*pair, abs_tol=SAME_HOUR) for pair in times)
