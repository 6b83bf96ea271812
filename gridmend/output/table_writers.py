"""Tables as CSV and XLSX. A name that looks like a formula stays text in both."""

import csv
import io
from collections.abc import Mapping
from datetime import datetime

from gridmend.output.tables import Table

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
WIDEST_COLUMN = 40


def as_csv(table: Table) -> bytes:
    """UTF-8 with a byte-order mark, which Excel needs in order to read accents."""
    text = io.StringIO()
    csv.writer(text).writerows([table.columns, *(map(_csv_cell, row) for row in table.rows)])
    return text.getvalue().encode("utf-8-sig")


def _csv_cell(value: object) -> object:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float) and value.is_integer():
        return int(value)
    if isinstance(value, datetime):
        return value.isoformat(" ", "minutes")
    if isinstance(value, str) and value.lstrip("'").startswith(FORMULA_STARTS):
        return f"'{value}"
    return value


def as_xlsx(tables: Mapping[str, Table]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    def cell(value: object, font: Font | None = None) -> object:
        if isinstance(value, bool):
            value = "yes" if value else "no"
        if isinstance(value, datetime):
            made = WriteOnlyCell(sheet, value.replace(tzinfo=None))
            made.number_format = "yyyy-mm-dd hh:mm"
            return made
        if not isinstance(value, str):
            return value
        made = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub("\ufffd", value))
        made.data_type, made.number_format = "s", "@"
        if font:
            made.font = font
        return made

    book = Workbook(write_only=True)
    for title, table in tables.items():
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "A2"
        for position, (name, values) in enumerate(table.columns.items(), 1):
            width = max(len(str(value)) for value in [name, *values[:200]])
            sheet.column_dimensions[get_column_letter(position)].width = min(
                width + 3, WIDEST_COLUMN
            )
        sheet.append([cell(name, Font(bold=True)) for name in table.columns])
        for row in table.rows:
            sheet.append([cell(value) for value in row])
    book.save(saved := io.BytesIO())
    return saved.getvalue()
