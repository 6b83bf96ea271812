"""Edits that run a storm: the clock, jobs and their progress, and the loads that must be back by a time."""

from collections.abc import Callable
from math import inf
from typing import Any

from callbacks.edits.consent import NeedsConsentError
from callbacks.services.effort import expect_effort
from gridmend import InputError, Plan, Study
from gridmend.analyses.issuing import given_out
from gridmend.basics.errors import quoted
from gridmend.output.storm_phrases import long_jump_sentence
from gridmend.storm_room.marking import marked, step_reported, withdrawn
from gridmend.storm_room.replanning import is_a_long_jump, study_at
from gridmend.storm_room.tickets import settled
from gridmend.study.job_shorthand import JobEditor
from gridmend.study.state import JobState
from layouts.parts import Json
from layouts.restore.tickets import ticket_to_settle

Shown = Callable[[], Plan]
"""Gives the plan that is on the screen, which takes time to work out."""
NEW_JOB_HOURS = 1.0


def _job(study: Study, edit: Json) -> JobState:
    """Return the job that an edit names: by its id, or by its line and its place among that line's."""
    if edit.get("id"):
        if not (state := study.record.state_by_id.get(int(edit["id"]))):
            raise InputError("That job is no longer there.")
        return state
    line, number = edit["names"][0], int(edit.get("job") or 1)
    if not 1 <= number <= len(jobs := study.jobs_on(line)):
        raise InputError(f"Line {quoted(line)} has no job {number}.")
    return study.jobs[jobs[number - 1]]


def _replan(study: Study, edit: Json, shown: Shown) -> Study:
    later = study_at(plan := shown(), edit["value"])
    if is_a_long_jump(plan, later.now) and not edit.get("confirmed"):
        raise NeedsConsentError(long_jump_sentence(plan, later.now), "Yes, it is that late")
    return later


def _mark(study: Study, edit: Json, shown: Shown) -> Study:
    return marked(
        study, _job(study, edit).job.id, {"status": edit["value"] or "not started"}, shown
    )


def _hours_left(study: Study, edit: Json, shown: Shown) -> Study:
    return marked(study, _job(study, edit).job.id, {"hours_left": edit["value"]}, shown)


def _report(study: Study, edit: Json, shown: Shown) -> Study:
    details = {name: str(edit.get(name) or "").strip() for name in ("crew", "start", "finish")}
    return marked(study, _job(study, edit).job.id, details, shown)


def _step(study: Study, edit: Json, shown: Shown) -> Study:
    typed = str(edit["value"] or "")
    status, time = (typed, None) if edit["field"] == "taken" else ("done", typed)
    return step_reported(study, shown().switching, edit["row"] + 1, status, time)


def _give_out(_: Study, __: Json, shown: Shown) -> Study:
    expect_effort(inf)  # Its estimates take compiled code, which the web process does not load.
    return given_out(shown()).study


def _conditions(study: Study, edit: Json) -> Study:
    job, clock, details = _job(study, edit).job, study.clock, dict[str, Any]()
    if (failed := edit.get("failed", "").strip() or 0) or "failed" in edit:
        details["failed"] = clock.failure_of(failed, study.now, job.failed)
        if details["failed"] < 0:
            raise InputError(
                f"{quoted(failed)} is before the storm's start, {clock.hour_or_time(0)}."
            )
    if "not_before" in edit:
        typed = edit["not_before"].strip() or 0
        details["not_before"] = clock.arrival_of(typed, study.now, job.not_before or None)
        details["hazard"] = edit["hazard"] == "yes"
        details["pinned"] = study.roster.called(edit["pinned"]).id if edit["pinned"] else 0
    return study.with_job_changed(job.id, **details)


def _job_hours(study: Study, edit: Json) -> Study:
    """An emptied cell takes the job away."""
    return study.with_job_changed(_job(study, edit).job.id, hours=edit.get("value") or 0)


def _job_kind(study: Study, edit: Json) -> Study:
    return study.with_job_changed(_job(study, edit).job.id, crew_kind=edit["value"])


def _add_job(study: Study, edit: Json) -> Study:
    kind = "tree" if edit.get("value") == "tree" else "line"
    return with_new_jobs(study, edit["names"], NEW_JOB_HOURS, kind)


def with_new_jobs(study: Study, lines: list[str], hours: float, kind: str = "line") -> Study:
    """Return the study with one more job on each line.

    One that had been repaired is taken to fail again now.
    """
    editor = JobEditor(study.record)
    for line in lines:
        own = [study.jobs[job] for job in study.jobs_on(line)]
        is_repaired = bool(own) and all(state.stage == "done" for state in own)
        failed = study.now if is_repaired else max((state.job.failed for state in own), default=0.0)
        editor.add(line, hours, crew_kind=kind, failed=failed, is_failure_assumed=bool(failed))
    return study.with_record(editor.finished())


def _settle(study: Study, edit: Json) -> Study:
    """With no line, the ticket is dropped."""
    return settled(study, ticket_to_settle(study, edit["subject"]), edit["names"][0] or None)


def _set_for_bus(setting: str) -> Callable[[Study, Json], Study]:
    def assign(study: Study, edit: Json) -> Study:
        values = {**getattr(study.settings, setting), edit["names"][0]: edit["value"].strip()}
        return study.edit(**{setting: {bus: value for bus, value in values.items() if value != ""}})

    return assign


def _restore_first(study: Study, edit: Json) -> Study:
    [bus], first = edit["names"], study.options.loads.restore_first
    return study.edit(
        restore_first=[own for own in first if own != bus] if bus in first else [*first, bus]
    )


EDITS_ON_THE_PLAN: dict[str, Callable[[Study, Json, Shown], Study]] = {
    "replan": _replan,
    "mark": _mark,
    "hours_left": _hours_left,
    "report": _report,
    "step": _step,
    "give_out": _give_out,
}
STORM_ROOM_EDITS: dict[str, Callable[[Study, Json], Study]] = {
    "back_to_start": lambda study, _: study.back_to_the_start(),
    "withdraw": lambda study, edit: withdrawn(study, edit["value"]),
    "conditions": _conditions,
    "pin_area": lambda study, edit: study.edit(pin={edit["area"]: edit["crew"]}),
    "job_hours": _job_hours,
    "job_kind": _job_kind,
    "add_job": _add_job,
    "settle": _settle,
    "label": _set_for_bus("labels"),
    "restore_by": _set_for_bus("restore_by"),
    "restore_first": _restore_first,
}
