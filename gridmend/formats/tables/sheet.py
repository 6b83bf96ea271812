"""A table's cells, read by column name, with every fault noted against its row."""

import re
from collections.abc import Callable, Iterator, Sequence
from copy import copy
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from itertools import zip_longest
from pathlib import PureWindowsPath
from typing import TypeVar, cast

from gridmend.basics.errors import InputError, listed, quoted
from gridmend.basics.limits import LONGEST_CELL, MOST_FAULTS
from gridmend.basics.quantities import Quantity
from gridmend.basics.storm_clock import MILITARY, StormClock
from gridmend.formats.report import Report
from gridmend.formats.tables import numbers
from gridmend.formats.tables.flag_words import meaning_of
from gridmend.formats.tables.headers import (
    FLAGS,
    HOURS,
    RESULTS,
    UNITS,
    USUAL,
    Header,
    recognise,
    squeezed,
)
from gridmend.work.settings import HOUR

Cells = Sequence[object]
Value = TypeVar("Value")
NumberedRows = list[tuple[int, Cells]]
NOT_GIVEN = {"-", "--", "–", "—", "n/a", "na", "none", "null"}
MOST_TITLE_ROWS = 30
NAMING = ("line", "from", "to", "bus")
COUNTING = ("ticket", "job", "count")
HOURS_OF_DAMAGE = ("repair_hours", "hours_if_damaged", "hours_saved")
"""Here 'n/a' is not read as an empty cell, which would say that there is no work."""
CODE_FENCE = re.compile(r"```[a-z]*")
WITHOUT_UNITS = ("weight", "customers", "priority", "tree_exposure")
NUMERIC = (*WITHOUT_UNITS, *(name for name in UNITS if name not in FLAGS))
SPREADSHEET_ESCAPE = re.compile(r"""^'(?='*[=+\-@\t\r])|^="(.*)"$""")
WITH_UNIT = re.compile(r"(.*\d)\s*([a-z]+)", re.IGNORECASE)
CLOCK_SPAN = re.compile(r"(\d+):([0-5]\d)(?::([0-5]\d))?")
CLOCK_TIME = re.compile(r"\d:\d\d|\d\s*[ap]\.?m\b|^[a-z]{3,9}\.?,? \d{4}$", re.IGNORECASE)


HOW_TO_MAP = "To say which column is which, see `gridmend columns`."


class NotUnderstoodError(InputError):
    """A table lacks a column that it needs, which may be there under another name."""


class Unreadable(str):
    """Stands in for a cell that has no value, and says why."""


TOO_LONG = Unreadable(f"has over {LONGEST_CELL:,} characters, which is the limit")


def as_text(cell: object) -> str:
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell).strip()


def bounded(text: str) -> str:
    """A long cell is a fault only in a column that is used."""
    return text if len(text) <= LONGEST_CELL else TOO_LONG


def header_position(rows: NumberedRows) -> tuple[int, int]:
    """How many columns the likeliest header row names, and where it is. If none does, the first widest."""
    first = rows[:MOST_TITLE_ROWS]
    counts = [
        len({header.column for cell in cells if (header := recognise(str(cell)))})
        for _, cells in first
    ]
    if not any(counts):
        # A header's first cell may be empty, above a column of names.
        widths = [sum(bool(str(cell).strip()) for cell in cells[1:]) for _, cells in first[:5]]
        return 0, widths.index(max(widths)) if widths else 0
    return max(counts), counts.index(max(counts))


def _is_lower_header(upper: Cells, lower: Cells) -> bool:
    """As under merged cells: only words, and none under a header that spans both rows."""
    words = [str(cell).strip() for cell in lower]
    has_gap = any(
        not below and recognise(str(above)) for above, below in zip(upper, words, strict=False)
    )
    is_text = not any(sign.isdigit() for sign in "".join(words))
    is_under_gap = any(
        below and not str(above).strip() for above, below in zip_longest(upper, words, fillvalue="")
    )
    return has_gap and is_text and is_under_gap


def _two_row_titles(upper: Cells, lower: Cells) -> list[str]:
    """An upper title spans the columns up to the next. It names none of them alone."""
    titles, group = [], ""
    for above, below in zip_longest(upper, lower, fillvalue=""):
        above, below = str(above).strip(), str(below).strip()
        group = above or group
        both = f"{group} {below}"
        if not below:
            titles.append(above)
        elif recognise(below) and not recognise(both):
            titles.append(below)
        else:
            titles.append(both)
    return titles


def _as_span(cell: datetime | time) -> datetime | timedelta:
    """A spreadsheet keeps 26:00 as 02:00 on the first day of its calendar."""
    if isinstance(cell, time):
        return datetime.combine(date.min, cell) - datetime.min
    for day_zero in (datetime(1899, 12, 31), datetime(1904, 1, 1)):
        if timedelta(0) <= cell - day_zero < timedelta(days=59):
            return cell - day_zero
    return cell


def _are_units(pairs: list[tuple[str, str]]) -> bool:
    """Of titles and the words under them. A row of units leaves the columns of names empty."""

    def words_under(columns: Sequence[str]) -> list[str]:
        return [
            word
            for title, word in pairs
            if (header := recognise(title)) and header.column in columns
        ]

    names = words_under(("crew", "crew_name", "ticket"))
    if places := words_under(NAMING):
        return not any(places + names)
    # A ticket may have no number, so every word must then be a unit.
    only_units = all(recognise(f"{title} {word}") for title, word in pairs if word)
    return bool(names) and not any(names) and only_units


def _holds_two_names(header: Cells) -> bool:
    return any((found := recognise(str(cell))) and found.column == "to" for cell in header)


class Sheet:
    def __init__(
        self, name: str, rows: NumberedRows, report: Report, delimiter: str = "", unit: str = "row"
    ) -> None:
        """`rows` leaves out blank ones. `delimiter` is that of a text file."""
        self.name, self.report, self.delimiter, self.unit = name, report, delimiter, unit
        self.problems: list[str] = []
        self._row_of_problem: dict[str, int] = {}
        _, at = header_position(rows)
        if at and _is_lower_header(rows[at - 1][1], rows[at][1]):
            at -= 1
        header = rows[at][1] if rows else []
        self.titles = [str(cell).strip() for cell in header]
        self.rows = [row for row in rows[at + 1 :] if not self._is_furniture(*row, header)]
        if self.rows and _is_lower_header(header, self.rows[0][1]):
            self.titles = _two_row_titles(header, self.rows.pop(0)[1])
        self._take_units_row()
        self.is_mapped = False
        """Whether the user has said what its columns are."""
        self.role = ""
        """What the user has said that it holds."""
        self.points: dict[int, tuple[float, float, bool]] = {}
        """By row, for a layer that holds a list: its x and y, and whether those are degrees."""
        self._take_as_own()

    @classmethod
    def of_features(
        cls, name: str, titles: list[str], rows: NumberedRows, report: Report
    ) -> "Sheet":
        """A GIS layer has its header apart, and no rows of totals or comments."""
        sheet = cls(name, [], report, unit="feature")
        sheet.titles, sheet.rows = titles, rows
        sheet._take_as_own()
        return sheet

    def with_one_column(self, header: Header, rows: Sequence[tuple[int, Cells]]) -> "Sheet":
        """Return a sheet of these cells alone, whose faults count as this one's."""
        part = copy(self)
        part.titles, part.rows, part._marks = [header.column], [*rows], {}
        part.columns = {header.column: (0, header)}
        return part

    def _take_as_own(self) -> None:
        self.own_titles, self.own_rows = self.titles, self.rows
        """As the file has them, whatever a mapping makes of them."""
        self._recognise_titles()

    @property
    def short_name(self) -> str:
        """Of the layer, the worksheet or the file."""
        inner = re.search(r", (?:layer|sheet) '(.*)'$", self.name)
        return inner[1] if inner else PureWindowsPath(self.name).name

    def own_cells(self, position: int) -> list[object]:
        return [cells[position] if position < len(cells) else "" for _, cells in self.own_rows]

    def values_by_column(self) -> Iterator[set[str]]:
        """The different values in each of the file's columns."""
        for position in range(len(self.own_titles)):
            yield {as_text(cell) for cell in set(self.own_cells(position))} - {""}

    def remap(self, role: str, titles: list[str], columns: list[list[object]]) -> None:
        rows = zip(*columns, strict=True) if columns else [()] * len(self.own_rows)
        self.rows = [(number, row) for (number, _), row in zip(self.own_rows, rows, strict=True)]
        self.titles, self.role, self.is_mapped = titles, role, True
        self._recognise_titles()

    def _recognise_titles(self) -> None:
        self.columns: dict[str, tuple[int, Header]] = {}
        self._marks: dict[str, set[str]] = {}
        self.problems.clear()
        found = [
            (at, header) for at, title in enumerate(self.titles) if (header := recognise(title))
        ]
        for position, header in sorted(found, key=lambda pair: -pair[1].rank):
            self._add_column(position, header)

    def _take_units_row(self) -> None:
        """Some tables give the units in a row of their own, under the header."""
        units = [squeezed(str(cell)) for cell in self.rows[0][1]] if self.rows else []
        pairs = list(zip(self.titles, units, strict=False))
        if _are_units(pairs) and not any(sign.isdigit() for sign in "".join(units)):
            for position, (title, unit) in enumerate(pairs):
                if unit and recognise(f"{title} {unit}"):
                    self.titles[position] = f"{title} ({unit})"
            del self.rows[0]

    def _is_furniture(self, number: int, cells: Cells, header: Cells) -> bool:
        """A repeated header, a comment, a row of totals, or the fence round a pasted table."""
        first = str(cells[0]).strip().casefold()
        if len(cells) == 1 and CODE_FENCE.fullmatch(first):
            return True
        if first.startswith(("#", "total", "grand total")):
            filled = sum(bool(str(cell).strip()) for cell in cells[1:3])
            # A line or bus may have such a name too, but then the next cells are filled.
            is_sum = first.rstrip(":s").endswith("total") and not _holds_two_names(header)
            is_sparse = filled < min(2, len(cells) - 1)
            is_numbered = first.startswith("#") and filled > 0
            if is_sum or (is_sparse and not is_numbered):
                self.report.warnings.append(
                    f"{self.name}, {self.unit} {number}: left out, as a comment or total."
                )
                return True
        return cells == header

    def _add_column(self, position: int, header: Header) -> None:
        if rival := self.columns.get(header.column):
            # "Line" beside "Name", or "Load (kW)" beside "Load (MW)": only a more telling name decides.
            if rival[1].rank == header.rank:
                both = f"{quoted(self.titles[rival[0]])} and {quoted(self.titles[position])}"
                self.problems.append(
                    f"{self.name}: the columns {both} both mean {quoted(header.column)}. Keep one."
                )
            return
        self.columns[header.column] = (position, header)

    def __contains__(self, column: str) -> bool:
        return column in self.columns

    def has_any(self, *columns: str) -> bool:
        return any(column in self.columns for column in columns)

    @property
    def is_work_orders(self) -> bool:
        """Whether it is Gridmend's own export of a plan, whose times are those that were planned."""
        return "energized" in map(squeezed, self.titles)

    def __iter__(self) -> Iterator["Row"]:
        for number, cells in self.rows:
            row, beyond = Row(self, number, cells), cells[len(self.titles) :]
            if beyond and self.delimiter and "".join(map(str, beyond)).strip():
                row.complain(
                    f"It has more cells than the header's {len(self.titles)}. "
                    f"Put quotes round any value that holds a {self.delimiter!r}."
                )
            yield row

    def complain(self, number: int, problem: str) -> None:
        if len(self.problems) > MOST_FAULTS:
            stop = f"over {MOST_FAULTS:,} faults, so reading stopped at {self.unit} {number}"
            raise InputError(f"{self.name}: there are {stop}.", *self.problems)
        self.problems.append(text := f"{self.name}, {self.unit} {number}: {problem}")
        self._row_of_problem[text] = number

    @property
    def problems_by_row(self) -> list[str]:
        return sorted(self.problems, key=lambda text: self._row_of_problem.get(text, 0))

    def cells(self, column: str) -> list[object]:
        at = self.columns[column][0]
        return [cells[at] if at < len(cells) else "" for _, cells in self.rows]

    def each(self, column: str, read: Callable[["Row"], Value], empty: Value) -> list[Value]:
        """A whole column, with each different text read once. That makes a long table quick."""
        if column not in self:
            return [empty] * len(self.rows)
        known: dict[object, Value] = {"": empty}
        values = []
        for (number, cells), cell in zip(self.rows, self.cells(column), strict=True):
            if cell in known:
                values.append(known[cell])
                continue
            faults = len(self.problems)
            values.append(read(Row(self, number, cells)))
            if type(cell) is str and len(self.problems) == faults:
                known[cell] = values[-1]
        return values

    def texts(self, column: str) -> list[str]:
        if column in self and set(map(type, cells := self.cells(column))) <= {str}:
            texts = cast(list[str], cells)
            joined = "".join(texts)
            # With no spreadsheet escape to undo, trimming is all that is needed.
            if "'" not in joined and "=" not in joined:
                return [*map(str.strip, texts)]
        return self.each(column, lambda row: row.text(column), "")

    def flags(self, column: str) -> list[bool]:
        # Beside 'NC', 'NO' means normally open.
        if column == "normally_open" and column in self:
            words = {cell: squeezed(str(cell)) for cell in set(self.cells(column))}
            if "nc" in words.values():
                return self.each(
                    column, lambda row: words[row.cell(column)] == "no" or row.flag(column), False
                )
        return self.each(column, lambda row: row.flag(column), False)

    def amounts(self, column: str, quantity: Quantity) -> list[float | None]:
        return self.each(column, lambda row: row.amount(column, quantity), None)

    def rename(self, column: str, meaning: str) -> None:
        """For a header whose meaning depends on the kind of table."""
        if column in self and meaning not in self:
            self.columns[meaning] = self.columns.pop(column)

    def take_as(self, position: int, meaning: str) -> None:
        self.columns = {name: own for name, own in self.columns.items() if own[0] != position}
        self.columns[meaning] = (position, Header(meaning, None, USUAL))

    def require(self, *columns: str) -> None:
        if not self.own_titles:
            raise InputError(f"{self.name}: the file is empty.")
        if missing := [quoted(column) for column in columns if column not in self]:
            raise NotUnderstoodError(
                f"{self.name}: there is no column {' or '.join(missing)}. "
                f"The header has: {listed([quoted(title, 30) for title in self.titles], most=20)}. "
                + HOW_TO_MAP
            )

    def require_whole_positions(self) -> None:
        for pair in (("x", "y"), ("longitude", "latitude")):
            if self.has_any(*pair):
                self.require(*pair)

    def report_unused(self, used: Sequence[str], also: Sequence[str] = ()) -> None:
        taken = {self.columns[column][0] for column in used if column in self}
        unused = [
            quoted(title, 30)
            for position, title in enumerate(self.titles)
            if title
            and position not in taken
            and title not in also
            and squeezed(title) not in RESULTS
        ]
        if unused and not self.is_mapped:
            self.report.warnings.append(f"{self.name}: columns left out: {listed(unused, 20)}.")

    def decimal_mark(self, column: str) -> str | None:
        """The mark that this column shows beyond doubt, or else that all numeric columns do."""
        for columns in ([column], NUMERIC):
            marks: set[str] = set()
            for name in filter(self.__contains__, columns):
                if name not in self._marks:
                    self._marks[name] = numbers.decimal_marks(set(self.cells(name)))
                marks |= self._marks[name]
            if marks:
                return marks.pop() if len(marks) == 1 else None
        return None


@dataclass(slots=True)
class Row:
    sheet: Sheet
    number: int
    cells: Cells

    def complain(self, problem: str) -> None:
        self.sheet.complain(self.number, problem)

    def claim(self, kind: str, name: str, first_row: dict[str, int]) -> bool:
        """Whether this is the first row with the name. A later one is a fault."""
        if (first := first_row.setdefault(name, self.number)) != self.number:
            where = f"{self.sheet.unit} {first}"
            self.complain(f"The {kind} name {quoted(name)} is a duplicate of {where}.")
        return first == self.number

    def cell(self, column: str) -> object:
        found = self.sheet.columns.get(column)
        cell = self.cells[found[0]] if found and found[0] < len(self.cells) else ""
        if isinstance(cell, Unreadable):
            self.complain(f"The cell under {quoted(column)} {cell}.")
            return ""
        return cell

    def text(self, column: str) -> str:
        if column not in self.sheet.columns:
            return ""
        cell = self.cell(column)
        if isinstance(cell, date | time):
            self.complain(
                f"The spreadsheet turned {quoted(column)} into the date {cell}. "
                "Format the column as text and type the name again."
            )
        if not isinstance(cell, str):
            return as_text(cell)
        text = cell.strip()
        if column in COUNTING:
            text = numbers.without_point(text)
        return SPREADSHEET_ESCAPE.sub(r"\1", text) if text[:1] in "'=" else text

    def flag(self, column: str) -> bool:
        if (meaning := meaning_of(column, text := self.text(column))) is None:
            self.complain(
                f"{quoted(column)} must be yes or no, not {quoted(text)}. A mapping of columns can say "
                "which values mean yes."
            )
        return bool(meaning)

    def amount(self, column: str, quantity: Quantity) -> float | None:
        """None for an empty cell, and for a faulty one, which is noted."""
        if column not in self.sheet.columns:
            return None
        try:
            value = self._value(column, quantity)
            return None if value is None else quantity.check(value)
        except InputError as error:
            self.complain(str(error))
            return None

    def hour(self, column: str, clock: StormClock, read: Callable[[object], float]) -> float | None:
        """Return a number of hours, or what `read` makes of a clock time, as it would if that were typed."""
        cell = clock.serial_date(self.cell(column)) or self.cell(column)
        if isinstance(cell, timedelta) and clock.start and cell < timedelta(days=1):
            cell = (datetime.min + cell).time()
        text = as_text(cell).strip()
        is_military = MILITARY.fullmatch(text) and (clock.start or text.startswith("0"))
        is_a_time = isinstance(cell, date | time) or is_military or CLOCK_TIME.search(text)
        if not is_a_time or (not clock.start and CLOCK_SPAN.fullmatch(text)):
            return self.amount(column, HOUR)
        try:
            return read(text if is_military else cell)
        except InputError as error:
            self.complain(str(error))
            return None

    def _value(self, column: str, quantity: Quantity) -> float | None:
        cell = self.cell(column)
        scale, units = self.sheet.columns[column][1].scale or 1.0, UNITS.get(column, {})
        if isinstance(cell, int | float) and not isinstance(cell, bool):
            # By way of text, a whole number too large for a float becomes infinity.
            return (float(str(cell)) if isinstance(cell, int) else cell) * scale
        if isinstance(cell, datetime | time) and units is HOURS:
            cell = _as_span(cell)
        if isinstance(cell, timedelta) and units is HOURS:
            return cell.total_seconds() / 3600
        if not (text := str(cell).strip()):
            return None
        if numbers.PLAIN.fullmatch(text):
            return float(text) * scale
        if text.casefold() in NOT_GIVEN and column not in HOURS_OF_DAMAGE:
            self.sheet.report.warnings.append(
                f"{self.sheet.name}: read {quoted(text)} under {quoted(column)} as empty."
            )
            return None
        if units is HOURS and (span := CLOCK_SPAN.fullmatch(text)):
            return sum(int(part or 0) / 60**place for place, part in enumerate(span.groups()))
        digits = numbers.bare(text).replace("%", "percent")
        if (split := WITH_UNIT.fullmatch(digits)) and split[2].casefold() in units:
            digits, scale = split[1], units[split[2].casefold()]
        mark = self._mark_of(column, digits) if numbers.EITHER.fullmatch(digits) else "."
        if (number := numbers.parse(digits, mark)) is None:
            raise InputError(f"{quantity.name} must be a number, not {quoted(text)}.")
        return number * scale

    def _mark_of(self, column: str, digits: str) -> str:
        """The decimal mark for a number such as 1,234."""
        sheet, sign = self.sheet, "," if "," in digits else "."
        if mark := sheet.decimal_mark(column):
            return mark
        if column == "customers":
            return "," if sign == "." else "."
        if sign == "." and sheet.delimiter != ";":
            return "."
        if sign == "," and sheet.delimiter in (",", ";"):
            comma = "a decimal mark" if sheet.delimiter == ";" else "a thousands separator"
            sheet.report.warnings.append(f"{sheet.name}: read the comma in numbers as {comma}.")
            return "," if sheet.delimiter == ";" else "."
        raise InputError(
            f"{quoted(digits)} under {quoted(column)} could have decimals or thousands. "
            f"Write {digits}0 for decimals, or {digits.replace(sign, '')} for thousands."
        )
