"""Tells line, bus, damage and options tables apart."""

from collections.abc import Callable

from gridmend.basics.errors import InputError
from gridmend.formats.bundle import File
from gridmend.formats.report import Report
from gridmend.formats.tables.feeder_tables import BUS_VALUES, LINE_VALUES
from gridmend.formats.tables.files import read_sheets
from gridmend.formats.tables.matching import LineFinder
from gridmend.formats.tables.sheet import Sheet, as_text
from gridmend.formats.tables.travel_layouts import holds_travel_times, pair_columns
from gridmend.formats.tally import Tally
from gridmend.study.study import Study

OpenStudy = Callable[[], Study]
"""Gives the study that is open. A large one is slow to load, and most files do not need it."""
KIND_OF_ROLE = {"switches": "lines", "cables": "lines", "sources": "buses"}


def sheets_in(files: list[File], report: Report) -> list[Sheet]:
    tally = Tally()
    sheets = [sheet for file in files for sheet in read_sheets(file, report, tally)]
    return [sheet for sheet in sheets if sheet.titles] or sheets


def kind_of(sheet: Sheet) -> str | None:
    """By its columns alone. Two buses with only hours or chances may be either lines or a list."""
    if sheet.role:
        return KIND_OF_ROLE.get(sheet.role, sheet.role)
    if holds_travel_times(sheet):
        return "travel_times"
    if "option" in sheet:
        return "options"
    return _kind_about_work(sheet) or _kind_about_network(sheet)


def _kind_about_work(sheet: Sheet) -> str | None:
    """Of a table of tickets, crews or progress. The first rule that fits decides."""
    has_crew = sheet.has_any("crew", "crew_name")
    names_jobs = sheet.has_any("line", "ticket") or ("from" in sheet and "to" in sheet)
    is_assessed = "damage" in sheet and not sheet.is_work_orders
    if is_assessed and "hours_left" not in sheet and not ("to" in sheet and "kw" in sheet):
        return "damage"
    if "shift_hours" in sheet or (has_crew and not names_jobs and "status" not in sheet):
        return "roster"
    only_names_lines = "line" in sheet and not sheet.has_any("repair_hours", "to")
    if "hours_left" in sheet or ("status" in sheet and (has_crew or only_names_lines)):
        return "status"
    if has_crew and "repair_hours" in sheet and sheet.is_work_orders:
        # Their positions are the jobs', and do not make them a feeder.
        return "either" if "to" in sheet and "ticket" not in sheet else "damage"
    if "ticket" in sheet:
        return "status" if "status" in sheet and len(sheet.columns) < 3 else "damage"
    if "repair_hours" in sheet and sheet.has_any("bus", "longitude", "x") and "to" not in sheet:
        return "damage"
    return None


def _kind_about_network(sheet: Sheet) -> str | None:
    """Of a table with a row for each line or bus."""
    is_feeder = sheet.has_any(*LINE_VALUES, *BUS_VALUES, "source")
    has_damage = sheet.has_any("repair_hours", "chance")
    if "tree_exposure" in sheet and not is_feeder and not has_damage:
        return "either" if "to" in sheet else "trees"
    if "chance" in sheet and not is_feeder and "to" not in sheet:
        return "chances"
    if "to" in sheet and sheet.has_any("from", "source"):
        return "either" if has_damage and not is_feeder else "lines"
    if "repair_hours" in sheet and "line" in sheet:
        return "damage"
    is_bus_table = "bus" in sheet or ("line" in sheet and sheet.has_any(*BUS_VALUES))
    return "buses" if is_bus_table and not sheet.has_any("from", "to") else None


def sorted_by_kind(
    sheets: list[Sheet], onto: OpenStudy | None, has_feeder: bool
) -> dict[str, Sheet]:
    found: dict[str, Sheet] = {}
    for sheet in sorted(sheets, key=lambda sheet: (kind_of(sheet) == "either", -len(sheet.rows))):
        kind = kind_of(sheet)
        if kind in ("either", "lines") and len(sheets) == 1 and _pairs_lines(sheet, onto):
            kind = "travel_times"
        elif kind == "either":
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


def _pairs_lines(sheet: Sheet, onto: OpenStudy | None) -> bool:
    """Whether each row is only a time between places, of which most are lines of the open feeder."""
    if onto is None or len(sheet.own_titles) != 3 or not (columns := pair_columns(sheet)):
        return False
    try:
        feeder = onto().feeder
    except InputError:  # With no feeder open, the table can only be a feeder.
        return False
    places = {as_text(cell) for at in columns[:2] for cell in sheet.own_cells(at)}
    lines = (places & feeder.lines.index.keys()) - feeder.buses.index.keys()
    return 2 * len(lines) > len(places)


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
