"""What the page shows of an upload before anything is replaced."""

from math import isnan, nan

import numpy as np

from gridmend import Study
from gridmend.basics.arrays import Flags, Ints
from gridmend.formats.contents import Contents
from gridmend.formats.mapping import Mapping
from gridmend.formats.tables.sheet import Sheet, as_text
from gridmend.network.feeder import Feeder
from gridmend.network.gaps import gaps_of
from gridmend.network.positions import has_own_positions
from gridmend.output.wording import figure
from layouts.parts import Json
from layouts.shell.import_choices import CHOICES

FIRST_ROWS, MOST_COLUMNS, MOST_VALUES, LONGEST_TEXT = 4, 60, 12, 40
MOST_TABLES, MOST_GAPS, MOST_LINES, MOST_ENDS = 40, 200, 60_000, 4000


def preview_of(contents: Contents, mapping: Mapping, study: Study | None) -> Json:
    """`study` is the new feeder that the mapping gives, if it gives one."""
    return {
        "mapping": mapping.model_dump(mode="json"),
        "tables": [*map(_table, contents.tables[:MOST_TABLES])],
        "choices": CHOICES,
        "isDrawn": bool(contents.layers),
        "summary": _summary(study.feeder) if study else "",
        "map": _map(study.feeder) if study and has_own_positions(study.feeder) else None,
    }


def _table(sheet: Sheet) -> Json:
    first_rows = [cells for _, cells in sheet.own_rows[:FIRST_ROWS]]
    titled = zip(sheet.own_titles[:MOST_COLUMNS], sheet.values_by_column(), strict=False)
    columns = []
    for at, (title, values) in enumerate(titled):
        if not title:
            continue
        cells = [as_text(row[at])[:LONGEST_TEXT] if at < len(row) else "" for row in first_rows]
        is_few = len(values) <= MOST_VALUES and all(len(value) <= LONGEST_TEXT for value in values)
        columns.append(
            {"title": title, "cells": cells, "values": sorted(values) if is_few else None}
        )
    return {"name": sheet.short_name, "rows": len(sheet.own_rows), "columns": columns}


def _summary(feeder: Feeder) -> str:
    buses = feeder.buses
    parts = [f"{feeder.supply.connected.sum():,} of {len(buses):,} buses"]
    for values, unit in ((buses.kw, "kW"), (buses.customers, "customers")):
        if values is not None:
            connected, total = figure(feeder.connected_total(values)), figure(values.sum())
            share = "all" if connected == total else f"{connected} of"
            parts.append(f"{share} {total} {unit}")
    return f"Connected: {', '.join(parts)}."


def _map(feeder: Feeder) -> Json:
    buses = feeder.buses
    placed_sources = np.array([bus for bus in feeder.sources if not isnan(buses.x[bus])], np.int64)
    # Away from the equator, a degree of latitude is longer than one of longitude.
    stretch = float(1 / np.cos(np.radians(np.nanmean(buses.y)))) if feeder.geographic else 1
    return {
        "connected": _strokes(feeder, feeder.in_service),
        "unconnected": _strokes(feeder, ~feeder.in_service & ~feeder.lines.normally_open),
        "ends": _spots(feeder, _loose_ends(feeder)),
        "sources": _spots(feeder, placed_sources),
        "gaps": [{**vars(gap), "words": gap.words} for gap in gaps_of(feeder)][:MOST_GAPS],
        "stretch": stretch,
    }


def _loose_ends(feeder: Feeder) -> Ints:
    """Buses with at most one line. Those with no supply come first, as they are the ones to mend."""
    buses, lines = feeder.buses, feeder.lines
    degree = np.bincount(np.append(lines.from_bus, lines.to_bus), minlength=len(buses))
    ends = np.flatnonzero((degree <= 1) & ~np.isnan(buses.x))
    return ends[np.argsort(feeder.supply.connected[ends], kind="stable")][:MOST_ENDS]


def _strokes(feeder: Feeder, is_drawn: Flags) -> list[list[float | None]]:
    """The x and y of the lines' paths, with None after each, where Plotly lifts its pen."""
    points = []
    for line in np.flatnonzero(is_drawn)[:MOST_LINES]:
        points += feeder.path_of(line).tolist()
        points.append([nan, nan])
    return [
        [None if isnan(x) else x for x, _ in points],
        [None if isnan(y) else y for _, y in points],
    ]


def _spots(feeder: Feeder, chosen: Ints) -> Json:
    """Buses that can be clicked, each named after one of its lines if it has any."""
    buses, lines = feeder.buses, feeder.lines
    line_at = np.full(len(buses), -1)
    line_at[lines.from_bus] = line_at[lines.to_bus] = np.arange(len(lines))
    names = [
        f"End of {feeder.title_of(line_at[bus])}" if line_at[bus] >= 0 else buses.names[bus]
        for bus in chosen
    ]
    return {
        "points": np.column_stack([buses.x[chosen], buses.y[chosen]]).tolist(),
        "names": names,
        "buses": [buses.names[bus] for bus in chosen],
    }
