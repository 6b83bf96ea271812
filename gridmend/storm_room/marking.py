"""Takes in what a user says of one job or one switching step, and corrections of earlier reports."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from gridmend.basics.errors import InputError, listed, quoted, within
from gridmend.basics.quantities import REPAIR_HOURS, Quantity
from gridmend.network.feeder import NONE
from gridmend.planning.history import past_of
from gridmend.planning.planner import quick_plan
from gridmend.planning.results.plan import Plan
from gridmend.storm_room.recorder import Recorder, Sighting
from gridmend.storm_room.statuses import status_in, status_meant
from gridmend.study.editing import can_take
from gridmend.study.orders import Step
from gridmend.study.reports import Assumption, StepReport, Withdrawal
from gridmend.study.state import JobState
from gridmend.study.steps_taken import step_keys, step_reports, taken_steps
from gridmend.study.study import Study
from gridmend.switching.timeline import SwitchingStep
from gridmend.work.problem import SAME_HOUR
from gridmend.work.settings import HOUR

Mark = str | float | Mapping[str, Any]
"""A status, the hours left, or a dictionary with any of `MARK_KEYS`."""
MARK_KEYS = ("status", "crew", "start", "finish", "hours_left", "failed", "hours", "job")
STEP = re.compile(r"step\s*(\d+)", re.IGNORECASE)
OF_A_WHOLE_TICKET = ("done", "on hold", "dropped", "not started", "reopened")
"""These statuses can be said of all a ticket's jobs at once."""


STEP_WORDS = {"taken": "done", "not yet": "not started", "skipped": "dropped"}
"""What a step's own words mean, beside those that are used of jobs."""


def with_marks(
    study: Study, marks: Mapping[str, Mark], shown: Callable[[], Plan] | None = None
) -> Study:
    """Return the study with a report on each of these tickets, lines or steps, such as 'step 3'.

    Steps have their numbers in the plan that is `shown`, or else in the one that the study keeps, or
    else in the crews' orders. No mark changes the numbers of the others.
    """
    orders = study.record.kept.orders if study.record.kept else study.record.orders
    steps: Sequence[Step | SwitchingStep] = orders.steps if orders else ()
    if shown and any(STEP.fullmatch(str(name)) for name in marks):
        steps = shown().switching
    study = study.planned_afresh() if marks else study
    for name, mark in marks.items():
        details, step = _as_details(mark), STEP.fullmatch(str(name))
        if step and not study.record.called(str(name)):
            status = str(details.get("status", "done"))
            study = step_reported(study, steps, step[1], status, details.get("finish"))
            continue
        states = _jobs_meant(study, str(name), details)
        with within(quoted(name)):
            for state in states:
                study = marked(study, state.job.id, details)
    return study


def _as_details(mark: Mark) -> dict[str, Any]:
    """Return a mark as a dictionary. In text, it may be written 'done, crew=Truck 1, finish=14:30'."""
    if not isinstance(mark, Mapping):
        parts = (part.strip().rpartition("=") for part in re.split(r",(?=\s*\w+\s*=)", str(mark)))
        mark = {key.strip() or _key_of(value): value.strip() for key, _, value in parts}
    for key in mark.keys() - MARK_KEYS:
        raise InputError(f"A mark has no {quoted(key)}. Use {listed(MARK_KEYS)}.")
    return {key: value for key, value in mark.items() if value not in (None, "")}


def _key_of(value: str) -> str:
    return "status" if re.search(r"[a-df-z]", value.casefold()) else "hours_left"


def _jobs_meant(study: Study, name: str, details: dict[str, Any]) -> list[JobState]:
    states = latest_jobs(study.jobs_called(name))
    status = status_meant(str(details["status"])) if "status" in details else None
    if (number := details.pop("job", None)) is not None:
        place = Quantity("The job's number", 1, len(states), whole=True).check(number)
        return [states[int(place) - 1]]
    if "crew" in details:
        crew = study.roster.called(str(details["crew"])).id
        states = [
            one for one in states if can_take(study.roster, crew, one.job.crew_kind)
        ] or states
    if status != "reopened":
        states = [one for one in states if not (one.stage == "done" and one.is_reported)] or states
    is_one_ticket = len({state.job.ticket for state in states}) == 1 and states[0].job.ticket
    if len(states) > 1 and not (
        is_one_ticket and status in OF_A_WHOLE_TICKET and len(details) == 1
    ):
        raise InputError(
            f"{quoted(name)} has {len(states)} jobs. Say which is meant, as in 'done, job=2'."
        )
    return sorted(states, key=lambda state: state.job.crew_kind != "tree")


def latest_jobs(states: list[JobState]) -> list[JobState]:
    """Return those of a ticket's or a line's jobs that have not been reopened as others."""
    first, latest = dict[int, int](), dict[int, int]()
    for job_id, reopens in sorted((state.job.id, state.job.reopens) for state in states):
        first[job_id] = first.get(reopens, reopens) or job_id
        latest[first[job_id]] = job_id
    return [state for state in states if latest[first[state.job.id]] == state.job.id]


def marked(study: Study, job_id: int, mark: Mark, shown: Callable[[], Plan] | None = None) -> Study:
    """Return the study with a report on one job.

    Where the mark names no crew, it is the one that has the job: in the plan that is `shown`, or else
    in the crews' orders.
    """
    details, state = _as_details(mark), study.record.state_by_id[job_id]
    if not details:
        raise InputError("Give a status, the hours left, a crew or a time.")
    said = _sighting(study, state, details)
    recorder = Recorder(study, planned_crew=partial(_planned_crew, study, shown))
    if said.status == "reopened" and state.stage in ("dropped", "on hold"):
        said = Sighting("not started")
    if said.status == "reopened":
        _reopen(recorder, state, details)
        return recorder.finished()
    if said.status == "dropped" and state.has_started and state.word is None:
        raise InputError(f"A crew has begun {state.job.title}. Mark it as not started first.")
    recorder.report(state, said)
    if said.status == "not started" and state.word and state.work:
        # If its crew has not got this far, it has not got further either.
        for other in study.record.states:
            if (
                other.word
                and other.word.crew == state.word.crew
                and other.word.start > state.word.start
            ):
                recorder.take_back_word(other)
    return recorder.finished()


def _sighting(study: Study, state: JobState, details: dict[str, Any]) -> Sighting:
    start, finish = (_past_hour(study, details.get(name)) for name in ("start", "finish"))
    left = REPAIR_HOURS.check(details["hours_left"]) if "hours_left" in details else None
    crew = study.roster.called(str(details["crew"])).id if "crew" in details else None
    if "status" in details:
        status = status_meant(str(details["status"]))
    elif finish is not None or (state.stage == "done" and left is None):
        status = "done"
    else:
        status = "en route" if state.stage == "en route" and left is start is None else "under way"
    if (status == "done" and left) or (status != "done" and finish is not None):
        raise InputError("It is said to be both done and under way.")
    if status == "done" and finish is None and state.stage == "under way" and study.now:
        finish = study.now
    return Sighting(status, crew, start, finish, left or None)


def _past_hour(study: Study, given: object) -> float | None:
    if given in (None, ""):
        return None
    hour = study.clock.hour_of(given, study.now, is_past=True)
    if study.clock.may_be_just_ahead(given, study.now):
        now, before = map(study.clock.words, (study.now, hour))
        raise InputError(
            f"{quoted(given)} is after the present, {now}. If you mean {before}, say so."
        )
    return HOUR.check(hour)


def _reopen(recorder: Recorder, state: JobState, details: dict[str, Any]) -> None:
    if state.stage != "done":
        raise InputError(f"The work on {state.job.title} is not done, so it cannot be reopened.")
    changes: dict[str, Any] = {}
    if (failed := _past_hour(recorder.study, details.get("failed"))) is not None:
        changes["failed"] = failed
    if hours := REPAIR_HOURS.check(details.get("hours", details.get("hours_left", 0))):
        changes |= {"hours": hours, "hours_from": "given", "cv": None}
    recorder.reopen(state, **changes)


def _planned_crew(study: Study, shown: Callable[[], Plan] | None, job_id: int) -> int | None:
    orders, place = study.record.without_kept_plan().orders, study.place_of_job.get(job_id)
    if not shown and orders and job_id in orders.jobs:
        return orders.crews[orders.jobs.index(job_id)]
    if place is None:
        return None
    crew = int((shown() if shown else quick_plan(study)).schedule.crew[place])
    return None if crew == NONE else study.roster.id_at(crew)


def without_the_plans_word(study: Study, lines: Collection[str]) -> Study:
    """Return the study in which no work on these lines is assumed."""
    recorder = Recorder(study)
    for state in study.jobs:
        if state.job.line in lines:
            recorder.take_back_word(state)
    return recorder.finished()


def withdrawn(study: Study, number: object) -> Study:
    """Return the study with the report of this number, counted from 1, withdrawn."""
    log = study.record.log
    place = int(Quantity("The report's number", 1, max(1, len(log)), whole=True).check(number))
    if not log or isinstance(log[place - 1], Assumption | Withdrawal):
        raise InputError(f"Entry {place} of the history is not a report that can be withdrawn.")
    if any(isinstance(entry, Withdrawal) and entry.withdraws == place for entry in log):
        return study
    changed = study.with_record(study.record.extended(entries=[Withdrawal(place, study.now)]))
    _check_radial(changed)
    return changed


def step_reported(
    study: Study,
    steps: Sequence[Step | SwitchingStep],
    number: object,
    status: str,
    time: object = None,
) -> Study:
    """Return the study with a report on the step of this number, counted from 1."""
    fate = STEP_WORDS.get(status.strip().casefold()) or status_in(status)
    if fate not in STEP_WORDS.values():
        raise InputError(f"A step is done, not started or skipped, and cannot be {quoted(status)}.")
    if not study.record.has_orders:
        raise InputError("Say what time it is now, and then mark the steps.")
    if not steps:
        raise InputError("The plan has no switching steps.")
    study = study.planned_afresh()
    place = int(Quantity("The step's number", 1, len(steps), whole=True).check(number)) - 1
    key, hour = step_keys(steps)[place], _past_hour(study, time)
    if hour is not None and hour > study.now + SAME_HOUR:
        raise InputError("A step cannot be reported for a time after the present.")
    reports, shown_at = step_reports(study), steps[place].hour
    earlier = reports.latest.get(key)
    # A step that has been reported as taken is shown at that hour, and no longer when it was due.
    due = earlier.due if earlier and earlier.taken_at is not None else shown_at
    report = StepReport(*key, at=study.now, due=due, is_skipped=fate == "dropped")
    if fate == "done":
        # With no time given, a step is taken to have been on time, unless it is known to be late.
        likely = study.now if reports.is_not_yet(key) else min(study.now, shown_at)
        taken_at = likely if hour is None else hour
        report = report._replace(taken_at=taken_at, is_time_assumed=hour is None)
    changed = study.with_record(study.record.extended(entries=[report]))
    _check_radial(changed)
    return changed


def _check_radial(study: Study) -> None:
    if not taken_steps(study) or (past := past_of(study)) is None:
        return
    supply, lines = past.interval.supply, study.feeder.lines
    is_spare = ~past.interval.is_open & supply.connected[lines.from_bus]
    is_spare[supply.feed_line[supply.feed_line != NONE]] = False
    if is_spare.any():
        raise InputError(
            f"That would leave a loop through line {quoted(lines.names[int(np.argmax(is_spare))])}. "
            "Report the steps in their order, with each opening before its closing."
        )
