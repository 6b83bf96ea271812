"""GeoJSON as layers: one of lines and one of points from each document."""

from collections.abc import Callable
from typing import Any

import numpy as np

from gridmend.basics.arrays import Floats
from gridmend.basics.errors import InputError, counted, quoted, refuse, within
from gridmend.basics.limits import check_line_count
from gridmend.formats.gis.layer import Layer, Shape, shape_from
from gridmend.formats.report import Report
from gridmend.formats.tables.headers import recognise
from gridmend.formats.tables.sheet import NAMING, NumberedRows, Sheet, bounded
from gridmend.formats.tally import Tally

Json = dict[str, Any]
Feature = tuple[int, Json, Shape]
LINES, POINTS = ("LineString", "MultiLineString"), ("Point", "MultiPoint")
PLACES = {"x", "y", "longitude", "latitude"}


def is_geojson(document: object) -> bool:
    return isinstance(document, dict) and document.get("type") in ("FeatureCollection", "Feature")


def layers_of_geojson(documents: dict[str, Json], report: Report) -> list[Layer]:
    layers, tally = [], Tally()
    for name, document in documents.items():
        lines, points = _features(name, document, report, tally)
        parts = [part for _, _, shape in lines + points for part in shape]
        geographic = bool(document.get("geographic", True))
        if geographic and parts and (np.abs(np.concatenate(parts)) > (180, 90)).any():
            geographic = False
            report.warnings.append(
                f"{name}: the coordinates are not degrees, so the map has no scale."
            )
        for features, has_lines in ((lines, True), (points, False)):
            if features:
                title = f"{name} (points)" if lines and not has_lines else name
                shapes = {number: shape for number, _, shape in features}
                layers.append(
                    Layer(_sheet(title, features, report, tally), shapes, has_lines, geographic)
                )
    return layers


def _features(name: str, document: Json, report: Report, tally: Tally) -> tuple[list[Feature], ...]:
    lines, points, problems, others = list[Feature](), list[Feature](), [], 0
    to_degrees = _projection(name, document.get("crs"))
    features = document.get("features") if document["type"] != "Feature" else [document]
    if not isinstance(features, list):
        raise InputError(f"{name}: 'features' must be a list.")
    tally.rows.add(name, len(features))
    with within(name):
        check_line_count(sum(map(_is_line, features)), "The layer")
    for number, feature in enumerate(features, 1):
        try:
            geometry, properties = feature.get("geometry"), _properties(feature)
            kind = _kind_of(geometry, properties)
            if kind not in LINES + POINTS:
                others += 1
                continue
            shape = (
                [*map(to_degrees, shape_from(kind, geometry["coordinates"]))] if geometry else []
            )
        except (AttributeError, KeyError, TypeError, ValueError, IndexError, OverflowError):
            problems.append(f"{name}, feature {number}: It is not a valid line or point.")
            continue
        if kind in LINES and "line" not in properties:
            own_id = feature.get("id", properties.get("@id"))
            if own_id is not None:
                properties["line"] = bounded(str(own_id))
        (lines if kind in LINES else points).append((number, properties, shape))
    refuse(problems)
    if others:
        report.warnings.append(f"{name}: left out {counted(others, 'feature')} of other shapes.")
    return lines, points


def _kind_of(geometry: Json | None, properties: Json) -> str:
    """A feature with no geometry is a point if it names a bus, and otherwise a line."""
    if geometry:
        return geometry["type"]
    return "Point" if "bus" in properties else "LineString"


def _is_line(feature: object) -> bool:
    geometry = feature.get("geometry") if isinstance(feature, dict) else None
    return isinstance(geometry, dict) and geometry.get("type") in LINES


def _properties(feature: Json) -> Json:
    """The geometry says where a feature is, so properties that say so too are dropped."""
    properties: Json = {}
    given = (feature.get("properties") or {}).items()
    # Of two that name a feature, the more telling header does.
    for title, value in sorted(given, key=lambda item: -_rank(item[0])):
        column = header.column if (header := recognise(title)) else ""
        if column not in PLACES and value is not None:
            value = bounded(str(value)) if isinstance(value, str | list | dict) else value
            properties[column if column in NAMING and column not in properties else title] = value
    return properties


def _rank(title: str) -> int:
    return header.rank if (header := recognise(title)) and header.column in NAMING else 0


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

    def to_degrees(points: Floats) -> Floats:
        degrees = np.column_stack(transformer.transform(*points.T.tolist()))
        if not np.isfinite(degrees).all():
            raise ValueError
        return degrees

    return to_degrees


def _sheet(name: str, features: list[Feature], report: Report, tally: Tally) -> Sheet:
    titles = list(dict.fromkeys(key for _, properties, _ in features for key in properties))
    tally.cells.add(name, len(titles) * len(features))
    rows: NumberedRows = [
        (number, [own.get(key, "") for key in titles]) for number, own, _ in features
    ]
    return Sheet.of_features(name, titles, rows, report)
