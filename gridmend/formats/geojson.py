"""GeoJSON lines and points, read as a line table and a bus table."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import count, product
from typing import Any

import numpy as np

from gridmend.arrays import Floats
from gridmend.errors import InputError, counted, listed, quoted, refuse, within
from gridmend.formats.report import Report
from gridmend.formats.tables.feeder_tables import read_line_table
from gridmend.formats.tables.headers import recognise
from gridmend.formats.tables.sheet import NAMING, Sheet, bounded
from gridmend.formats.tally import Tally
from gridmend.limits import check_line_count
from gridmend.network.geography import great_circle_km
from gridmend.study import Study

Json = dict[str, Any]
SNAP_DEGREES, SNAP_PLANE = 5e-6, 1e-6
"""Line ends this close are one bus. In degrees it is about half a metre."""
PLACES = {"x", "y", "longitude", "latitude"}


@dataclass
class _Feature:
    number: int
    properties: Json
    """As they were spelled, but for those in NAMING."""
    points: Floats | None


def is_geojson(document: object) -> bool:
    return isinstance(document, dict) and document.get("type") in ("FeatureCollection", "Feature")


def read_geojson(name: str, documents: list[Json], sources: Sequence[str], report: Report) -> Study:
    """Several documents, such as a layer of lines and one of points, make one feeder."""
    lines, buses = _features(name, documents, report)
    if not lines:
        raise InputError(f"{name}: there is no LineString feature.")
    points = [feature.points for feature in lines + buses if feature.points is not None]
    geographic = all(d.get("geographic", True) for d in documents)
    if geographic and any((np.abs(found) > (180, 90)).any() for found in points):
        geographic = False
        report.warnings.append(f"{name}: the coordinates are not degrees, so the map has no scale.")

    joined = _name_buses(lines, buses, geographic)
    if joined:
        report.notes.append(f"Joined {counted(joined, 'line end')} to buses by their position.")
    line_sheet, bus_sheet = _sheet(name, lines, report), _sheet(name, buses, report)
    study = read_line_table(line_sheet, bus_sheet if buses else None, sources)
    if joined and not sources and "source" not in bus_sheet and len(study.feeder.sources) > 1:
        starts = [study.feeder.buses.names[bus] for bus in study.feeder.sources]
        raise InputError(
            f"{name}: the lines do not show which bus is the source ({listed(starts)}). "
            "Add a point whose property 'source' is true, or use --source."
        )
    return study


def _features(name: str, documents: list[Json], report: Report) -> tuple[list[_Feature], ...]:
    lines: list[_Feature] = []
    buses: list[_Feature] = []
    problems, others, numbers = [], 0, count(1)
    rows = Tally().rows
    for document in documents:
        to_degrees = _projection(name, document.get("crs"))
        features = document.get("features") if document["type"] != "Feature" else [document]
        if not isinstance(features, list):
            raise InputError(f"{name}: 'features' must be a list.")
        rows.add(name, len(features))
        with within(name):
            check_line_count(len(lines) + sum(map(_is_line, features)))
        for feature, number in zip(features, numbers, strict=False):
            try:
                geometry, properties = feature.get("geometry"), _properties(feature)
                kind = geometry["type"] if geometry else "Point" * ("bus" in properties)
                if kind not in ("", "Point", "LineString", "MultiLineString"):
                    others += 1
                    continue
                points = to_degrees(_points(kind, geometry["coordinates"])) if geometry else None
            except (AttributeError, KeyError, TypeError, ValueError, IndexError, OverflowError):
                problems.append(f"{name}, feature {number}: It is not a valid line or point.")
                continue
            (buses if kind == "Point" else lines).append(_Feature(number, properties, points))
    refuse(problems)
    if others:
        report.warnings.append(f"{name}: left out {counted(others, 'feature')} of other shapes.")
    return lines, buses


def _is_line(feature: object) -> bool:
    geometry = feature.get("geometry") if isinstance(feature, dict) else None
    return isinstance(geometry, dict) and geometry.get("type") in ("LineString", "MultiLineString")


def _properties(feature: Json) -> Json:
    """The geometry says where a feature is, so properties that say so too are dropped."""
    properties: Json = {}
    for title, value in (feature.get("properties") or {}).items():
        column = header.column if (header := recognise(title)) else ""
        if column not in PLACES:
            value = bounded(str(value)) if isinstance(value, str | list | dict) else value
            properties[column if column in NAMING and column not in properties else title] = value
    return properties


def _points(kind: str, coordinates: Any) -> Floats:
    if kind == "MultiLineString":
        coordinates = [point for part in coordinates for point in part]
    points = np.array([p[:2] for p in ([coordinates] if kind == "Point" else coordinates)], float)
    if points.shape[1] != 2 or not np.isfinite(points).all() or len(points) < 1 + (kind != "Point"):
        raise ValueError
    return points


def _projection(name: str, crs: Any) -> Callable[[Floats], Floats]:
    """GIS programs still name a projected system in `crs`, though the standard has dropped it."""
    if not crs:
        return lambda points: points
    from pyproj import CRS, Transformer
    from pyproj.exceptions import ProjError

    try:
        # Only a code is passed on, since a PROJ string can name files.
        authority, *_, code = crs["properties"]["name"].removeprefix("urn:ogc:def:crs:").split(":")
        if not (authority.isalpha() and code.isalnum()):
            raise ValueError
        system = CRS.from_authority(authority, code)
        transformer = Transformer.from_crs(system, "OGC:CRS84", always_xy=True)
    except (ProjError, AttributeError, KeyError, TypeError, ValueError):
        raise InputError(f"{name}: the coordinate system {quoted(crs)} is not known.") from None
    return lambda points: np.column_stack(transformer.transform(*points.T.tolist()))


def _name_buses(lines: list[_Feature], buses: list[_Feature], geographic: bool) -> int:
    """Give each line two named buses, and each bus its place. Counts the ends joined by place."""
    snap, axes = (SNAP_DEGREES, ("longitude", "latitude")) if geographic else (SNAP_PLANE, "xy")
    at_cell: dict[tuple[int, ...], str] = {}
    named: dict[str, _Feature] = {}
    taken = {str(f.properties.get(key)) for f in lines + buses for key in ("from", "to", "bus")}
    fresh = (name for number in count(1) if (name := f"n{number}") not in taken)

    def place(bus: _Feature, name: str, point: Floats) -> None:
        at_cell.setdefault(tuple(np.rint(point / snap).astype(int).tolist()), name)
        if axes[0] not in bus.properties:
            bus.properties |= dict(zip(axes, point.tolist(), strict=True))

    def bus_near(point: Floats) -> str | None:
        x, y = np.rint(point / snap).astype(int).tolist()
        cells = ((x + across, y + down) for across, down in product((0, -1, 1), repeat=2))
        return next((at_cell[cell] for cell in cells if cell in at_cell), None)

    for bus in buses:
        if bus.properties.get("bus") is None:
            bus.properties["bus"] = bus.properties.pop("line", None) or next(fresh)
        named[name := str(bus.properties["bus"]).strip()] = bus
        if bus.points is not None:
            place(bus, name, bus.points[0])
    joined = 0
    ends = [(line, *end) for line in lines for end in (("from", 0), ("to", -1))]
    for line, key, index in sorted(ends, key=lambda end: end[0].properties.get(end[1]) is None):
        if line.points is None:
            continue
        if line.properties.get(key) is None:
            line.properties[key] = bus_near(line.points[index]) or next(fresh)
            joined += 1
        if (name := str(line.properties[key]).strip()) not in named:
            buses.append(named.setdefault(name, _Feature(-1 - len(buses), {"bus": name}, None)))
        place(named[name], name, line.points[index])
    if geographic and not any(_is_length(key) for line in lines for key in line.properties):
        for line in lines:
            if line.points is not None:
                spans = great_circle_km(*line.points[:-1].T, *line.points[1:].T)
                line.properties["length_km"] = float(spans.sum())
    return joined


def _is_length(title: str) -> bool:
    return (header := recognise(title)) is not None and header.column == "length_km"


def _sheet(name: str, features: list[_Feature], report: Report) -> Sheet:
    titles = list(dict.fromkeys(key for feature in features for key in feature.properties))
    Tally().cells.add(name, len(titles) * len(features))
    rows = [
        (f.number, ["" if (cell := f.properties.get(key)) is None else cell for key in titles])
        for f in features
    ]
    return Sheet(name, [(0, titles), *rows], report, unit="feature")
