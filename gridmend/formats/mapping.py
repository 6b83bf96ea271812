"""What a user says of files that Gridmend cannot understand alone. It is saved as JSON, for --columns."""

from collections.abc import Sequence
from typing import Annotated, Literal

from pydantic import Field, model_validator

from gridmend.basics.checked import BLANK_IS_NONE, Checked, Coordinate, ranged
from gridmend.basics.errors import InputError, listed, quoted, refuse
from gridmend.basics.quantities import Quantity
from gridmend.formats.tables.headers import FLAGS, SPELLINGS, UNITS, squeezed
from gridmend.formats.tables.numbers import parse
from gridmend.formats.tables.sheet import Sheet, as_text

SNAP = Quantity("The tolerance in metres", 0, 10_000)
Role = Literal[
    "lines",
    "cables",
    "switches",
    "buses",
    "sources",
    "damage",
    "roster",
    "status",
    "travel_times",
    "roads",
    "ignore",
]
Point = tuple[Coordinate, Coordinate]


class TableMapping(Checked):
    name: str = ""
    """Of the layer or file. It only tells apart those that have the same header."""
    header: tuple[str, ...] = ()
    """It applies to a table with these titles. With none, to any that has its columns."""
    role: Role
    columns: dict[str, str] = Field(default_factory=dict)
    """The title of the column for each meaning. Numbers may be added, as in 'kW A + kW B'."""
    units: dict[str, str] = Field(default_factory=dict)
    values: dict[str, tuple[str, ...]] = Field(default_factory=dict)
    """For a flag, the values that mean yes."""

    @model_validator(mode="after")
    def _is_meaningful(self) -> "TableMapping":
        meanings = [*self.columns, *self.units, *self.values]
        refuse(
            f"There is no column meaning {quoted(name)}."
            for name in meanings
            if name not in SPELLINGS
        )
        refuse(
            f"{quoted(unit)} is not a unit of {name}. Use {listed([*UNITS.get(name, ())], 12) or 'none'}."
            for name, unit in self.units.items()
            if squeezed(unit) not in UNITS.get(name, ())
        )
        return self

    def fits(self, sheet: Sheet) -> bool:
        titles = set(sheet.own_titles)
        if self.header:
            return set(self.header) == titles
        return titles.issuperset(self.columns.values()) if self.columns else self.is_named(sheet)

    def is_named(self, sheet: Sheet) -> bool:
        return self.name in (sheet.short_name, sheet.name)

    def apply(self, sheet: Sheet) -> None:
        """The sheet then has only these columns, under the names that the readers know."""
        parts = {
            title: [title] if title in sheet.own_titles else title.split(" + ")
            for title in self.columns.values()
        }
        if missing := [
            quoted(one) for own in parts.values() for one in own if one not in sheet.own_titles
        ]:
            raise InputError(f"{sheet.name}: there is no column {listed(missing)}.")
        titles, columns = [], []
        for meaning, title in self.columns.items():
            cells, *others = (sheet.own_cells(sheet.own_titles.index(own)) for own in parts[title])
            cells = [*map(_added, zip(cells, *others, strict=True))] if others else cells
            if meaning in FLAGS and meaning in self.values:
                yes = {value.strip().casefold() for value in self.values[meaning]}
                cells = ["yes" if as_text(cell).casefold() in yes else "no" for cell in cells]
            unit = self.units.get(meaning)
            titles.append(f"{meaning} ({unit})" if unit else meaning)
            columns.append(cells)
        sheet.remap(self.role, titles, columns)


def _added(cells: Sequence[object]) -> object:
    """Text that is no number is passed on, for the reader to refuse."""
    numbers = [parse(as_text(cell), ".") if as_text(cell) else 0.0 for cell in cells]
    if None in numbers:
        return cells[numbers.index(None)]
    return sum(filter(None, numbers))


class Mapping(Checked):
    format: Literal["gridmend-columns"] = "gridmend-columns"
    version: Literal[1] = 1
    tables: tuple[TableMapping, ...] = ()
    sources: tuple[str, ...] = ()
    """Buses, or positions such as '-80.1 35.2'."""
    snap: Annotated[Annotated[float, ranged(SNAP)] | None, BLANK_IS_NONE] = None
    joins: Annotated[tuple[tuple[Point, Point], ...], Field(max_length=500)] = ()
    """Pairs of positions whose nearest lines meet."""

    def table_for(self, sheet: Sheet) -> TableMapping | None:
        fitting = [table for table in self.tables if table.fits(sheet)]
        return max(
            fitting, key=lambda table: (table.is_named(sheet), len(table.columns)), default=None
        )

    def apply(self, sheets: Sequence[Sheet]) -> None:
        for sheet in sheets:
            if table := self.table_for(sheet):
                table.apply(sheet)
