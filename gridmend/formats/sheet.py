"""A table's cells, read by column name, with every fault noted against its row."""

import csv
import io
from collections.abc import Iterator
from dataclasses import dataclass, field

from gridmend.errors import InputError, listed, quoted
from gridmend.quantities import Quantity

YES = {"yes", "y", "true", "1", "x"}
NO = {"no", "n", "false", "0", ""}


@dataclass
class Sheet:
    name: str
    columns: dict[str, int]
    numbered_rows: list[tuple[int, list[str]]]
    problems: list[str] = field(default_factory=list)

    def __contains__(self, column: str) -> bool:
        return column in self.columns

    def __iter__(self) -> Iterator["Row"]:
        return (Row(self, number, cells) for number, cells in self.numbered_rows)

    def require(self, *columns: str) -> None:
        if missing := [quoted(column) for column in columns if column not in self]:
            raise InputError(
                f"{self.name}: there is no column {' or '.join(missing)}. "
                f"The header has: {listed([*self.columns], most=20)}."
            )


@dataclass(slots=True)
class Row:
    sheet: Sheet
    number: int
    cells: list[str]

    def complain(self, problem: str) -> None:
        self.sheet.problems.append(f"{self.sheet.name}, row {self.number}: {problem}")

    def text(self, column: str) -> str:
        position = self.sheet.columns.get(column, len(self.cells))
        return self.cells[position].strip() if position < len(self.cells) else ""

    def amount(self, column: str, quantity: Quantity) -> float | None:
        """None for an empty cell, and for a faulty one, which is noted."""
        try:
            return quantity.check(text) if (text := self.text(column)) else None
        except InputError as error:
            self.complain(str(error))
            return None

    def flag(self, column: str) -> bool:
        text = self.text(column).casefold()
        if text not in YES and text not in NO:
            self.complain(f"{quoted(column)} must be yes or no, not {quoted(self.text(column))}.")
        return text in YES


def read_sheet(name: str, content: bytes) -> Sheet:
    try:
        rows = list(csv.reader(io.StringIO(content.decode("utf-8-sig"), newline="")))
    except (UnicodeDecodeError, csv.Error) as error:
        raise InputError(f"{name}: this is not a CSV file in UTF-8 ({error}).") from None
    filled = [(number, cells) for number, cells in enumerate(rows, 1) if "".join(cells).strip()]
    if not filled:
        raise InputError(f"{name}: the file is empty.")
    columns = {cell.strip().casefold(): position for position, cell in enumerate(filled[0][1])}
    return Sheet(name, columns, filled[1:])
