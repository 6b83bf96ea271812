"""Tables that say something about the lines of a feeder that is already open."""

from typing import Any

from gridmend import quantities
from gridmend.analyses.exposure import expected_hours
from gridmend.errors import counted, listed, quoted, refuse
from gridmend.formats.tables.matching import LineFinder
from gridmend.formats.tables.roster_list import kind_in
from gridmend.formats.tables.sheet import Sheet
from gridmend.hardening.options import oversaving
from gridmend.hardening.settings import Option
from gridmend.network.feeder import Feeder
from gridmend.quantities import Quantity
from gridmend.study import Study

NAMING = ("line", "from", "to")


Job = dict[str, Any]
Changes = dict[str, Any]
"""Settings, as `Study.edit` takes them."""


def _numbers_by_line(
    sheet: Sheet, feeder: Feeder, **columns: Quantity
) -> dict[str, dict[str, float]]:
    """For each column, its filled cells by line name. The first column is required."""
    sheet.require(next(iter(columns)))
    sheet.report_unused([*NAMING, *columns])
    finder = LineFinder(sheet, feeder)
    found: dict[str, dict[str, float]] = {column: {} for column in columns}
    first_row: dict[str, int] = {}
    for row in sheet:
        name = finder.find(row)
        values = {column: row.amount(column, quantity) for column, quantity in columns.items()}
        if name and row.claim("line", name, first_row):
            for column, value in values.items():
                if value is not None:
                    found[column][name] = value
    refuse(sheet.problems)
    return found


def read_damage(sheet: Sheet, study: Study) -> Changes:
    """Each row is a job, and the rows of a line take the place of all its jobs."""
    sheet.require("repair_hours")
    sheet.report_unused([*NAMING, "repair_hours", "cv", "job", "crew_kind"])
    finder, blank = LineFinder(sheet, study.feeder), list[str]()
    numbers: dict[str, list[str]] = {}
    jobs: dict[str, list[Job]] = {}
    spreads: dict[str, float] = {}
    for row in sheet:
        name = finder.find(row)
        hours = row.amount("repair_hours", quantities.REPAIR_HOURS)
        spread = row.amount("cv", quantities.SPREAD)
        kind = kind_in(row, "crew_kind")
        if name and hours is None:
            blank.append(name)
        if name and hours is not None:
            jobs.setdefault(name, []).append({"hours": hours, "crew_kind": kind or "line"})
            numbers.setdefault(name, []).append(row.text("job"))
        if name and spread is not None and spreads.setdefault(name, spread) != spread:
            row.complain(f"The jobs of line {quoted(name)} must share one spread (cv).")
    refuse(sheet.problems)
    jobs = {name: _in_order(own, numbers[name]) for name, own in jobs.items()}
    _report_damage(sheet, jobs, blank)
    if twice := [name for name, own in jobs.items() if _repeats(own)]:
        sheet.report.warnings.append(
            f"{sheet.name}: took rows with the same line and hours as separate jobs, on "
            f"{listed(twice)}. Delete any that repeat one job."
        )
    # In mid-storm, a list holds what is newly found or revised.
    kept = study.settings.damage if study.settings.situation else {}
    return {
        "damage": {**kept, **jobs},
        **({"uncertainty": {"line_cv": spreads}} if "cv" in sheet else {}),
    }


def _repeats(jobs: list[Job]) -> bool:
    real = [tuple(job.values()) for job in jobs if job["hours"]]
    return len(set(real)) < len(real)


def _in_order(hours: list[Job], numbers: list[str]) -> list[Job]:
    """By the column 'job', where it counts from 1. A status list goes by the same numbers."""
    by_number = dict(zip(numbers, hours, strict=True))
    counting = [str(number) for number in range(1, len(hours) + 1)]
    return [by_number[n] for n in counting] if by_number.keys() == set(counting) else hours


def _report_damage(sheet: Sheet, jobs: dict[str, list[Job]], blank: list[str]) -> None:
    """`blank` has the line of each row with no hours."""
    counts = {name: sum(job["hours"] > 0 for job in own) for name, own in jobs.items()}
    lines, count = sum(map(bool, counts.values())), sum(counts.values())
    several = f", with {count:,} jobs," if count > lines else ""
    sheet.report.notes.append(f"Read {counted(lines, 'damaged line')}{several} from {sheet.name}.")
    if intact := {name for name in blank if not counts.get(name)}:
        sheet.report.warnings.append(
            f"{sheet.name}: took {counted(len(intact), 'line')} with no repair hours as intact."
        )
    if partly := [name for name in dict.fromkeys(blank) if name not in intact]:
        sheet.report.warnings.append(
            f"{sheet.name}: left out jobs with no repair hours, on {listed(partly)}."
        )


def read_chances(sheet: Sheet, study: Study) -> Changes:
    """The user's own chances take the place of the wind."""
    sheet.rename("repair_hours", "hours_if_damaged")
    found = _numbers_by_line(
        sheet, study.feeder, chance=quantities.CHANCE, hours_if_damaged=quantities.REPAIR_HOURS
    )
    lines = counted(len(found["chance"]), "line")
    sheet.report.notes.append(
        f"Read the chances of {lines} from {sheet.name}, in place of the wind."
    )
    if blank := len(sheet.rows) - len(found["chance"]):
        sheet.report.warnings.append(
            f"{sheet.name}: took {counted(blank, 'line')} with no chance as safe."
        )
    return {
        "storm": {
            "shape": "none",
            "chances": found["chance"],
            "hours_if_damaged": found["hours_if_damaged"],
        }
    }


def read_options(sheet: Sheet, study: Study) -> Changes:
    sheet.require("option", "cost", "hours_saved")
    finder, options, hours = LineFinder(sheet, study.feeder), [], expected_hours(study)
    sheet.report_unused([*NAMING, "option", "cost", "hours_saved"])
    first_row: dict[str, int] = {}
    for row in sheet:
        faults = len(sheet.problems)
        line, name = finder.find(row), row.text("option")
        cost = row.amount("cost", quantities.COST)
        saved = row.amount("hours_saved", quantities.HOURS_SAVED)
        for column in ("option", "cost", "hours_saved"):
            if not row.text(column):
                row.complain(f"The cell under {quoted(column)} is empty.")
        if (
            line
            and saved
            and (fault := oversaving(line, saved, hours[study.feeder.lines.index[line]]))
        ):
            row.complain(fault)
        if len(sheet.problems) == faults and row.claim("option", f"{name} on {line}", first_row):
            options.append(
                Option.of({"line": line, "option": name, "cost": cost, "hours_saved": saved})
            )
    refuse(sheet.problems)
    sheet.report.notes.append(
        f"Read {counted(len(options), 'hardening option')} from {sheet.name}."
    )
    return {"options": options}
