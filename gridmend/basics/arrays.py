"""The arrays that the engine passes around."""

from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]

Table = TypeVar("Table", bound=NamedTuple)
"""Columns of equal length, as a named tuple, which compiled code can take as it is."""


def sums_by(group: Ints, values: Floats, count: int) -> Floats:
    """The sum of the values in each of `count` groups. Those in group -1 are left out."""
    return np.bincount(group + 1, values, count + 1)[1:].astype(np.float64, copy=False)


def linked_lists(group: Ints, members: Ints, count: int) -> tuple[Ints, Ints]:
    """The first member of each of `count` groups, and for each member the next of its group, or -1."""
    members = members[np.argsort(group[members], kind="stable")]
    first, following = np.full(count, -1), np.full(len(group), -1)
    first[group[members[::-1]]] = members[::-1]
    following[members[:-1]] = np.where(np.diff(group[members]) == 0, members[1:], -1)
    return first, following


def rows_of(table: Table, rows: Ints) -> Table:
    return table._make(column[rows] for column in table)


def copy_of(table: Table) -> Table:
    return table._make(column.copy() for column in table)
