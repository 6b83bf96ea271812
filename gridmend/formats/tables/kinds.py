"""Tells line, bus, damage and options tables apart."""

from collections.abc import Callable

from gridmend.errors import InputError
from gridmend.formats.bundle import File
from gridmend.formats.report import Report
from gridmend.formats.tables.feeder_tables import BUS_VALUES, LINE_VALUES
from gridmend.formats.tables.files import read_sheets
from gridmend.formats.tables.headers import squeezed
from gridmend.formats.tables.matching import LineFinder
from gridmend.formats.tables.sheet import Sheet
from gridmend.formats.tally import Tally
from gridmend.study import Study

OpenStudy = Callable[[], Study]
"""Gives the study that is open. A large one is slow to load, and most files do not need it."""


def sheets_in(files: list[File], report: Report) -> list[Sheet]:
    tally = Tally()
    sheets = [sheet for file in files for sheet in read_sheets(file, report, tally)]
    return [sheet for sheet in sheets if sheet.titles] or sheets


def kind_of(sheet: Sheet) -> str | None:
    """By its columns alone. Two buses with only hours or chances may be either lines or a list."""
    if sheet.role:
        return {"switches": "lines", "cables": "lines", "sources": "buses"}.get(
            sheet.role, sheet.role
        )
    if "option" in sheet:
        return "options"
    has_crew = "crew" in sheet or "crew_name" in sheet
    names_lines = "line" in sheet or ("from" in sheet and "to" in sheet)
    is_assessed = "damage" in sheet and "energized" not in map(squeezed, sheet.titles)
    if is_assessed and "hours_left" not in sheet and not ("to" in sheet and "kw" in sheet):
        return "damage"
    names_lines |= "ticket" in sheet
    if "shift_hours" in sheet or (has_crew and not names_lines and "status" not in sheet):
        return "roster"
    if (
        "hours_left" in sheet
        or ("status" in sheet and has_crew)
        or (
            "status" in sheet
            and "repair_hours" not in sheet
            and "to" not in sheet
            and "line" in sheet
        )
    ):
        return "status"
    is_feeder = any(column in sheet for column in (*LINE_VALUES, *BUS_VALUES, "source"))
    if has_crew and "repair_hours" in sheet and "energized" in map(squeezed, sheet.titles):
        # Work orders, whose positions are the jobs' and do not make them a feeder.
        return "either" if "to" in sheet and "ticket" not in sheet else "damage"
    if "ticket" in sheet:
        return "status" if "status" in sheet and len(sheet.columns) < 3 else "damage"
    is_placed = "bus" in sheet or "longitude" in sheet or "x" in sheet
    if "repair_hours" in sheet and is_placed and "to" not in sheet:
        return "damage"
    if (
        "tree_exposure" in sheet
        and not is_feeder
        and "chance" not in sheet
        and "repair_hours" not in sheet
    ):
        return "either" if "to" in sheet else "trees"
    if "chance" in sheet and not is_feeder and "to" not in sheet:
        return "chances"
    if "to" in sheet and ("from" in sheet or "source" in sheet):
        return (
            "lines" if is_feeder or not ("repair_hours" in sheet or "chance" in sheet) else "either"
        )
    if "repair_hours" in sheet and "line" in sheet:
        return "damage"
    is_bus_table = "bus" in sheet or ("line" in sheet and any(c in sheet for c in BUS_VALUES))
    return "buses" if is_bus_table and "from" not in sheet and "to" not in sheet else None


def sorted_by_kind(
    sheets: list[Sheet], onto: OpenStudy | None, has_feeder: bool
) -> dict[str, Sheet]:
    found: dict[str, Sheet] = {}
    for sheet in sorted(sheets, key=lambda sheet: (kind_of(sheet) == "either", -len(sheet.rows))):
        if (kind := kind_of(sheet)) == "either":
            is_list = has_feeder or "lines" in found or (len(sheets) == 1 and _fits(sheet, onto))
            kind = _list_kind(sheet) if is_list else "lines"
        if kind == "ignore":
            continue
        if kind is None:
            sheet.report.warnings.append(f"{sheet.name}: left out, as it is no known table.")
        elif found.setdefault(kind, sheet) is not sheet:
            raise InputError(f"{found[kind].name} and {sheet.name} both hold {kind}. Keep one.")
    if has_feeder and "lines" in found:
        raise InputError(f"{found['lines'].name}: open one feeder at a time.")
    if not found and not has_feeder:
        if not sheets:
            raise InputError("The workbook has no visible sheet.")
        sheets[0].require("from", "to")
    return found


def _list_kind(sheet: Sheet) -> str:
    if "chance" in sheet:
        return "chances"
    return "trees" if "tree_exposure" in sheet and "repair_hours" not in sheet else "damage"


def _fits(sheet: Sheet, onto: OpenStudy | None) -> bool:
    """Whether most rows name lines of this study's feeder."""
    if onto is None:
        return False
    finder, known = LineFinder(sheet, onto().feeder), list(sheet.problems)
    fitting = sum(bool(finder.between(row.text("from"), row.text("to"))) for row in sheet)
    sheet.problems = known
    return 2 * fitting > len(sheet.rows)


def only_sheet(kind: str, sheets: list[Sheet]) -> Sheet:
    """The one sheet of a workbook that holds this kind of table."""
    for wanted in (kind, "either", "lines") if kind in ("damage", "chances", "trees") else (kind,):
        fitting = [sheet for sheet in sheets if kind_of(sheet) == wanted]
        if len(fitting) > 1:
            raise InputError(f"{fitting[0].name} and {fitting[1].name} both hold {kind}. Keep one.")
        if fitting:
            return fitting[0]
    if not sheets:
        raise InputError("There is no table among the files.")
    return sheets[0]
