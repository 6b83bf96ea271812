"""The parts of a large network between which no tie runs, each as a small feeder of its own.

Switching in one district does nothing to another. So whatever is worked out for each state of the
switches is worked out in the district alone, and does not grow with the rest of the utility.
"""

from dataclasses import dataclass, fields, replace
from functools import lru_cache
from typing import TypeVar

import numpy as np

from gridmend.basics.arrays import Ints
from gridmend.network.feeder import NONE, Buses, Feeder, Lines

MIN_BUSES = 2000
"""Smaller parts are taken together, since each district has its overhead."""
Table = TypeVar("Table", Buses, Lines)


@dataclass(frozen=True, eq=False)
class District:
    feeder: Feeder
    buses: Ints
    lines: Ints
    """The numbers that its buses and lines have in the whole network, in rising order."""


@lru_cache(maxsize=4)
def districts_of(feeder: Feeder) -> tuple[District, ...]:
    """Return the districts. A feeder that is small, or that a power flow solves whole, is its own."""
    buses, lines = len(feeder.buses), feeder.lines
    whole = District(feeder, np.arange(buses), np.arange(len(lines)))
    if feeder.kept_circuit or buses < 2 * MIN_BUSES:
        return (whole,)
    of_bus = _district_numbers(feeder)
    of_line = np.maximum(of_bus[lines.from_bus], of_bus[lines.to_bus]).clip(0)
    numbers = np.unique(of_line)
    if len(numbers) == 1:
        return (whole,)
    return tuple(_district(feeder, np.flatnonzero(of_line == number)) for number in numbers)


def _district_numbers(feeder: Feeder) -> Ints:
    """Return each bus's district. A source, which may serve several, and a bus with no supply have NONE."""
    supply, lines = feeder.supply, feeder.lines
    head = supply.nearest_marked(np.isin(supply.parent, feeder.sources))
    heads, group = np.unique(head, return_inverse=True)
    joined = np.arange(len(heads))
    for tie in np.flatnonzero(lines.normally_open).tolist():
        ends = [lines.from_bus[tie], lines.to_bus[tie]]
        if (head[ends] != NONE).all():
            one, other = joined[group[ends]]
            joined[joined == one] = other
    number, filled, sizes = np.zeros(len(heads), dtype=np.int64), 0, np.bincount(joined[group])
    for part in np.flatnonzero(sizes).tolist():
        number[part] = filled // MIN_BUSES
        filled += sizes[part]
    return np.where(head == NONE, NONE, number[joined[group]])


def _district(feeder: Feeder, lines: Ints) -> District:
    ends = np.append(feeder.lines.from_bus[lines], feeder.lines.to_bus[lines])
    buses, local = np.unique(ends, return_inverse=True)
    own_lines = replace(
        _rows(feeder.lines, lines), from_bus=local[: len(lines)], to_bus=local[len(lines) :]
    )
    sources = tuple(np.flatnonzero(np.isin(buses, feeder.sources)).tolist())
    return District(
        Feeder(_rows(feeder.buses, buses), own_lines, sources, feeder.geographic), buses, lines
    )


def _rows(table: Table, rows: Ints) -> Table:
    columns, listed = {one.name: getattr(table, one.name) for one in fields(table)}, rows.tolist()
    for name, column in columns.items():
        if isinstance(column, tuple):
            columns[name] = tuple(map(column.__getitem__, listed))
        elif column is not None:
            columns[name] = column[rows]
    return type(table)(**columns)
