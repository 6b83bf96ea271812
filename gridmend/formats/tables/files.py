"""The sheets in a CSV, TSV or XLSX file."""

import csv
import re
from collections.abc import Iterable, Iterator
from itertools import islice

from gridmend.basics.errors import InputError
from gridmend.basics.limits import LONGEST_CELL, MOST_COLUMNS
from gridmend.formats.bundle import File
from gridmend.formats.report import Report
from gridmend.formats.tables.sheet import (
    MOST_TITLE_ROWS,
    Cells,
    NumberedRows,
    Sheet,
    bounded,
    header_position,
)
from gridmend.formats.tables.travel_layouts import heads_a_square
from gridmend.formats.tally import Tally
from gridmend.formats.text import decode, lines_of

DELIMITERS = (",", ";", "\t", "|")
ZIP_SIGNATURE, OLD_EXCEL_SIGNATURE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
SAMPLE_CHARACTERS = 50_000


def read_sheets(file: File, report: Report, tally: Tally) -> list[Sheet]:
    name, start = file.name, file.start()
    if start.startswith(OLD_EXCEL_SIGNATURE):
        raise InputError(f"{name}: this workbook is old or has a password. Save it as plain XLSX.")
    if file.suffix == ".zip":
        raise InputError(
            f"{name}: a zip inside a zip, or in place of a table, is not read. Unpack it."
        )
    if start.startswith(ZIP_SIGNATURE) and (
        file.suffix in (".ods", ".numbers", ".xlsb") or b"opendocument" in start
    ):
        raise InputError(f"{name}: this kind of spreadsheet is not read. Save it as XLSX or CSV.")
    if not start.startswith(ZIP_SIGNATURE):
        return [_delimited(name, decode(name, file.read(tally.text_lines), report), report, tally)]
    from gridmend.formats.tables.workbook import Workbook

    book, sheets = Workbook(name, file.read(), tally), []
    for title, path in book.sheets:
        place = f"{name}, sheet '{title}'"
        sheets.append(Sheet(place, _counted(place, book.rows(path), report, tally), report))
    return sheets


def _delimited(name: str, text: str, report: Report, tally: Tally) -> Sheet:
    def columns_named(delimiter: str) -> tuple[int, int]:
        """In a language that is not known, the delimiter that makes most cells of each row wins."""
        lines = lines_of(name, text[:SAMPLE_CHARACTERS])
        sample = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
        rows = list(_filled(islice(sample, 2 * MOST_TITLE_ROWS)))
        named, at = header_position(rows)
        return named, min((len(cells) for _, cells in rows[at : at + 3]), default=0)

    delimiter = max(DELIMITERS, key=columns_named)
    # Strict reading catches a quote that is never closed, but would also trip on a space after one.
    after_quote = re.compile(rf'" +(?=[{delimiter}\r\n]|\Z)')
    lines = (after_quote.sub('"', line) if '" ' in line else line for line in lines_of(name, text))
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        return Sheet(name, _counted(name, _filled(reader), report, tally), report, delimiter)
    except csv.Error as error:
        cause = f"a quote is out of place or open ({error})"
        if "field limit" in str(error):
            cause = (
                f"a cell has over {csv.field_size_limit():,} characters, or a quote is left open"
            )
        raise InputError(f"{name}, row {reader.line_num}: {cause}.") from None


def _filled(rows: Iterable[list[str]]) -> Iterator[tuple[int, Cells]]:
    for number, cells in enumerate(rows, 1):
        if joined := "".join(cells).strip():
            yield number, cells if len(joined) <= LONGEST_CELL else [*map(bounded, cells)]


def _counted(
    name: str, rows: Iterable[tuple[int, Cells]], report: Report, tally: Tally
) -> NumberedRows:
    tally.tables.add(name)
    kept: NumberedRows = []
    is_cut, most = False, MOST_COLUMNS
    for number, cells in rows:
        tally.rows.add(name)
        tally.cells.add(name, len(cells))
        if len(cells) > most and len(kept) < MOST_TITLE_ROWS and _heads_a_wide_square(cells):
            most = len(cells)
        if len(cells) > most:
            is_cut, cells = is_cut or any(cells[most:]), cells[:most]
            if not any(cells):
                continue
        kept.append((number, cells))
    if is_cut:
        report.warnings.append(f"{name}: left out what lies beyond column {most}.")
    return kept


def _heads_a_wide_square(cells: Cells) -> bool:
    """Travel times have a column for each place, so they may pass the limit on columns."""
    return all(cells[1:MOST_COLUMNS]) and heads_a_square(cells[:MOST_COLUMNS])
