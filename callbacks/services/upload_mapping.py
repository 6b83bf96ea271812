"""The mapping of an upload's columns, from those that the browser remembers or from guesses."""

from collections.abc import Sequence
from contextlib import suppress
from typing import get_args

import numpy as np

from gridmend import InputError
from gridmend.formats.contents import Contents
from gridmend.formats.mapping import Mapping, Role
from layouts.parts import Json

DECIMALS = 5
"""To which two places must agree. In degrees, that is about a metre."""


def remembered_for(contents: Contents, remembered: list[Json]) -> Mapping | None:
    """The latest that covers every table. Its sources and joins hold only if they are about this network."""
    if not contents.tables:
        return None
    for stored in remembered:
        with suppress(InputError):  # The browser may hold one that no longer reads.
            mapping = Mapping.of(stored)
            if not all(mapping.table_for(sheet) for sheet in contents.tables):
                continue
            if _is_same_network(contents, mapping):
                return mapping
            return mapping.changed(sources=(), joins=())
    return None


def _is_same_network(contents: Contents, mapping: Mapping) -> bool:
    """Whether the files have one of its sources or, if it names none, an end of one of its joins."""
    ends = _ends_of_drawn_lines(contents)
    if not mapping.sources:
        return any(_rounded(end) in ends for join in mapping.joins for end in join)
    # A source is a place, as "x y", or else a name.
    for source in mapping.sources:
        with suppress(ValueError):
            if _rounded(source.split()) in ends:
                return True
        for sheet in contents.tables:
            if any(source in values for values in sheet.values_by_column()):
                return True
    return False


def _ends_of_drawn_lines(contents: Contents) -> set[tuple[float, ...]]:
    ends = [
        part[[0, -1]]
        for layer in contents.layers
        for shape in layer.shapes.values()
        for part in shape
    ]
    if not ends:
        return set()
    return {tuple(end) for end in np.concatenate(ends, dtype=float).round(DECIMALS).tolist()}


def _rounded(place: Sequence[float | str]) -> tuple[float, ...]:
    return tuple(np.array(place, dtype=float).round(DECIMALS).tolist())


def with_suggestions(contents: Contents, mapping: Mapping, wanted: str | None) -> Mapping:
    """It then covers each table, in their order. `wanted` is the kind of list that the user is loading."""
    guesses = contents.suggestions
    if wanted in get_args(Role):
        guesses = [guess.changed(role=wanted) for guess in guesses]
    pairs = zip(contents.tables, guesses, strict=True)
    tables = [
        (mapping.table_for(sheet) or guess).changed(name=guess.name, header=guess.header)
        for sheet, guess in pairs
    ]
    return mapping.changed(tables=tables)
