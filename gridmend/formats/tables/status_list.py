"""A list of the repairs that are done or under way."""

from collections import Counter
from functools import cached_property

from gridmend.basics.errors import InputError, counted, listed, quoted, refuse
from gridmend.basics.quantities import CREWS, REPAIR_HOURS
from gridmend.formats.tables.line_lists import NAMING, Changes
from gridmend.formats.tables.matching import Finder, LineFinder, require_line_names
from gridmend.formats.tables.roster_list import kind_in
from gridmend.formats.tables.sheet import Row, Sheet
from gridmend.storm_room.field_reports import (
    FieldReport,
    Stage,
    account_of,
    hours_still_needed,
    status_meant,
)
from gridmend.study.study import Study
from gridmend.work.shifts import NO_REST, Shift, after_working, worked
from gridmend.work.situation import JOB_NUMBER

STAGE_OF: dict[str, Stage] = {
    "done": "done",
    "under way": "under way",
    "late": "under way",
    "en route": "en route",
}
COLUMNS = (*NAMING, "job", "status", "crew", "crew_name", "start", "finish", "hours_left")
OF_THE_JOB = ("ticket", "crew_kind")


def read_status(sheet: Sheet, study: Study) -> Changes:
    """It takes the place of the progress that the plan implied."""
    if not study.record.situation:
        raise InputError(f"{sheet.name}: say what hour it is now, and then load the status list.")
    if sheet.is_work_orders or ("finish" not in sheet and "hours_left" not in sheet):
        sheet.require("status")
    if not sheet.is_work_orders:
        sheet.report_unused([*COLUMNS, *OF_THE_JOB])
    if "ticket" not in sheet:
        require_line_names(sheet)
    hours, crews, jobs = study.record.hours_of_jobs, _Crews(study), _Jobs(sheet, study)
    reports, first_row = list[FieldReport](), dict[tuple[str, int], int]()
    rows_on, unnumbered = Counter[str](), set[str]()
    for row in sheet:
        if not (line := jobs.line_of(row)):
            continue
        own = hours.get(line, [])
        try:
            if not (number := jobs.only_fit(row, line, crews)):
                number = _number(row, line, len(own), rows_on[line])
                if not row.text("job"):
                    unnumbered.add(line)
            rows_on[line] += 1
            if (first := first_row.setdefault((line, number), row.number)) != row.number:
                raise InputError(_reported_twice(line, number, len(own), f"{sheet.unit} {first}"))
            estimate = own[number - 1] if own else None
            if report := _report(row, line, number, estimate, crews):
                reports.append(report)
        except InputError as error:
            row.complain(str(error))
    partly = [line for line, rows in rows_on.items() if rows < len(hours.get(line, []))]
    if unsure := [line for line in partly if line in unnumbered]:
        sheet.report.warnings.append(
            f"{sheet.name}: took the rows of {listed(unsure)} as the first of the line's jobs. "
            "Add a column 'job', with a number in each row, to say which they are."
        )
    changes = account_of(study, reports) | crews.renamed
    refuse(sheet.problems)
    sheet.report.notes.append(
        f"Read the status of {counted(len(reports), 'repair')} from {sheet.name}."
    )
    return changes


class _Jobs:
    """Finds a row's job by its ticket, or by its line and its kind of work."""

    def __init__(self, sheet: Sheet, study: Study) -> None:
        self._sheet, self._study = sheet, study
        self._line_of_ticket = {job.ticket: job.line for job in study.record.jobs if job.ticket}
        self._tickets = Finder("ticket", self._line_of_ticket)

    @cached_property
    def _lines(self) -> LineFinder:
        return LineFinder(self._sheet, self._study.feeder)

    def line_of(self, row: Row) -> str | None:
        ticket, names_a_line = row.text("ticket"), row.text("line") or row.text("from")
        if self._tickets.matches(ticket) or (ticket and not names_a_line):
            return self._line_of_ticket.get(self._tickets.find(row, ticket) or "")
        if not names_a_line and "ticket" in self._sheet:
            row.complain("It names no ticket or line.")
            return None
        return self._lines.find(row)

    def only_fit(self, row: Row, line: str, crews: "_Crews") -> int | None:
        """Its number on the line, if just one job there fits the row."""
        study, jobs = self._study, self._study.jobs_on(line)
        fitting, tickets = [*jobs], self._tickets.matches(row.text("ticket"))
        if tickets:
            fitting = [
                job for job in jobs if (own := study.job_details[job]) and own.ticket in tickets
            ]
        if len(fitting) > 1 and row.text("job"):
            return None
        kind, roster = kind_in(row, "crew_kind"), study.roster.crews
        if (
            not kind
            and study.damage.is_tree[fitting].any()
            and any(one.kind == "tree" for one in roster)
        ):
            number = crews.number(row)
            kind = roster[number - 1].kind if number and number <= len(roster) else None
        if kind and len(fitting) > 1:
            fitting = [job for job in fitting if study.damage.is_tree[job] == (kind == "tree")]
        if len(fitting) == 1 and (tickets or len(jobs) > 1):
            return fitting[0] - jobs.start + 1
        return None


class _Crews:
    """Finds a row's crew. Crews that had only numbers take the names that the list gives."""

    def __init__(self, study: Study) -> None:
        self.study, self._adopted = study, dict[int, str]()

    @cached_property
    def _numbers(self) -> dict[str, int]:
        return {crew.crew: number for number, crew in enumerate(self.study.roster.crews, 1)}

    @cached_property
    def _shifts(self) -> list[Shift]:
        return self.study.shifts

    def shift(self, crew: int | None) -> Shift:
        return self._shifts[(crew or 1) - 1] if (crew or 1) <= len(self._shifts) else NO_REST

    def number(self, row: Row) -> int | None:
        if not (name := row.text("crew_name") or row.text("crew")):
            return None
        finder = Finder("crew", self._numbers)
        if len(matches := finder.matches(name)) == 1:
            return self._numbers[matches[0]]
        if not any(map(str.isalpha, name)):
            number = row.amount("crew_name" if row.text("crew_name") else "crew", CREWS)
            return None if number is None else int(number)
        for number, crew in enumerate(self.study.roster.crews, 1):
            if crew.crew == f"Crew {number}" and number not in self._adopted:
                self._adopted[number], self._numbers[name] = name, number
                return number
        known = listed(
            [
                quoted(self._adopted.get(at, own.crew))
                for at, own in enumerate(self.study.roster.crews, 1)
            ]
        )
        raise InputError(f"There is no crew {quoted(name)}. The crews are {known}.")

    @property
    def renamed(self) -> Changes:
        roster = enumerate(self.study.roster.crews if self._adopted else (), 1)
        named = [crew.changed(crew=self._adopted.get(number, crew.crew)) for number, crew in roster]
        return {"roster": named} if named else {}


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


def _report(
    row: Row, line: str, number: int, estimate: float | None, crews: _Crews
) -> FieldReport | None:
    sheet, word = row.sheet, row.text("status") or row.text("so_far")
    now, is_planned = crews.study.now, sheet.is_work_orders
    left = row.amount("hours_left", REPAIR_HOURS)
    status = status_meant(word) if word else None
    if status == "not started" or (is_planned and not status):
        return None
    start = row.hour("start", crews.study.clock, now, is_past=True)
    finish = row.hour("finish", crews.study.clock, now, is_past=status in (None, "done"))
    if not status and finish is None and left is None:
        return None
    stage = STAGE_OF[status or ("under way" if left else "done")]
    crew = crews.number(row)
    if estimate is None and (start is None or stage == "en route"):
        raise InputError(f"Line {quoted(line)} is not in the damage, so its start is needed.")
    report = FieldReport(line, number, stage, now, now, crew=crew, complain=row.complain)
    report.is_reported = not word.endswith("(assumed)")
    report.origin = f"{sheet.unit} {row.number}"
    if stage == "en route":
        report.left = left or estimate or 0
        return report
    if is_planned:
        # The times that were planned give way to the status.
        start = start if start is not None and start < now else None
        finish = finish if stage == "done" and finish is not None and finish <= now else None
    else:
        report.told = {
            name for name, given in (("start", start), ("finish", finish)) if given is not None
        }
    has_finished = finish is not None and finish <= now and status != "late"
    if (stage == "done" and left) or (stage != "done" and has_finished):
        raise InputError("It is said to be both done and under way.")

    shift = crews.shift(crew)
    expected = None if start is None or estimate is None else after_working(start, estimate, *shift)
    if stage == "done" and finish is not None:
        report.end = finish
    elif stage == "done":
        report.end = now if expected is None else min(now, expected)
        sheet.report.warnings.append(f"{sheet.name}: where no finish is given, one is assumed.")
    else:
        report.told.discard("finish")
        if not left and finish is not None and finish > now:
            left = worked(now, finish, *shift)
        report.left = left or _assumed_left(row, estimate, expected, now, shift, status == "late")
        report.reported_at = now if left else None
    guess = min(now, max(0.0, report.end + report.left - (estimate or 0)))
    report.start = guess if start is None else start
    if stage == "done" and report.end <= report.start:
        raise InputError(
            f"It was done at hour {report.end:g}, before it began at {report.start:g}."
        )
    if max(report.start, report.end) > now:
        raise InputError(f"It is reported for a time after the present hour, {now:g}.")
    return report


def _assumed_left(
    row: Row,
    estimate: float | None,
    expected: float | None,
    now: float,
    shift: Shift,
    is_late: bool,
) -> float:
    """`expected` is when it would end by its start and its estimate."""
    if estimate is None:
        raise InputError("A repair under way needs its hours left, or its start and an estimate.")
    by_estimate = 0.0 if expected is None else max(0.0, worked(now, expected, *shift))
    if by_estimate and not is_late:
        return by_estimate
    row.sheet.report.warnings.append(
        f"{row.sheet.name}: a job that is late, or under way with no start, is taken to need half its "
        "estimate more, and at least an hour. A column 'hours left' says better."
    )
    return by_estimate + hours_still_needed(estimate)
