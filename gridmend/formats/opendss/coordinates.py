"""Finds a model's bus coordinates, and whether they are longitude and latitude."""

import posixpath
import re
from collections.abc import Iterable
from contextlib import suppress

import numpy as np

from gridmend.basics.errors import InputError, listed
from gridmend.basics.quantities import COORDINATE
from gridmend.formats.bundle import File
from gridmend.formats.opendss.script import Library, Script
from gridmend.formats.opendss.syntax import parameters
from gridmend.formats.report import Report
from gridmend.network.assembly import BusFacts, LineFacts
from gridmend.network.geography import great_circle_km

Places = dict[str, tuple[float, float]]
LIKELY_NAME = re.compile("coord|xy|lat.?lon|lon.?lat|position", re.IGNORECASE)
LATITUDE_FIRST = re.compile("lat.?lon", re.IGNORECASE)
LARGEST_UNLIKELY_FILE = 300_000
FAR_DEGREES, FAR_SPANS = 1, 10


def place_buses(
    library: Library,
    script: Script,
    lines: list[LineFacts],
    buses: dict[str, BusFacts],
    report: Report,
) -> bool:
    """Set each bus's x and y where the files give them. True if they are geographic."""
    places: Places = {}
    declared = False
    # Of a file that is loaded many times, only the last time has any effect.
    loaded = [*dict.fromkeys(reversed(script.coordinates))][::-1]
    for file, latitude_first in loaded or _best_file(library, script.master, buses):
        found = _read(library, file, latitude_first)
        places = places | found if declared == latitude_first else found
        declared = latitude_first
        report.notes.append(f"Took coordinates from {file.name}.")
    set_by_command = (c.parameters for c in script.commands if c.name == "setbusxy")
    places |= _places([value for _, value in given] for given in set_by_command)

    places = {name: place for name, place in places.items() if name in buses}
    if script.lost_coordinates and not places:
        report.warnings.append(
            f"Files of coordinates that are not among those opened: {listed(script.lost_coordinates)}."
        )
    if unplaced := _at_false_origin(places):
        places = {name: place for name, place in places.items() if place != (0, 0)}
        report.warnings.append(
            f"Took (0, 0) as no position, since it is far from the other buses: {listed(unplaced)}."
        )
    for name, place in places.items():
        buses[name].x, buses[name].y = place
    are_degrees = bool(places) and all(abs(x) <= 180 and abs(y) <= 90 for x, y in places.values())
    return are_degrees and (declared or _lengths_agree(places, lines))


def _at_false_origin(places: Places) -> list[str]:
    """Exports write (0, 0) for an unknown position. On a plane, or near the rest, it is a place."""
    others = np.array([place for place in places.values() if place != (0, 0)])
    if not len(others) or (np.abs(others) > (180, 90)).any():
        return []
    span = np.ptp(others, axis=0).max()
    # One whole-numbered point is more likely the other end of a sketch.
    if not span and not (others % 1).any():
        return []
    is_far = np.hypot(*others.T).min() > max(FAR_DEGREES, FAR_SPANS * span)
    return [name for name, place in places.items() if is_far and place == (0, 0)]


def _best_file(library: Library, master: File, buses: Iterable[str]) -> list[tuple[File, bool]]:
    """The file near the master that places most buses. Many models load one only in a run script."""
    folder, names, ranked = posixpath.dirname(master.name), set(buses), []
    for file in library.files:
        is_beside = posixpath.dirname(file.name) == folder
        is_small_table = (
            file.suffix in (".csv", ".dat", ".txt") and file.size < LARGEST_UNLIKELY_FILE
        )
        is_likely = bool(LIKELY_NAME.search(file.stem))
        if (is_likely and file.name.startswith(folder)) or (is_beside and is_small_table):
            latitude_first = bool(LATITUDE_FIRST.search(file.stem))
            with suppress(InputError):
                placed = len(names & _read(library, file, latitude_first).keys())
                if placed >= max(2, len(names) / (10 if is_likely else 2)):
                    ranked.append(((is_beside, is_likely, placed, latitude_first), file))
    best = max(ranked, key=lambda entry: entry[0], default=None)
    return [(best[1], best[0][-1])] if best else []


def _read(library: Library, file: File, latitude_first: bool) -> Places:
    rows = library.text(file).splitlines()
    library.tally.cells.add(file.name, 3 * len(rows))
    places = _places([value for _, value in parameters(row)] for row in rows)
    return {name: (b, a) for name, (a, b) in places.items()} if latitude_first else places


def _places(rows: Iterable[list[str]]) -> Places:
    places = {}
    for cells in rows:
        if len(cells) >= 3:
            with suppress(InputError):
                places[cells[0].lower()] = (COORDINATE.check(cells[1]), COORDINATE.check(cells[2]))
    return places


def _lengths_agree(places: Places, lines: list[LineFacts]) -> bool:
    """Small plane coordinates also look like degrees, but then the lines' lengths would not fit."""
    known = [
        (*places[line.from_bus], *places[line.to_bus], line.length_km)
        for line in lines
        if line.length_km and line.from_bus in places and line.to_bus in places
    ]
    if not known:
        return False
    *ends, lengths = np.array(known).T
    return bool(0.5 < np.median(great_circle_km(*ends) / lengths) < 2)
