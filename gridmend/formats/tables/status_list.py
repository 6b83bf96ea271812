"""A list of the repairs that are done or under way."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from gridmend.errors import InputError, counted, listed, quoted, refuse
from gridmend.formats.tables.headers import squeezed
from gridmend.formats.tables.line_lists import NAMING, Changes
from gridmend.formats.tables.matching import LineFinder
from gridmend.formats.tables.sheet import Row, Sheet
from gridmend.quantities import CREWS, REPAIR_HOURS
from gridmend.study import Study
from gridmend.work.fleet import stays
from gridmend.work.problem import SAME_HOUR
from gridmend.work.settings import HOUR
from gridmend.work.situation import JOB_NUMBER

DONE = {"done", "complete", "completed", "finished", "repaired"}
UNDER_WAY = {"underway", "inprogress", "started", "working", "ongoing"}
NOT_STARTED = {"notstarted", "pending", "waiting", "todo"}


@dataclass
class _Job:
    row: Row
    line: str
    number: int
    crew: int | None
    start: float
    end: float
    is_done: bool
    is_reported: bool
    """Whether the row says how long is left."""


def read_status(sheet: Sheet, study: Study) -> Changes:
    """It takes the place of the progress that the plan implied."""
    if not (situation := study.settings.situation):
        raise InputError(f"{sheet.name}: say what hour it is now, and then load the status list.")
    if "finish" not in sheet and "hours_left" not in sheet:
        sheet.require("status")
    sheet.report_unused([*NAMING, "job", "status", "crew", "start", "finish", "hours_left"])
    finder, hours, jobs = (
        LineFinder(sheet, study.feeder),
        study.settings.hours_of_jobs,
        list[_Job](),
    )
    first_row: dict[tuple[str, int], int] = {}
    rows_on, unnumbered = Counter[str](), set()
    for row in sheet:
        if not (line := finder.find(row)):
            continue
        own = hours.get(line, [])
        try:
            number = _number(row, line, len(own), rows_on[line])
            rows_on[line] += 1
            if not row.text("job"):
                unnumbered.add(line)
            if (first := first_row.setdefault((line, number), row.number)) != row.number:
                raise InputError(_reported_twice(line, number, len(own), f"{sheet.unit} {first}"))
            estimate = own[number - 1] if own else None
            jobs += filter(None, [_job(row, line, number, estimate, situation.hour)])
        except InputError as error:
            row.complain(str(error))
    partly = [line for line, rows in rows_on.items() if rows < len(hours.get(line, []))]
    if unsure := [line for line in partly if line in unnumbered]:
        sheet.report.warnings.append(
            f"{sheet.name}: took the rows of {listed(unsure)} as the first of the line's jobs. "
            "Add a column 'job', with a number in each row, to say which they are."
        )
    _give_crews(jobs, len(stays(study.settings.crews, study.settings.crew_changes)))
    refuse(sheet.problems)
    sheet.report.notes.append(
        f"Read the status of {counted(len(jobs), 'repair')} from {sheet.name}."
    )
    work = [
        {
            "line": job.line,
            "job": job.number,
            "crew": job.crew,
            "departure": job.start,
            "start": job.start,
            "finish": job.end if job.is_done else None,
            "reported_at": situation.hour if job.is_reported else None,
        }
        for job in jobs
    ]
    for job in jobs:
        hours.setdefault(job.line, [0])[job.number - 1] = job.end - job.start
    return {"damage": hours, "situation": {"work": work}}


def _reported_twice(line: str, number: int, count: int, where: str) -> str:
    if count < 2:
        return f"Line {quoted(line)} has only one job, and {where} is about that."
    return (
        f"This is taken as job {number} of line {quoted(line)}, but so is {where}. Number each row."
    )


def _number(row: Row, line: str, count: int, earlier_rows: int) -> int:
    """Which of its line's `count` jobs the row is about."""
    if count < 2:
        # The column may hold a utility's own ticket numbers, so this is no fault.
        if row.text("job") not in ("", "1"):
            row.sheet.report.warnings.append(
                f"{row.sheet.name}: where a line has only one job, its row was taken as that job, "
                "whatever its number."
            )
        return 1
    number = int(row.amount("job", JOB_NUMBER) or earlier_rows + 1)
    if number > count:
        raise InputError(f"Line {quoted(line)} has only {count} jobs.")
    return number


def _job(row: Row, line: str, number: int, estimate: float | None, now: float) -> _Job | None:
    start, finish = row.amount("start", HOUR), row.amount("finish", HOUR)
    left, crew = row.amount("hours_left", REPAIR_HOURS), row.amount("crew", CREWS)
    status = squeezed(row.text("status"))
    if status in NOT_STARTED or not (status or finish is not None or left is not None):
        return None
    if status and status not in DONE | UNDER_WAY:
        raise InputError(f"The status must be done or under way, not {quoted(row.text('status'))}.")
    is_done = status in DONE or (not status and not left)
    if left if is_done else finish is not None and finish <= now:
        raise InputError("It is said to be both done and under way.")
    is_reported = bool(left)
    if not is_done and not left:
        left = _left_by_estimate(start, estimate, now)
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
    return _Job(
        row, line, number, None if crew is None else int(crew), start, end, is_done, is_reported
    )


def _left_by_estimate(start: float | None, estimate: float | None, now: float) -> float:
    if start is None or estimate is None:
        raise InputError("A repair under way needs its hours left, or its start and an estimate.")
    if start + estimate <= now:
        raise InputError(
            f"It has outlasted its estimate of {estimate:g} hours, so it needs its hours left."
        )
    return start + estimate - now


def _give_crews(jobs: list[_Job], crews: int) -> None:
    """A job with no crew named goes to the first that was free for it."""
    jobs = sorted(jobs, key=lambda job: (job.crew is None, job.is_done, job.start))
    starts, ends = np.array([job.start for job in jobs]), np.array([job.end for job in jobs])
    given = np.zeros(len(jobs), np.int64)
    for at, job in enumerate(jobs):
        overlaps = (starts[:at] < job.end - SAME_HOUR) & (ends[:at] > job.start + SAME_HOUR)
        is_named = job.crew is not None
        if job.crew is None:
            # Of crews 1 to at + 1, one must be free.
            is_busy = np.zeros(at + 3, bool)
            is_busy[given[:at][overlaps].clip(max=at + 2)] = True
            job.crew = int(is_busy[1:].argmin()) + 1
        elif len(clashes := np.flatnonzero(overlaps & (given[:at] == job.crew))):
            other = jobs[clashes[0]].row.number
            job.row.complain(f"Crew {job.crew} is on two jobs at once: this and row {other}.")
        if job.crew > crews and (is_named or not job.is_done):
            job.row.complain(f"This needs crew {job.crew}, but there are only {crews}.")
        given[at] = job.crew
