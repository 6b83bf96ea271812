"""Phases in a table, and the columns whose headers often mean something else."""

import re

from gridmend.basics.errors import InputError, quoted
from gridmend.basics.quantities import AMPS, COORDINATE, KV
from gridmend.formats.tables.headers import FLAGS, squeezed
from gridmend.formats.tables.sheet import NOT_GIVEN, Row, Sheet
from gridmend.network.phases import ALL, UNKNOWN, phases_named

UNIT_WORDS = {"amps": ("amp", "current"), "kv": ("kv",)}
COUNT = re.compile(r"([123]|one|single|two|three)(?:\.0)?\W*(?:p|ph|phases?|ø|φ)?", re.IGNORECASE)


def phases_in(row: Row, column: str) -> int:
    if column not in row.sheet or (text := row.text(column)).casefold() in NOT_GIVEN:
        return UNKNOWN
    if count := COUNT.fullmatch(text):
        if count[1].lower() in ("3", "three"):
            return ALL
        row.sheet.report.warnings.append(
            f"{row.sheet.name}: {quoted(text)} is taken as a number of phases. It does not say "
            "which, so those phases are not checked. Write A, B, AC and so on."
        )
        return UNKNOWN
    try:
        return phases_named(text)
    except InputError as error:
        row.complain(str(error))
        return UNKNOWN


def drop_doubtful_columns(sheet: Sheet) -> None:
    """A 'Rating' may be in MVA or in stars, a 'Phase' that of a project, and 'power' a map's tag."""
    for column in filter(sheet.__contains__, ("amps", "kv", "phases", "load_phases")):
        position, header = sheet.columns[column]
        title = sheet.titles[position]
        words = UNIT_WORDS.get(column, ("",))
        if header.scale is None and not any(word in squeezed(title) for word in words):
            del sheet.columns[column]
            unit = "A" if column == "amps" else "kV"
            sheet.report.warnings.append(
                f"{sheet.name}: {quoted(title)} has no unit. Put ({unit}) in its header to use it."
            )
        elif not header.is_exact and not _is_readable(sheet, column):
            del sheet.columns[column]
    for column in filter(sheet.__contains__, ("kw", "customers", "weight", "priority", *FLAGS)):
        if not sheet.columns[column][1].is_exact and not _is_readable(sheet, column):
            del sheet.columns[column]


def _is_readable(sheet: Sheet, column: str) -> bool:
    """Most of it, at least. A few faulty cells are reported as such."""
    known, rows = len(sheet.problems), sheet.rows[:100]
    for row in (Row(sheet, *numbered) for numbered in rows):
        if column in FLAGS:
            row.flag(column)
        elif column.endswith("phases"):
            phases_in(row, column)
        else:
            row.amount(column, {"amps": AMPS, "kv": KV}.get(column, COORDINATE))
    faults = len(sheet.problems) - known
    del sheet.problems[known:]
    return 2 * faults <= sum(bool(str(cell).strip()) for cell in sheet.cells(column)[:100])
