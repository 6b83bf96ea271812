"""Takes in one report of one job, and keeps the rest of the progress as far as it fits that."""

from gridmend.basics.errors import InputError, quoted, suggestion
from gridmend.basics.quantities import REPAIR_HOURS
from gridmend.planning.planner import quick_plan
from gridmend.planning.steadiness import earlier_crews
from gridmend.storm_room.field_reports import (
    FieldReport,
    Stage,
    account_of,
    hours_still_needed,
    status_meant,
)
from gridmend.study.study import Study
from gridmend.work.shifts import worked
from gridmend.work.situation import Work

LEAST_HOURS = 0.1


def stage_of(work: Work, now: float) -> Stage:
    if work.finish is not None:
        return "done"
    return "under way" if work.start <= now else "en route"


def progress_words(study: Study) -> list[str]:
    """Per job. It says where that is only taken from the plan."""
    words, situation = [""] * len(study.damage.line), study.record.situation
    for work in situation.work if situation else ():
        stage = stage_of(work, study.now)
        job = study.jobs_on(work.line)[work.job - 1]
        words[job] = stage if work.is_reported else f"{stage} (assumed)"
    return words


def job_called(study: Study, name: str) -> tuple[str, int]:
    """The line and number of a ticket's job, or of a line's only one."""
    details, number = study.job_details, study.damage.number
    jobs = [at for at, job in enumerate(details) if job and job.ticket == name]
    jobs = jobs or [*study.jobs_on(name)]
    if len(jobs) == 1:
        return study.feeder.lines.names[study.damage.line[jobs[0]]], int(number[jobs[0]]) + 1
    if jobs:
        raise InputError(
            f"{quoted(name)} has {len(jobs)} jobs. A status list can say which is meant."
        )
    known = [*study.record.damage, *(job.ticket for job in study.record.jobs)]
    raise InputError(f"There is no ticket or damaged line {quoted(name)}.{suggestion(name, known)}")


def marked(study: Study, line: str, job: int, status: str, hours_left: object = None) -> Study:
    """The job's crew is the one that has it, or else the one that was given it, or would be."""
    situation, meant = study.record.situation, status_meant(status)
    if situation is None:
        raise InputError("Say what time it is now, and then mark the jobs.")
    if not 1 <= job <= len(study.jobs_on(line)):
        raise InputError(f"Line {quoted(line)} has no job {job}.")
    now, place = situation.hour, study.jobs_on(line)[job - 1]
    estimate = float(study.damage.hours[place])
    has_begun = any((work.line, work.job) == (line, job) for work in situation.work)
    if meant == "late" and not has_begun and hours_left in (None, ""):
        # Starting it now could make it end sooner than planned, so it only grows longer.
        hours = estimate + hours_still_needed(estimate)
        return study.with_job_changed(line, job, hours=hours, hours_from="given")
    crew = _crew_of(study, line, job)
    own = [_as_report(study, work) for work in situation.work if work.crew == crew]
    before = next((one for one in own if (one.line, one.job) == (line, job)), None)

    # The plan's word for what the crew did meanwhile gives way.
    since = before.start if before else now
    is_confirmed = before is not None and before.stage == meant
    own = [
        one
        for one in own
        if one is not before
        and (is_confirmed or one.is_reported or (one.stage == "done" and one.start < since))
    ]
    report = before or FieldReport(line, job, "en route", now, now, estimate, crew)
    report.is_reported = True
    if meant == "done" and report.stage != "done":
        free = max((one.end for one in own if one.stage == "done"), default=0.0)
        _mark_done(report, now, estimate, free)
    elif meant == "en route" and not is_confirmed:
        report = FieldReport(line, job, "en route", now, now, estimate, crew)
    elif meant in ("under way", "late"):
        given = REPAIR_HOURS.check(hours_left) if hours_left not in (None, "") else 0
        _mark_under_way(report, now, estimate, given, is_late=meant == "late")
    changes = account_of(study, own if meant == "not started" else [*own, report])
    others = [work for work in situation.work if work.crew != crew]
    return study.edit(
        damage=changes["damage"], situation={"work": [*others, *changes["situation"]["work"]]}
    )


def _mark_done(report: FieldReport, now: float, estimate: float, free: float) -> None:
    """One that had hardly begun is taken to have begun earlier, once its crew was `free`."""
    if report.stage == "en route" or now - report.start < LEAST_HOURS:
        likely_start = max(free, now - estimate)
        report.start = max(0.0, min(likely_start, now - LEAST_HOURS))
        report.departure = None
        report.told.clear()
    report.stage, report.left, report.reported_at = "done", 0.0, None


def _mark_under_way(
    report: FieldReport, now: float, estimate: float, hours_left: float, is_late: bool
) -> None:
    """`hours_left` is 0 if nobody has said."""
    if report.stage == "en route":
        report.start = now
    if hours_left:
        report.left, report.reported_at = hours_left, now
    elif is_late or not report.left:
        report.left += hours_still_needed(estimate)
        report.reported_at = now
    report.stage, report.end = "under way", now
    report.told.discard("finish")


def _crew_of(study: Study, line: str, job: int) -> int:
    situation, place = study.record.situation, study.jobs_on(line)[job - 1]
    for work in situation.work if situation else ():
        if (work.line, work.job) == (line, job):
            return work.crew
    crew = earlier_crews(study).get(place)
    return 1 + (int(quick_plan(study).schedule.crew[place]) if crew is None else crew)


def _as_report(study: Study, work: Work) -> FieldReport:
    now, hours = study.now, study.damage.hours[study.jobs_on(work.line)[work.job - 1]]
    left = hours - max(0.0, worked(work.start, now, *work.shift)) if work.finish is None else 0.0
    return FieldReport(
        work.line,
        work.job,
        stage_of(work, now),
        work.start,
        now if work.finish is None else work.finish,
        float(left),
        work.crew,
        set(work.told),
        work.reported_at,
        work.is_reported,
        work.departure,
        work.shift,
    )
