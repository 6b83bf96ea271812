"""A list of the repairs that are done or under way."""

from dataclasses import dataclass

from gridmend.errors import InputError, counted, quoted, refuse
from gridmend.formats.tables.headers import squeezed
from gridmend.formats.tables.line_lists import NAMING, Changes
from gridmend.formats.tables.matching import LineFinder
from gridmend.formats.tables.sheet import Row, Sheet
from gridmend.quantities import CREWS, REPAIR_HOURS
from gridmend.study import Study
from gridmend.work.settings import HOUR, SAME_HOUR, shifts

DONE = {"done", "complete", "completed", "finished", "repaired"}
UNDER_WAY = {"underway", "inprogress", "started", "working", "ongoing"}
NOT_STARTED = {"notstarted", "pending", "waiting", "todo"}


@dataclass
class _Job:
    row: Row
    line: str
    crew: int | None
    start: float
    end: float
    is_done: bool

    def overlaps(self, other: "_Job") -> bool:
        return self.start < other.end - SAME_HOUR and other.start < self.end - SAME_HOUR


def read_status(sheet: Sheet, study: Study) -> Changes:
    """It takes the place of the progress that the plan implied."""
    if not (situation := study.settings.situation):
        raise InputError(f"{sheet.name}: say what hour it is now, and then load the status list.")
    if "finish" not in sheet and "hours_left" not in sheet:
        sheet.require("status")
    sheet.report_unused([*NAMING, "status", "crew", "start", "finish", "hours_left"])
    finder, jobs = LineFinder(sheet, study.feeder), []
    first_row: dict[str, int] = {}
    for row in sheet:
        line = finder.find(row)
        try:
            if (
                line
                and row.claim("line", line, first_row)
                and (job := _job(row, line, study, situation.hour))
            ):
                jobs.append(job)
        except InputError as error:
            row.complain(str(error))
    _give_crews(jobs, len(shifts(study.settings.crews, study.settings.crew_changes)))
    refuse(sheet.problems)
    sheet.report.notes.append(
        f"Read the status of {counted(len(jobs), 'repair')} from {sheet.name}."
    )
    work = [
        {
            "line": j.line,
            "crew": j.crew,
            "departure": j.start,
            "start": j.start,
            "finish": j.end if j.is_done else None,
        }
        for j in jobs
    ]
    damage = {**study.settings.damage, **{job.line: job.end - job.start for job in jobs}}
    return {"damage": damage, "situation": {"work": work}}


def _job(row: Row, line: str, study: Study, now: float) -> _Job | None:
    start, finish = row.amount("start", HOUR), row.amount("finish", HOUR)
    left, crew = row.amount("hours_left", REPAIR_HOURS), row.amount("crew", CREWS)
    status, estimate = squeezed(row.text("status")), study.settings.damage.get(line)
    if status in NOT_STARTED or not (status or finish is not None or left is not None):
        return None
    if status and status not in DONE | UNDER_WAY:
        raise InputError(f"The status must be done or under way, not {quoted(row.text('status'))}.")
    is_done = status in DONE or (not status and not left)
    if left if is_done else finish is not None and finish <= now:
        raise InputError("It is said to be both done and under way.")
    if not is_done and not left:
        raise InputError("A repair under way needs its hours left.")
    if start is None and estimate is None:
        raise InputError(f"Line {quoted(line)} is not in the damage, so its start is needed.")
    if is_done and finish is None:
        finish = now if start is None or estimate is None else min(now, start + estimate)
        row.sheet.report.warnings.append(
            f"{row.sheet.name}: where no finish is given, one is assumed."
        )
    end = finish if is_done and finish is not None else now + (left or 0)
    start = min(now, max(0.0, end - (estimate or 0))) if start is None else start
    if end <= start:
        raise InputError(f"It was done at hour {end:g}, before it began at {start:g}.")
    if start > now or (is_done and end > now):
        raise InputError(f"It is reported for a time after the present hour, {now:g}.")
    return _Job(row, line, None if crew is None else int(crew), start, end, is_done)


def _give_crews(jobs: list[_Job], crews: int) -> None:
    """A job with no crew named goes to the first that was free for it."""
    booked: dict[int, list[_Job]] = {}
    for job in sorted(jobs, key=lambda job: (job.crew is None, job.is_done, job.start)):
        is_named, job.crew = job.crew is not None, job.crew or 1
        while clash := next(filter(job.overlaps, booked.get(job.crew, [])), None):
            if is_named:
                job.row.complain(
                    f"Crew {job.crew} is on two jobs at once: this and row {clash.row.number}."
                )
                break
            job.crew += 1
        if job.crew > crews and (is_named or not job.is_done):
            job.row.complain(f"This needs crew {job.crew}, but there are only {crews}.")
        booked.setdefault(job.crew, []).append(job)
