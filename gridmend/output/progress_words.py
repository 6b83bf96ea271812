"""Where a job stands, and what has been reported of it, in words. All that is assumed says so."""

from collections.abc import Iterator
from typing import NamedTuple

from gridmend.output.wording import figure, hours, when
from gridmend.study.jobs import SCREEN, Job
from gridmend.study.reports import (
    Assumption,
    Entry,
    Progress,
    Revision,
    StepReport,
    Withdrawal,
    Work,
)
from gridmend.study.state import JobState
from gridmend.study.study import Study


def progress_word(state: JobState, now: float) -> str:
    """Return such as 'done', 'under way (late)' or 'done (assumed)'. A job that waits its turn has none."""
    stage: str = state.stage
    if stage == "not started":
        return "not started (late)" if state.is_late else ""
    if stage == "on hold":
        return "on hold (for its tree work)" if state.assumed == ("status",) else stage
    if stage == "en route" and state.work and state.work.arrived <= now:
        stage = "en route" if state.is_reported else "waiting"
    if "status" in state.assumed:
        return f"{stage} (assumed)"
    remarks = ["late"] if state.is_late and stage != "done" else []
    if stage == "done" and (guessed := _guessed(state)):
        remarks.append(f"{guessed} assumed")
    return f"{stage} ({', '.join(remarks)})" if remarks else stage


def progress_words(study: Study) -> list[str]:
    """Return the word of each of the study's jobs."""
    return [progress_word(state, study.now) for state in study.jobs]


def _guessed(state: JobState) -> str:
    names: list[str] = [
        name for name in ("crew", "start", "finish", "hours") if name in state.assumed
    ]
    if "start" in names and "finish" in names:
        names = [name for name in names if name not in ("start", "finish")] + ["times"]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def assumption_sentence(state: JobState) -> str:
    """Return what nobody has reported of a job that has a crew or is late."""
    if "status" in state.assumed:
        return (
            "" if state.stage == "on hold" else "Nobody has reported this. It is the plan's word."
        )
    guessed = _guessed(state).replace("hours", "hours left")
    is_plural = " and " in guessed or guessed.endswith(("times", "left"))
    return f"Its {guessed} {'are' if is_plural else 'is'} assumed." if guessed else ""


class HistoryRow(NamedTuple):
    number: int | None
    """Its place in the log, by which it can be withdrawn. A job's first entry has none."""
    hour: float
    job: Job | None
    source: str
    words: str
    can_be_withdrawn: bool = False


def history(study: Study, job_ids: set[int] | None = None) -> list[HistoryRow]:
    """Return all that was entered, reported or assumed of these jobs, or of everything, in order."""
    record = study.record
    withdrawn = {entry.withdraws for entry in record.log if isinstance(entry, Withdrawal)}
    rows = [
        HistoryRow(
            None, job.at, record.state_by_id[job.id].job, _source(job.source), _entered(study, job)
        )
        for job in record.jobs
        if job_ids is None or job.id in job_ids
    ]
    for number, entry in enumerate(record.log, 1):
        about = record.log[entry.withdraws - 1] if isinstance(entry, Withdrawal) else entry
        job_id = getattr(about, "job", None)
        if job_ids is not None and job_id not in job_ids:
            continue
        job = record.state_by_id[job_id].job if job_id else None
        source = "the plan" if isinstance(entry, Assumption) else _source(entry.source)
        words = _said(study, entry) + " Withdrawn." * (number in withdrawn)
        is_report = isinstance(entry, Progress | Revision | StepReport) and number not in withdrawn
        rows.append(HistoryRow(number, entry.at, job, source, words, is_report))
    return sorted(rows, key=lambda row: row.hour)


def _source(source: str) -> str:
    return "a user" if source == SCREEN else source


def _entered(study: Study, job: Job) -> str:
    what = "Failed again" if job.reopens else "A second crew's part" if job.shares else "Entered"
    failed = ""
    if job.failed:
        failed = (
            f" It failed {when(study, job.failed, 'at')}{' (assumed)' * job.is_failure_assumed}."
        )
    return f"{what}, with an estimate of {hours(job.hours)}.{failed}"


def _said(study: Study, entry: Entry) -> str:
    if isinstance(entry, Withdrawal):
        return f"Report {entry.withdraws} was wrong."
    if isinstance(entry, StepReport):
        fate = "skipped" if entry.is_skipped else "not taken"
        if entry.taken_at is not None:
            fate = (
                f"taken {when(study, entry.taken_at, 'at')}" + " (assumed)" * entry.is_time_assumed
            )
        return f"The step to {entry.action} {entry.line} was {fate}."
    if isinstance(entry, Assumption):
        return _assumed(study, entry.work)
    parts = _revised(study, entry) if isinstance(entry, Revision) else _progressed(study, entry)
    words = ", ".join(parts) or "details changed"
    return f"{words[0].upper()}{words[1:]}."


def _assumed(study: Study, work: Work | None) -> str:
    if work is None:
        return "No longer assumed to have begun."
    return f"Assumed: {crew_name(study, work.crew)} set off {when(study, work.set_off, 'at')}."


def _progressed(study: Study, report: Progress) -> Iterator[str]:
    if report.status:
        yield report.status
    if report.crew:
        yield f"by {crew_name(study, report.crew)}"
    if report.start is not None:
        yield f"started {when(study, report.start, 'at')}"
    if report.finish is not None:
        yield f"finished {when(study, report.finish, 'at')}"
    if report.hours_left:
        yield f"{hours(report.hours_left)} left"


def _revised(study: Study, revision: Revision) -> Iterator[str]:
    for name, value in revision.changes.items():
        if name == "hours":
            yield f"estimate {hours(value)}"
        elif name == "line":
            yield f"on line {value}" if value else "not placed"
        elif name == "failed":
            yield f"failed {when(study, value, 'at')}"
        elif name == "not_before":
            yield f"not before {when(study, value)}" if value else "free to start at any time"
        elif name == "hazard":
            yield "a hazard" if value else "not a hazard"
        elif name == "pinned":
            yield f"pinned to {crew_name(study, value)}" if value else "free to go to any crew"
        elif name == "crew_kind":
            yield f"{value} work"
        elif name == "count":
            yield f"count {figure(value)}"
        elif name in ("damage", "notes"):
            yield f"{name} “{value}”"


def crew_name(study: Study, crew_id: int) -> str:
    roster = study.roster
    return roster[crew_id].crew if crew_id in roster.place_of else "a crew that has left"
