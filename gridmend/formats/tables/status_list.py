"""A list of the repairs that are done or under way."""

from collections import Counter
from functools import cached_property

from gridmend.errors import InputError, counted, listed, quoted, refuse
from gridmend.formats.tables.headers import squeezed
from gridmend.formats.tables.line_lists import NAMING, Changes
from gridmend.formats.tables.matching import Finder, LineFinder
from gridmend.formats.tables.sheet import Row, Sheet
from gridmend.planning.field_reports import FieldReport, Stage, account_of, hours_still_needed
from gridmend.quantities import CREWS, REPAIR_HOURS
from gridmend.study import Study
from gridmend.work.shifts import NO_REST, Shift, after_working, worked
from gridmend.work.situation import JOB_NUMBER

WORDS = {
    "done": "done, complete, completed, finished, repaired, restored, closed, fixed, resolved, energized",
    "under way": "under way, in progress, started, working, ongoing, on site, on scene, arrived, active, wip",
    "late": "late, delayed, overdue, behind, running late",
    "en route": "en route, on the way, on route, in route, dispatched, driving, travelling, traveling, "
    "in transit",
    "not started": "not started, pending, waiting, to do, open, new, queued, planned, scheduled, "
    "assigned, unassigned, on hold",
}
MEANINGS = {squeezed(word): stage for stage, words in WORDS.items() for word in words.split(", ")}
STAGE_OF: dict[str, Stage] = {
    "done": "done",
    "under way": "under way",
    "late": "under way",
    "en route": "en route",
}
COLUMNS = (*NAMING, "job", "status", "crew", "crew_name", "start", "finish", "hours_left")


def read_status(sheet: Sheet, study: Study) -> Changes:
    """It takes the place of the progress that the plan implied."""
    if not study.settings.situation:
        raise InputError(f"{sheet.name}: say what hour it is now, and then load the status list.")
    if _is_work_orders(sheet) or ("finish" not in sheet and "hours_left" not in sheet):
        sheet.require("status")
    if not _is_work_orders(sheet):
        sheet.report_unused(COLUMNS)
    finder, hours, crews = (
        LineFinder(sheet, study.feeder),
        study.settings.hours_of_jobs,
        _Crews(study),
    )
    reports, first_row = list[FieldReport](), dict[tuple[str, int], int]()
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
            reports += filter(None, [_report(row, line, number, estimate, crews)])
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


def _is_work_orders(sheet: Sheet) -> bool:
    """Their times are those that were planned, and give way to the status."""
    return "energized" in map(squeezed, sheet.titles)


class _Crews:
    """Finds a row's crew. Crews that had only numbers take the names that the list gives."""

    def __init__(self, study: Study) -> None:
        self.settings, self._adopted = study.settings, dict[int, str]()

    @cached_property
    def _numbers(self) -> dict[str, int]:
        return {crew.crew: number for number, crew in enumerate(self.settings.every_crew, 1)}

    @cached_property
    def _shifts(self) -> list[Shift]:
        return self.settings.shifts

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
        for number, crew in enumerate(self.settings.every_crew, 1):
            if crew.crew == f"Crew {number}" and number not in self._adopted:
                self._adopted[number], self._numbers[name] = name, number
                return number
        known = listed(
            [
                quoted(self._adopted.get(at, own.crew))
                for at, own in enumerate(self.settings.every_crew, 1)
            ]
        )
        raise InputError(f"There is no crew {quoted(name)}. The crews are {known}.")

    @property
    def renamed(self) -> Changes:
        roster = enumerate(self.settings.every_crew if self._adopted else (), 1)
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
    settings, sheet, word = crews.settings, row.sheet, squeezed(row.text("status"))
    now, is_planned, left = (
        settings.now,
        _is_work_orders(sheet),
        row.amount("hours_left", REPAIR_HOURS),
    )
    if word and word not in MEANINGS:
        raise InputError(
            "The status must be done or under way, or else en route, late or not started, "
            f"not {quoted(row.text('status'))}."
        )
    if (status := MEANINGS.get(word)) == "not started" or (is_planned and not status):
        return None
    start = row.hour("start", settings.clock, now, is_past=True)
    finish = row.hour("finish", settings.clock, now, is_past=status in (None, "done"))
    if not status and finish is None and left is None:
        return None
    stage = STAGE_OF[status or ("under way" if left else "done")]
    crew = crews.number(row)
    if estimate is None and (start is None or stage == "en route"):
        raise InputError(f"Line {quoted(line)} is not in the damage, so its start is needed.")
    report = FieldReport(line, number, stage, now, now, crew=crew, complain=row.complain)
    report.origin = f"{sheet.unit} {row.number}"
    if stage == "en route":
        report.left = left or estimate or 0
        return report
    if is_planned:
        start = start if start is not None and start < now else None
        finish = finish if stage == "done" and finish is not None and finish <= now else None
    else:
        report.told = {
            name for name, given in (("start", start), ("finish", finish)) if given is not None
        }
    if left if stage == "done" else finish is not None and finish <= now and status != "late":
        raise InputError("It is said to be both done and under way.")

    shift = crews.shift(crew)
    expected = None if start is None or estimate is None else after_working(start, estimate, *shift)
    if stage == "done":
        report.end = min(now, now if expected is None else expected) if finish is None else finish
        if finish is None:
            sheet.report.warnings.append(f"{sheet.name}: where no finish is given, one is assumed.")
    else:
        report.told.discard("finish")
        left = left or (
            worked(now, finish, *shift) if finish is not None and finish > now else None
        )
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
