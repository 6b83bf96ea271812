"""Reads a table of travel times onto a study."""

from collections.abc import Iterator, Sequence
from itertools import chain
from math import isqrt

import numpy as np

from gridmend.basics.arrays import Floats, Ints
from gridmend.basics.errors import InputError, counted, listed, quoted, refuse
from gridmend.basics.limits import present_limits
from gridmend.formats.tables.headers import USUAL, Header
from gridmend.formats.tables.matching import Finder, spellings
from gridmend.formats.tables.sheet import Row, Sheet
from gridmend.formats.tables.travel_layouts import heads_a_square, hours_per_unit, pair_columns
from gridmend.network.travel_table import DRIVE_HOURS, TravelTable
from gridmend.study.study import Study

NOT_A_NUMBER = ("nan", "NaN")
"""NumPy and its kin write a gap so."""
MAX_USUAL_HOURS = 12
"""If most drives take longer, the table is likely to be in another unit."""


class _Places:
    """Numbers the places of a table, under the names that the study has for them."""

    def __init__(self, sheet: Sheet, study: Study) -> None:
        feeder, self._sheet = study.feeder, sheet
        names = chain(feeder.lines.names, feeder.buses.names, study.options.crews.depots)
        self.known = Finder("place", names)
        self.index: dict[str, int] = {}
        self._others: dict[str, str] = {}
        """The first spelling of each place that the study does not know, such as a depot."""

    def numbers(self, cells: Sequence[object], rows: Sequence[int]) -> Ints:
        """Return the number of the place in each cell. `rows` has the cells' rows, for messages."""
        found = {}
        for row in _distinct(self._sheet, "place", cells, rows):
            text = row.text("place")
            text = next(filter(self.known.matches, spellings(text)), text)
            name = self.known.find(row, text, must_exist=False) or ""
            if name not in self.known.names:
                name = self._others.setdefault(name.casefold(), name)
            found[row.cells[0]] = self.index.setdefault(name, len(self.index))
        return np.array([found[cell] for cell in cells], dtype=np.int64)


def read_travel_times(sheet: Sheet, study: Study) -> Study:
    """Return the study with crews who drive by this table."""
    sheet.require()
    sheet.problems.clear()  # Places may have names that would clash as the titles of columns.
    places = _Places(sheet, study)
    if not sheet.own_rows:
        raise InputError(f"{sheet.name}: there is no travel time under the header.")
    if columns := pair_columns(sheet):
        hours = _from_pairs(sheet, places, columns)
    elif heads_a_square(sheet.own_titles):
        hours = _from_square(sheet, places)
    else:
        raise InputError(
            f"{sheet.name}: travel times need the columns 'from', 'to' and 'hours', or else "
            "'from' and then a column for each place. "
            f"The header has: {listed([quoted(title, 30) for title in sheet.own_titles])}."
        )
    refuse(sheet.problems_by_row)
    names = tuple(places.index)
    if not any(name in places.known.names for name in names):
        raise InputError(
            f"{sheet.name}: none of its places is a line or bus of the feeder. "
            f"It has {listed([*map(quoted, names)], 4)}."
        )
    np.fill_diagonal(hours, np.nan)
    if np.isnan(hours).all():
        raise InputError(f"{sheet.name}: there is no travel time between two places.")
    sheet.report.notes.append(
        f"Read travel times among {counted(len(names), 'place')} from {sheet.name}."
    )
    sheet.report.warnings += [f"{sheet.name}: {words}" for words in _guesses(study, names, hours)]
    hours = np.where(np.isnan(hours), hours.T, hours)
    np.fill_diagonal(hours, 0)
    return study.with_travel(TravelTable(sheet.short_name, names, hours))


def _from_pairs(sheet: Sheet, places: _Places, columns: list[int]) -> Floats:
    rows = [row.number for row in sheet]
    origins, destinations = (places.numbers(sheet.own_cells(at), rows) for at in columns[:2])
    times = _hours(sheet, sheet.own_titles[columns[2]], sheet.own_cells(columns[2]), rows)
    hours, names = _unknown_hours(sheet, places), [*places.index]
    given = np.flatnonzero(~np.isnan(times))
    hours[origins[given[::-1]], destinations[given[::-1]]] = times[given[::-1]]
    for at in given[hours[origins[given], destinations[given]] != times[given]]:
        pair = f"{quoted(names[origins[at]])} to {quoted(names[destinations[at]])}"
        sheet.complain(rows[at], f"An earlier row gives another time from {pair}.")
    return hours


def _from_square(sheet: Sheet, places: _Places) -> Floats:
    rows, titles = [row.number for row in sheet], sheet.own_titles
    columns = [at for at in range(1, len(titles)) if titles[at] or any(sheet.own_cells(at))]
    destinations = places.numbers([titles[at] for at in columns], [rows[0] - 1] * len(columns))
    origins = places.numbers(sheet.own_cells(0), rows)
    hours, names = _unknown_hours(sheet, places), [*places.index]
    for kind, numbers in (("row", origins), ("column", destinations)):
        sheet.problems += [
            f"{sheet.name}: the place {quoted(names[place])} has more than one {kind}."
            for place in np.flatnonzero(np.bincount(numbers) > 1)
        ]
    cells = [*chain.from_iterable(map(sheet.own_cells, columns))]
    times = _hours(sheet, titles[0], cells, rows * len(columns))
    hours[np.ix_(origins, destinations)] = times.reshape(len(columns), len(rows)).T
    return hours


def _unknown_hours(sheet: Sheet, places: _Places) -> Floats:
    count, most = len(places.index), isqrt(present_limits().cells)
    if count > most:
        raise InputError(f"{sheet.name}: there are {count:,} places, and the limit is {most:,}.")
    return np.full((count, count), np.nan)


def _hours(sheet: Sheet, title: str, cells: Sequence[object], rows: Sequence[int]) -> Floats:
    """Return the hours in each cell, in the unit of this title, or NaN for an empty one."""
    found = {
        row.cells[0]: row.amount("hours", DRIVE_HOURS)
        for row in _distinct(sheet, "hours", cells, rows, hours_per_unit(title))
        if row.cells[0] not in NOT_A_NUMBER
    }
    return np.array([found.get(cell) for cell in cells], dtype=np.float64)


def _distinct(
    sheet: Sheet, column: str, cells: Sequence[object], rows: Sequence[int], scale: float = 1.0
) -> Iterator[Row]:
    """Yield each different cell as a row of one column, whose faults are noted against the sheet."""
    first_row = dict(zip(reversed(cells), reversed(rows), strict=True))
    numbered = [(first_row[cell], (cell,)) for cell in dict.fromkeys(cells)]
    yield from sheet.with_one_column(Header(column, scale, USUAL), numbered)


def _guesses(study: Study, names: Sequence[str], hours: Floats) -> Iterator[str]:
    lines, buses = study.feeder.lines.index, study.feeder.buses.index
    if one_way := int((np.isnan(hours) & ~np.isnan(hours.T)).sum()):
        pairs = counted(one_way, "pair of places has", "pairs of places have")
        yield f"{pairs} a time in one direction only, which is taken for both."
    if both := [quoted(name) for name in names if name in lines and name in buses]:
        yield f"these name both a line and a bus, and are taken as the line: {listed(both, 4)}."
    if (usual := np.nanmedian(hours)) > MAX_USUAL_HOURS:
        yield (
            f"a usual drive takes {usual:,.0f} hours. If those are minutes, "
            "say so in the header, as 'minutes' or 'from (min)'."
        )
