"""Reads a GIS layer of roads onto a study."""

import re

import numpy as np

from gridmend.basics.arrays import Floats
from gridmend.basics.errors import InputError, counted, listed
from gridmend.formats.gis import road_columns
from gridmend.formats.gis.layer import Layer
from gridmend.formats.tables.headers import squeezed
from gridmend.network.feeder import Feeder
from gridmend.network.positions import has_own_positions
from gridmend.network.road_layer import RoadLayer
from gridmend.study.study import Study

DECIMALS = 7
"""Points that agree to so many are one. In degrees, that is about a centimetre."""
ROAD_NAMES = re.compile("road|street|highway|centerline|centreline")


def roads_among(layers: list[Layer]) -> list[Layer]:
    """Return the layers that can only be roads.

    A name says so only where the files hold no other lines, since a feeder may come with a backdrop.
    """
    drawn = [layer for layer in layers if layer.has_lines]
    if by_columns := [layer for layer in drawn if road_columns.has_road_columns(layer.sheet)]:
        return by_columns
    return drawn if all(map(_is_named_as_roads, drawn)) else []


def read_roads(layers: list[Layer], study: Study) -> Study:
    """Return the study with crews who drive along the roads in one of these layers."""
    layer = _only_roads(layers)
    sheet, shapes = layer.sheet, [layer.shapes[number] for number, _ in layer.sheet.own_rows]
    is_drawn = np.array([any(len(part) > 1 for part in shape) for shape in shapes])
    kept = np.flatnonzero(road_columns.drivable_in(sheet) & is_drawn)
    if not len(kept):
        raise InputError(f"{sheet.name}: there is no road that a truck can drive.")
    parts = [(road, part) for road, row in enumerate(kept) for part in shapes[row] if len(part) > 1]
    ids, names = road_columns.ids_and_names_in(sheet)
    roads = RoadLayer(
        sheet.short_name,
        tuple(ids[row] for row in kept),
        tuple(names[row] for row in kept),
        road_columns.speeds_in(sheet)[kept],
        road_columns.directions_in(sheet)[kept],
        np.array([road for road, _ in parts]),
        np.array([len(part) for _, part in parts]),
        np.concatenate([part for _, part in parts]).round(DECIMALS),
    )
    _check_coordinates(layer, roads.points, study.feeder)
    without_speed = int(np.isnan(roads.speed_kmh).sum())
    sheet.report.notes.append(
        f"Read {counted(len(kept), 'road')} from {sheet.name}: "
        f"{np.count_nonzero(roads.direction):,} one-way, and {without_speed:,} with no speed"
        + (", which take the study's driving speed." if without_speed else ".")
    )
    if study.ground.is_assumed:
        sheet.report.warnings.append(
            f"{sheet.name}: these roads count only once the map has a scale and driving is on."
        )
    return study.with_travel(roads)


def _is_named_as_roads(layer: Layer) -> bool:
    return "to" not in layer.sheet and bool(ROAD_NAMES.search(squeezed(layer.sheet.short_name)))


def _only_roads(layers: list[Layer]) -> Layer:
    drawn = [layer for layer in layers if layer.has_lines]
    if not drawn:
        raise InputError("Roads must be a GIS layer of lines, such as GeoJSON or a GeoPackage.")
    found = (
        [layer for layer in drawn if layer.sheet.role == "roads"]
        or roads_among(drawn)
        or [*filter(_is_named_as_roads, drawn)]
        or drawn
    )
    if len(found) > 1:
        names = listed([layer.sheet.name for layer in found], 4)
        raise InputError(f"Several layers could be the roads: {names}. Keep one.")
    return found[0]


def _check_coordinates(layer: Layer, points: Floats, feeder: Feeder) -> None:
    name = layer.sheet.name
    if not has_own_positions(feeder):
        raise InputError(
            f"{name}: roads need a feeder with coordinates. Add them with a bus table, "
            "or give a table of travel times."
        )
    buses = np.column_stack([feeder.buses.x, feeder.buses.y])
    low, high = np.nanmin(buses, axis=0), np.nanmax(buses, axis=0)
    margin = max((high - low).max(), np.ptp(points, axis=0).max())
    is_apart = (points.min(axis=0) > high + margin) | (points.max(axis=0) < low - margin)
    if is_apart.any() or (feeder.geographic and not layer.geographic):
        x, y = points.mean(axis=0)
        raise InputError(
            f"{name}: the roads lie round ({x:.6g}, {y:.6g}), and the feeder round "
            f"({low[0]:.6g}, {low[1]:.6g}). Give both a coordinate system, or the same x and y."
        )
