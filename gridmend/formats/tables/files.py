"""The sheets in a CSV, TSV or XLSX file."""

import csv
import io
import re
from collections.abc import Iterable
from itertools import islice

from gridmend.errors import InputError
from gridmend.formats.report import Report
from gridmend.formats.tables.sheet import (
    MOST_TITLE_ROWS,
    Cells,
    NumberedRows,
    Sheet,
    header_position,
)
from gridmend.formats.text import decode
from gridmend.limits import MOST_LINES, MOST_ROWS

DELIMITERS = (",", ";", "\t", "|")
ZIP_SIGNATURE, OLD_EXCEL_SIGNATURE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
SAMPLE_CHARACTERS = 50_000


def read_sheets(name: str, content: bytes, report: Report) -> list[Sheet]:
    if content.startswith(OLD_EXCEL_SIGNATURE):
        raise InputError(f"{name}: this workbook is old or has a password. Save it as plain XLSX.")
    if not content.startswith(ZIP_SIGNATURE):
        return [_delimited(name, decode(name, content, report), report)]
    from gridmend.formats.tables.workbook import worksheets

    return [
        Sheet(f"{name}, sheet '{title}'", _filled(name, rows), report)
        for title, rows in worksheets(name, content)
    ]


def _delimited(name: str, text: str, report: Report) -> Sheet:
    def rows(source: str, delimiter: str, strict: bool) -> Iterable[Cells]:
        stream = io.StringIO(source, newline="")
        return csv.reader(stream, delimiter=delimiter, skipinitialspace=True, strict=strict)

    def columns_named(delimiter: str) -> int:
        sample = islice(rows(text[:SAMPLE_CHARACTERS], delimiter, False), 2 * MOST_TITLE_ROWS)
        return header_position(_filled(name, sample))[0]

    delimiter = max(DELIMITERS, key=columns_named)
    # Strict reading catches a quote that is never closed, but would also trip on a space after one.
    text = re.sub(rf'" +(?=[{delimiter}\r\n]|\Z)', '"', text)
    reader = rows(text, delimiter, True)
    try:
        return Sheet(name, _filled(name, reader), report, delimiter)
    except csv.Error as error:
        line = reader.line_num  # type: ignore[attr-defined]
        raise InputError(
            f"{name}, row {line}: a quote is out of place or open ({error})."
        ) from None


def _filled(name: str, rows: Iterable[Cells]) -> NumberedRows:
    numbered = (row for row in enumerate(rows, 1) if any(str(cell).strip() for cell in row[1]))
    filled = list(islice(numbered, MOST_ROWS + 1))
    if len(filled) > MOST_ROWS:
        raise InputError(
            f"{name}: the table has over {MOST_ROWS:,} rows. The limit is {MOST_LINES:,} lines."
        )
    return filled
