"""What a road layer's attributes say of speeds, one-way streets and names."""

import re
from collections.abc import Sequence

import numpy as np

from gridmend.basics.arrays import Flags, Floats, Ints
from gridmend.basics.errors import counted, listed, quoted
from gridmend.formats.tables.headers import KILOMETRES, squeezed
from gridmend.formats.tables.sheet import Sheet, as_text
from gridmend.network.road_layer import BACKWARD, BOTH_WAYS, FORWARD, ROAD_SPEED

SPEED_UNIT = "(kmh|kph|kmph|kmhr|mph)"
SPEED_TITLE = (
    f"(?:max|avg|average|posted|road)?(?:speed|spd)(?:limit|lim)?{SPEED_UNIT}?|{SPEED_UNIT}"
)
SPEED_CELL = re.compile(r"(\d+(?:[.,]\d+)?)\s*(mph|km/?h|kph)?(?:\s*[;|].*)?")
ONE_WAY_TITLE = "(?:is)?oneway(?:dir|code)?|dirtravel|traveldir|trafdir"
KIND_TITLE = "highway|fclass"
NAME_TITLES = ("(?:street|road|st|rd|full)name|street|road", "name", "line", "ref")
"""GeoJSON's reader has already called a feature's name 'line'."""
ID_TITLES = ("(?:osm|road|link|segment)id", "id", "objectid|fid", "line")
DIRECTIONS = {
    **dict.fromkeys(("yes", "y", "true", "1", "ft", "f", "forward"), FORWARD),
    **dict.fromkeys(("-1", "tf", "t", "reverse", "backward"), BACKWARD),
    **dict.fromkeys(("", "no", "n", "false", "0", "b", "both", "tw", "none"), BOTH_WAYS),
}
NOT_FOR_TRUCKS = {"footway", "path", "steps", "cycleway", "bridleway", "corridor", "proposed"}


def has_road_columns(sheet: Sheet) -> bool:
    return any(_column(sheet, title)[0] for title in (SPEED_TITLE, ONE_WAY_TITLE, "highway"))


def speeds_in(sheet: Sheet) -> Floats:
    """Return each road's speed in km/h, or NaN where it has none."""
    title, cells = _column(sheet, SPEED_TITLE)
    speeds = {cell: _speed(cell, "mph" in squeezed(title)) for cell in dict.fromkeys(cells)}
    unread = [cell for cell, speed in speeds.items() if cell and np.isnan(speed)]
    _warn_of(sheet, title, unread, "no speed")
    # OpenStreetMap's rule is km/h, and other sources go by the custom of their country.
    says_unit = re.search(f"maxspeed|{SPEED_UNIT}", squeezed(title))
    if not says_unit and any(cell.replace(".", "").isdigit() for cell in speeds):
        sheet.report.warnings.append(
            f"{sheet.name}: read {quoted(title)} as km/h. If it is in mph, call it 'speed_mph'."
        )
    return np.array([speeds[cell] for cell in cells])


def directions_in(sheet: Sheet) -> Ints:
    """Return which way each road may be driven."""
    title, cells = _column(sheet, ONE_WAY_TITLE)
    cells = [cell.casefold() for cell in cells]
    if not {"ft", "tf", "b"} & set(cells) and "f" in cells and "t" in cells:
        sheet.report.warnings.append(
            f"{sheet.name}: read F and T under {quoted(title)} as one way, with and against the drawing."
        )
    _warn_of(sheet, title, sorted(set(cells) - set(DIRECTIONS)), "two-way")
    # OpenStreetMap leaves the tag off where it goes without saying.
    kinds = zip(_column(sheet, KIND_TITLE)[1], _column(sheet, "junction")[1], strict=True)
    usual = ["yes" if kind == "motorway" or form == "roundabout" else "" for kind, form in kinds]
    return np.array(
        [DIRECTIONS.get(own or other, 0) for own, other in zip(cells, usual, strict=True)]
    )


def drivable_in(sheet: Sheet) -> Flags:
    """Return per road whether a truck may use it. Beside FT and TF, Esri's N means neither way."""
    ways = np.array([cell.casefold() for cell in _column(sheet, ONE_WAY_TITLE)[1]])
    is_barred = (ways == "n") & np.isin(ways, ("ft", "tf")).any()
    is_barred |= np.array([kind in NOT_FOR_TRUCKS for kind in _column(sheet, KIND_TITLE)[1]])
    if is_barred.any():
        paths = counted(int(is_barred.sum()), "path or barred road", "paths or barred roads")
        sheet.report.notes.append(f"{sheet.name}: left out {paths}.")
    return ~is_barred


def ids_and_names_in(sheet: Sheet) -> tuple[list[str], list[str]]:
    """Return a unique id for each road, which is else its feature's number, and its street's name."""
    columns = (_column(sheet, title)[1] for title in ID_TITLES)
    numbers = [str(number) for number, _ in sheet.own_rows]
    ids = next((cells for cells in columns if len(set(cells) - {""}) == len(cells)), numbers)
    columns = (_column(sheet, title)[1] for title in NAME_TITLES)
    return ids, next(filter(any, columns), [""] * len(ids))


def _column(sheet: Sheet, pattern: str) -> tuple[str, list[str]]:
    """Return the first title that fits and its cells as text, or else no title and empty cells."""
    for position, title in enumerate(sheet.own_titles):
        if re.fullmatch(pattern, squeezed(title)):
            return title, [*map(as_text, sheet.own_cells(position))]
    return "", [""] * len(sheet.own_rows)


def _speed(cell: str, is_in_mph: bool) -> float:
    if not (found := SPEED_CELL.fullmatch(cell.casefold())):
        return np.nan
    is_in_mph = found[2] == "mph" if found[2] else is_in_mph
    speed = float(found[1].replace(",", ".")) * (KILOMETRES["mile"] if is_in_mph else 1)
    return speed if ROAD_SPEED.lowest <= speed <= ROAD_SPEED.highest else np.nan


def _warn_of(sheet: Sheet, title: str, cells: Sequence[str], meaning: str) -> None:
    if cells:
        values = listed([*map(quoted, cells)], 5)
        sheet.report.warnings.append(
            f"{sheet.name}: read {values} under {quoted(title)} as {meaning}."
        )
