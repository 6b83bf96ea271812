"""Tables that say something about the lines of a feeder that is already open."""

from gridmend.analyses.exposure import expected_hours
from gridmend.basics import quantities
from gridmend.basics.errors import counted, quoted, refuse
from gridmend.basics.quantities import Quantity
from gridmend.formats.tables.matching import LineFinder
from gridmend.formats.tables.sheet import Sheet
from gridmend.hardening.options import oversaving
from gridmend.hardening.settings import Option
from gridmend.network.feeder import Feeder
from gridmend.study.study import Study

NAMING = ("line", "from", "to")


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


def read_chances(sheet: Sheet, study: Study) -> Study:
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
    given = {"chances": found["chance"], "hours_if_damaged": found["hours_if_damaged"]}
    return study.edit(storm={"shape": "none", **given})


def read_trees(sheet: Sheet, study: Study) -> Study:
    trees = _numbers_by_line(sheet, study.feeder, tree_exposure=quantities.TREES)["tree_exposure"]
    lines = counted(len(trees), "line")
    sheet.report.notes.append(
        f"Read the tree exposure of {lines} from {sheet.name}. The rest have 1."
    )
    return study.edit(storm={"trees": trees, "span_curve": "quanta"})


def read_options(sheet: Sheet, study: Study) -> Study:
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
    return study.edit(options=options, hardening={"question": "lines"})
