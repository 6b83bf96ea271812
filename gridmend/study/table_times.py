"""Finds a study's sites in its table of travel times, and says what the table lacks."""

from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np

from gridmend.basics.arrays import Floats, Ints
from gridmend.basics.errors import counted, listed, quoted
from gridmend.network.feeder import NONE, Feeder
from gridmend.network.travel_table import TravelTable
from gridmend.study.study import Study


class TableSites:
    """These lines and then these depots, as places of the table."""

    def __init__(
        self, study: Study, table: TravelTable, lines: Ints, depots: Sequence[str]
    ) -> None:
        self._study, self._table, self._lines = study, table, lines
        self._depots = [_depot_name(study, table, depot) for depot in depots]
        own, upstream = (rows[lines] for rows in _rows_of_lines(study.feeder, table))
        self._is_upstream = (own == NONE) & (upstream != NONE)
        of_depots = np.array([table.index.get(name, NONE) for name in self._depots], dtype=np.int64)
        self._rows = np.append(np.where(own == NONE, upstream, own), of_depots)

    def given_hours(self) -> Floats:
        """Return the hours among the sites, shape (sites, sites), with NaN where the table has none."""
        hours, is_missing = self._table.hours[np.ix_(self._rows, self._rows)], self._rows == NONE
        hours[is_missing] = hours[:, is_missing] = np.nan
        np.fill_diagonal(hours, 0)
        return hours

    def warnings(self, fallback: str) -> Iterator[str]:
        """Yield a sentence for each kind of gap. `fallback` says how a missing drive is timed."""
        study, table, count = self._study, self._table, len(self._lines)
        names = [*map(study.feeder.lines.names.__getitem__, self._lines), *self._depots]
        is_missing = self._rows == NONE
        for kind, part in (("line", slice(count)), ("depot", slice(count, None))):
            if lacking := [quoted(names[part][at]) for at in np.flatnonzero(is_missing[part])]:
                yield (
                    f"{table.name} lacks {counted(len(lacking), kind)}: {listed(lacking, 4)}. "
                    f"Drives there and back are taken {fallback}."
                )
        if is_missing.any() and (strangers := _strangers(study, table)):
            yield f"{table.name} has places that are no line, bus or depot: {listed(strangers, 4)}."
        if upstream := [quoted(names[at]) for at in np.flatnonzero(self._is_upstream)]:
            yield (
                f"{table.name} has only the upstream bus of {counted(len(upstream), 'line')}, "
                f"whose times are used: {listed(upstream, 4)}."
            )
        # No crew drives back to a depot, so only the drives to lines matter.
        there = np.flatnonzero(~is_missing)
        is_gap = np.isnan(table.hours[np.ix_(self._rows[there], self._rows[there[there < count]])])
        if gaps := int(is_gap.sum()):
            first = there[np.argwhere(is_gap)[:3]]
            pairs = [f"{quoted(names[one])} to {quoted(names[other])}" for one, other in first]
            yield (
                f"{table.name} has no time for {counted(gaps, 'drive')}, such as {listed(pairs)}. "
                f"Those are taken {fallback}."
            )


@lru_cache(maxsize=2)
def mean_hours(table: TravelTable) -> float:
    """Return the mean of the table's drives between two different places."""
    drives = int((~np.isnan(table.hours)).sum()) - len(table.places)
    return float(np.nansum(table.hours) / max(drives, 1))


@lru_cache(maxsize=2)
def _rows_of_lines(feeder: Feeder, table: TravelTable) -> tuple[Ints, Ints]:
    """Return per line the table's row for it or its downstream bus, and that for its upstream bus."""
    lines, row_of = feeder.lines, table.index
    named = np.array([row_of.get(name, NONE) for name in lines.names])
    of_bus = np.array(
        [NONE if name in lines.index else row_of.get(name, NONE) for name in feeder.buses.names]
    )
    # A source is listed as a depot, and would put a line that the table forgot at the crews' door.
    upstream = np.where(feeder.has_breaker, NONE, of_bus[lines.from_bus])
    return np.where(named == NONE, of_bus[lines.to_bus], named), upstream


def _depot_name(study: Study, table: TravelTable, name: str) -> str:
    """Return what the table would call this depot of the roster."""
    usual, feeder = study.options.crews.driving.depot, study.feeder
    if name or isinstance(usual, str):
        return name or str(usual)
    source = feeder.buses.names[feeder.sources[0]]
    if usual is None and source in table.index:
        return source
    called_so = (place for place in table.places if place.casefold() == "depot")
    return next(called_so, source if usual is None else "depot")


def _strangers(study: Study, table: TravelTable) -> list[str]:
    """Return the places that the study does not know, which may be misspelt."""
    depots = {_depot_name(study, table, crew.depot) for crew in study.roster.crews}
    known = (study.feeder.lines.index, study.feeder.buses.index, study.options.crews.depots, depots)
    return [quoted(place) for place in table.places if not any(place in one for one in known)]
