"""Tables that say something about the lines of a feeder that is already open."""

from gridmend import quantities
from gridmend.errors import counted, quoted, refuse
from gridmend.formats.tables.matching import LineFinder
from gridmend.formats.tables.sheet import Sheet
from gridmend.network.feeder import Feeder
from gridmend.settings import Option

NAMING = ("line", "from", "to")


def read_damage(sheet: Sheet, feeder: Feeder) -> dict[str, float]:
    """Repair hours by line name."""
    sheet.require("repair_hours")
    finder, damage, blank = LineFinder(sheet, feeder), {}, 0
    sheet.report_unused([*NAMING, "repair_hours"])
    first_row: dict[str, int] = {}
    for row in sheet:
        name, hours = finder.find(row), row.amount("repair_hours", quantities.REPAIR_HOURS)
        blank += hours is None
        if name and row.claim("line", name, first_row) and hours:
            damage[name] = hours
    refuse(sheet.problems)
    sheet.report.notes.append(f"Read {counted(len(damage), 'damaged line')} from {sheet.name}.")
    if blank:
        sheet.report.warnings.append(
            f"{sheet.name}: took {counted(blank, 'line')} with no repair hours as intact."
        )
    return damage


def read_options(sheet: Sheet, feeder: Feeder) -> list[Option]:
    sheet.require("option", "cost", "hours_saved")
    finder, options = LineFinder(sheet, feeder), []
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
        if len(sheet.problems) == faults and row.claim("option", f"{name} on {line}", first_row):
            options.append(
                Option.of({"line": line, "option": name, "cost": cost, "hours_saved": saved})
            )
    refuse(sheet.problems)
    sheet.report.notes.append(
        f"Read {counted(len(options), 'hardening option')} from {sheet.name}."
    )
    return options
