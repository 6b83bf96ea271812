"""What the page shows of an upload before anything is replaced."""

from contextlib import suppress
from typing import get_args

import numpy as np

from gridmend import InputError, Study
from gridmend.formats.contents import Contents
from gridmend.formats.mapping import Mapping, Role
from gridmend.formats.tables.sheet import Sheet, as_text
from gridmend.network.feeder import Feeder
from gridmend.network.gaps import gaps_of
from gridmend.network.positions import has_own_positions
from gridmend.output.wording import figure
from layouts.parts import Json
from layouts.shell.import_choices import CHOICES

FIRST_ROWS, MOST_COLUMNS, MOST_VALUES, LONGEST_TEXT = 4, 60, 12, 40
MOST_TABLES, MOST_GAPS, MOST_LINES, MOST_ENDS = 40, 200, 60_000, 4000


def remembered_for(contents: Contents, remembered: list[Json]) -> Mapping | None:
    """The latest that covers every table. Its sources and joins hold only if they are about this network."""
    for stored in remembered if contents.tables else ():
        with suppress(InputError):
            if all(map((mapping := Mapping.of(stored)).table_for, contents.tables)):
                return (
                    mapping
                    if _is_same_network(contents, mapping)
                    else mapping.changed(sources=(), joins=())
                )
    return None


def _is_same_network(contents: Contents, mapping: Mapping) -> bool:
    corners = [
        part[[0, -1]]
        for layer in contents.layers
        for shape in layer.shapes.values()
        for part in shape
    ]
    ends = {*map(tuple, np.concatenate([np.empty((0, 2)), *corners]).round(5).tolist())}
    for source in mapping.sources:
        with suppress(ValueError):
            if tuple(np.array(source.split(), dtype=float).round(5).tolist()) in ends:
                return True
        if any(
            source in values for sheet in contents.tables for values in sheet.values_by_column()
        ):
            return True
    return not mapping.sources and any(
        tuple(np.round(end, 5).tolist()) in ends for pair in mapping.joins for end in pair
    )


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
    columns = []
    for at, (title, values) in enumerate(
        zip(sheet.own_titles[:MOST_COLUMNS], sheet.values_by_column(), strict=False)
    ):
        first = (cells[at] if at < len(cells) else "" for _, cells in sheet.own_rows[:FIRST_ROWS])
        is_few = len(values) <= MOST_VALUES and all(len(value) <= LONGEST_TEXT for value in values)
        cells = [as_text(cell)[:LONGEST_TEXT] for cell in first]
        columns.append(
            {"title": title, "cells": cells, "values": sorted(values) if is_few else None}
        )
    return {
        "name": sheet.short_name,
        "rows": len(sheet.own_rows),
        "columns": [one for one in columns if one["title"]],
    }


def _summary(feeder: Feeder) -> str:
    buses = feeder.buses
    parts = [f"{feeder.supply.connected.sum():,} of {len(buses):,} buses"]
    for values, unit in ((buses.kw, "kW"), (buses.customers, "customers")):
        if values is not None:
            connected, total = figure(feeder.connected_total(values)), figure(values.sum())
            parts.append(f"{'all' if connected == total else f'{connected} of'} {total} {unit}")
    return f"Connected: {', '.join(parts)}."


def _map(feeder: Feeder) -> Json:
    buses, lines = feeder.buses, feeder.lines
    points = np.column_stack([buses.x, buses.y])
    degree = np.bincount(np.append(lines.from_bus, lines.to_bus), minlength=len(buses))
    line_at = np.full(len(buses), -1)
    line_at[lines.from_bus] = line_at[lines.to_bus] = np.arange(len(lines))
    ends = np.flatnonzero((degree <= 1) & ~np.isnan(buses.x))
    ends = ends[np.argsort(feeder.supply.connected[ends], kind="stable")][:MOST_ENDS]

    def drawn(chosen: np.ndarray) -> list[list[float | None]]:
        """The x and y of the lines' paths, with a break after each."""
        paths = [
            row
            for line in np.flatnonzero(chosen)[:MOST_LINES]
            for row in (*feeder.path_of(line).tolist(), [np.nan] * 2)
        ]
        return [[None if at != at else at for at in axis] for axis in zip(*paths, strict=True)] or [
            [],
            [],
        ]

    def spots(chosen: np.ndarray) -> Json:
        names = [
            f"End of {feeder.title_of(line_at[bus])}" if line_at[bus] >= 0 else buses.names[bus]
            for bus in chosen
        ]
        return {
            "points": points[chosen].tolist(),
            "names": names,
            "buses": [buses.names[bus] for bus in chosen],
        }

    sources = np.array(
        [bus for bus in feeder.sources if buses.x[bus] == buses.x[bus]], dtype=np.int64
    )
    return {
        "connected": drawn(feeder.in_service),
        "unconnected": drawn(~feeder.in_service & ~lines.normally_open),
        "ends": spots(ends),
        "sources": spots(sources),
        "gaps": [{**vars(gap), "words": gap.words} for gap in gaps_of(feeder)][:MOST_GAPS],
        "stretch": float(1 / np.cos(np.radians(np.nanmean(buses.y)))) if feeder.geographic else 1,
    }
