"""The cells of an XLSX workbook, as its user sees them."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from xml.parsers.expat import ExpatError

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format, is_timedelta_format
from openpyxl.utils import column_index_from_string
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel, from_ISO8601

from gridmend.basics.errors import InputError
from gridmend.basics.limits import MOST_COLUMNS
from gridmend.formats.bundle import ZIP_FAULTS
from gridmend.formats.tables.sheet import Cells, Unreadable, bounded
from gridmend.formats.tables.workbook_parts import Attributes, Parts
from gridmend.formats.tally import Tally
from gridmend.formats.text import tidied

FORMULA = Unreadable("is a formula with no saved value. Open the workbook and save it again")
LONGEST_FORMAT = 255


@dataclass(slots=True)
class _Cell:
    row: int
    column: int
    attributes: Attributes
    value: str = ""
    has_formula: bool = False


@contextmanager
def _as_workbook(name: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (*ZIP_FAULTS, ExpatError, LookupError, OverflowError) as error:
        raise InputError(f"{name}: this is not a readable XLSX workbook.") from error


class Workbook:
    def __init__(self, name: str, content: bytes, tally: Tally) -> None:
        self._name, self._parts, self._epoch = name, Parts(name, content, tally), WINDOWS_EPOCH
        self._tally = tally
        self.sheets: list[tuple[str, str]] = []
        """The title and path of each visible sheet."""
        with _as_workbook(name):
            main = dict(self._parts.links("").values())["officeDocument"]
            links = self._parts.links(main)
            self._read_contents(main, links)
            paths = dict(links.values())
            self._texts = self._shared(paths["sharedStrings"]) if "sharedStrings" in paths else []
            self._formats = self._number_formats(paths["styles"]) if "styles" in paths else {}

    def _read_contents(self, path: str, links: dict[str, tuple[str, str]]) -> None:
        for tag, given, _ in self._parts.elements(path):
            if tag == "workbookPr" and given.get("date1904") in ("1", "true"):
                self._epoch = MAC_EPOCH
            elif tag == "sheet" and given.get("state", "visible") == "visible":
                link = next((value for key, value in given.items() if key.endswith(":id")), "")
                kind, target = links.get(link, ("", ""))
                if kind == "worksheet":
                    self.sheets.append((given["name"][:LONGEST_FORMAT], target))

    def _shared(self, path: str) -> list[str]:
        texts: list[list[str]] = []
        is_phonetic = False
        for tag, _, text in self._parts.elements(path):
            if tag == "si":
                self._tally.workbook_texts.add(self._name)
                texts.append([])
                is_phonetic = False
            elif tag == "rPh":
                is_phonetic = True
            elif tag == "t" and not is_phonetic:
                texts[-1] += text
        return [_text("".join(pieces).replace("x005F_", "")) for pieces in texts]

    def _number_formats(self, path: str) -> dict[str, str]:
        """By the number of the style."""
        codes = {str(number): code for number, code in BUILTIN_FORMATS.items()}
        formats: dict[str, str] = {}
        section = ""
        for tag, given, _ in self._parts.elements(path):
            if tag in ("numFmts", "cellStyleXfs", "cellXfs", "dxfs"):
                section = tag
            elif (section, tag) == ("numFmts", "numFmt"):
                codes[given["numFmtId"]] = given["formatCode"][:LONGEST_FORMAT]
            elif (section, tag) == ("cellXfs", "xf"):
                self._tally.workbook_texts.add(self._name)
                formats[str(len(formats))] = codes.get(given.get("numFmtId", "0"), "")
        return formats

    def rows(self, path: str) -> Iterator[tuple[int, Cells]]:
        """Each row that holds something, with its number. Empty cells cost only their own bytes."""
        number, widest = 0, MOST_COLUMNS
        shown: list[object] = []
        with _as_workbook(self._name):
            for cell in self._cells(path):
                value = self._shown(cell) if cell.value or cell.has_formula else ""
                if isinstance(value, str) and not value.strip():
                    continue
                if cell.row != number:
                    if shown:
                        yield number, shown
                    number, shown = cell.row, []
                # An unbroken row may pass the limit. Else one place past it stands for all there.
                widest += cell.column == widest + 1
                column = min(cell.column, widest + 1)
                if column > len(shown):
                    shown += [""] * (column - len(shown))
                shown[column - 1] = value
        if shown:
            yield number, shown

    def _cells(self, path: str) -> Iterator[_Cell]:
        row = column = 0
        cell = _Cell(0, 0, {})
        is_in_cell = False
        for tag, given, text in self._parts.elements(path):
            if tag == "c":
                yield cell
                letters = given.get("r", "").rstrip("0123456789")
                column = column_index_from_string(letters) if letters else column + 1
                cell, is_in_cell = _Cell(row, column, given), True
            elif tag == "row":
                row, column = int(float(given.get("r", row + 1))), 0
            elif tag in ("rPh", "extLst"):  # They have text and formulas that are not the cell's.
                is_in_cell = False
            elif is_in_cell and tag in ("v", "t"):
                cell.value += "".join(text)
            elif is_in_cell and tag == "f":
                cell.has_formula = True
        yield cell

    def _shown(self, cell: _Cell) -> object:
        kind, value = cell.attributes.get("t", "n"), cell.value
        if not value:
            # A formula whose saved result is empty text, as against one with no result.
            return "" if kind == "str" else FORMULA
        if kind == "n":
            return self._number(value, self._formats.get(cell.attributes.get("s", "0"), ""))
        if kind == "s":
            return self._texts[int(value)]
        if kind == "b":
            return value not in ("0", "false")
        if kind == "e":
            return Unreadable(f"holds the error {value[:20]}")
        return from_ISO8601(value) if kind == "d" else _text(value)

    def _number(self, digits: str, code: str) -> object:
        is_whole = digits.lstrip("-").isdigit() and len(digits) < 100
        number = int(digits) if is_whole else float(digits)
        meaning = _meaning(code)
        if meaning == "padded" and is_whole:
            return str(number).zfill(len(code))
        if meaning in ("date", "span"):
            try:
                return from_excel(number, self._epoch, timedelta=meaning == "span")
            except (OverflowError, ValueError):
                return Unreadable("holds a date that is out of range")
        return number


def _text(value: str) -> str:
    return bounded(tidied(value))


@lru_cache(maxsize=256)
def _meaning(code: str) -> str:
    if is_date_format(code):
        return "span" if is_timedelta_format(code) else "date"
    return "padded" if re.fullmatch("00+", code) else "plain"
