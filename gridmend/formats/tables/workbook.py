"""The cells of an XLSX workbook, as its user sees them."""

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import closing
from itertools import islice
from typing import Any

from openpyxl import load_workbook

from gridmend.errors import InputError
from gridmend.formats.bundle import open_zip
from gridmend.formats.tables.sheet import Cells, Unreadable
from gridmend.limits import MOST_COLUMNS

EXCEL_ROWS = 1_048_576
FORMULA = Unreadable("is a formula with no saved value. Open the workbook and save it again")


def worksheets(name: str, content: bytes) -> list[tuple[str, list[Cells]]]:
    """The title and rows of each visible sheet."""
    open_zip(name, content).close()
    try:
        sheets = dict(_read(content, values=False))
        if any(cell is FORMULA for rows in sheets.values() for cells in rows for cell in cells):
            for title, saved in _read(content, values=True):
                sheets[title] = list(map(_with_saved_values, sheets[title], saved))
    except Exception as error:  # openpyxl lets the faults of every parser under it through.
        raise InputError(f"{name}: this is not a readable XLSX workbook.") from error
    return list(sheets.items())


def _read(content: bytes, values: bool) -> Iterator[tuple[str, list[Cells]]]:
    with (
        warnings.catch_warnings(action="ignore", category=UserWarning),
        closing(load_workbook(io.BytesIO(content), read_only=True, data_only=values)) as book,
    ):
        for sheet in book.worksheets:
            if sheet.sheet_state == "visible":
                # Some programs write the wrong extent.
                sheet.reset_dimensions()
                rows = islice(sheet.iter_rows(), EXCEL_ROWS)
                yield sheet.title, [[_shown(cell) for cell in row[:MOST_COLUMNS]] for row in rows]


def _shown(cell: Any) -> object:
    if cell.data_type == "f":
        return FORMULA
    if cell.value is None:
        # A formula whose saved result is empty text, as against one with no result.
        return " " if cell.data_type == "str" else ""
    if cell.data_type == "e":
        return Unreadable(f"holds the error {cell.value}")
    if type(cell.value) is int and re.fullmatch("00+", cell.number_format):
        return str(cell.value).zfill(len(cell.number_format))
    return cell.value


def _with_saved_values(cells: Cells, saved: Cells) -> Cells:
    return [
        value if cell is FORMULA and value != "" else cell
        for cell, value in zip(cells, saved, strict=True)
    ]
