"""The feeder with its plan, for a GIS."""

import json
import tempfile
from datetime import datetime
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from gridmend.analyses.estimates import Estimates
from gridmend.basics.errors import InputError
from gridmend.network.areas import areas_of
from gridmend.output.tables import (
    Table,
    bus_estimate_table,
    bus_table,
    cells,
    given_out_table,
    line_table,
    repair_table,
    with_clock_times,
)
from gridmend.planning.results.plan import Plan


class Features(NamedTuple):
    kind: str
    shapes: list[Any]
    """Coordinates as GeoJSON has them, or None where there are none."""
    records: list[dict[str, Any]]


def plan_layers(plan: Plan) -> dict[str, Features]:
    feeder, repairs = plan.feeder, _repairs_by_line(plan)
    energized = cells(plan.bus_hours[feeder.lines.to_bus])
    lines = line_table(plan.study).records
    for line, record in enumerate(lines):
        record["energized"] = energized[line] if feeder.in_service[line] else None
        record |= repairs.get(record["line"], {})
    paths = map(plan.study.feeder.path_of, range(len(lines)))
    buses = with_clock_times(bus_table(plan), plan.study)
    is_source = np.isin(np.arange(len(feeder.buses)), feeder.sources).tolist()
    return {
        "lines": Features(
            "LineString", [None if np.isnan(own).any() else own.tolist() for own in paths], lines
        ),
        "buses": bus_layer(plan, Table(buses.columns | {"source": is_source})),
    }


def estimate_layers(found: Estimates) -> dict[str, Features]:
    """The storm and each area as the outline of its buses, and each bus as a point."""
    import shapely

    plan, feeder = found.plan, found.plan.study.feeder
    points, outlines = np.column_stack([feeder.buses.x, feeder.buses.y]), []
    for buses in (feeder.supply_order, *(area.buses for area in areas_of(feeder))):
        hull = shapely.multipoints(points[buses][~np.isnan(feeder.buses.x[buses])]).convex_hull
        outlines.append([shapely.get_coordinates(hull).tolist()] if hull.area else None)
    groups = with_clock_times(given_out_table(found, with_buses=False), plan.study)
    by_bus = with_clock_times(bus_estimate_table(found), plan.study)
    return {
        "areas": Features("Polygon", outlines, groups.records),
        "buses": bus_layer(plan, by_bus),
    }


def bus_layer(plan: Plan, table: Table) -> Features:
    """`table` has a row for each bus."""
    points = zip(plan.feeder.buses.x.tolist(), plan.feeder.buses.y.tolist(), strict=True)
    return Features("Point", [[x, y] if x == x else None for x, y in points], table.records)


def _repairs_by_line(plan: Plan) -> dict[str, dict[str, Any]]:
    """A line with several jobs has its first one's crew and start, and the hours and finish of all."""
    found: dict[str, dict[str, Any]] = {}
    for job in with_clock_times(repair_table(plan), plan.study).records:
        first = found.setdefault(job["line"], job)
        first["repair_hours"] = float(plan.study.repair_hours[plan.feeder.lines.index[job["line"]]])
        first.pop("job", None)
        # Clock times cannot be compared in the hour that the clocks repeat, but hours can.
        if job["finish"] > first["finish"]:
            first |= {name: job[name] for name in ("finish", "finish_time") if name in job}
    return found


def as_geojson(layers: dict[str, Features], geographic: bool) -> bytes:
    features = [
        {
            "type": "Feature",
            "geometry": shape and {"type": kind, "coordinates": shape},
            "properties": record,
        }
        for kind, shapes, records in layers.values()
        for shape, record in zip(shapes, records, strict=True)
    ]
    collection = {"type": "FeatureCollection", "geographic": geographic, "features": features}
    return json.dumps(collection, default=datetime.isoformat).encode()


def as_geopackage(layers: dict[str, Features], geographic: bool) -> bytes:
    if not find_spec("pyogrio"):
        raise InputError(
            'A GeoPackage needs the GIS extra. Install it with: pip install "gridmend[gis]"'
        )
    import shapely
    from pyogrio.raw import write

    plane = 'LOCAL_CS["Feeder",UNIT["unknown",1]]'
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "plan.gpkg"
        for name, (kind, shapes, records) in layers.items():
            titles = [*dict.fromkeys(title for record in records for title in record)]
            columns = [[record.get(title) for record in records] for title in titles]
            write(
                str(path),
                shapely.to_wkb(
                    [
                        shape and shapely.geometry.shape({"type": kind, "coordinates": shape})
                        for shape in shapes
                    ]
                ),
                [*map(_field, columns)],
                titles,
                field_mask=[np.array([cell is None for cell in column]) for column in columns],
                layer=name,
                driver="GPKG",
                geometry_type=kind,
                crs="EPSG:4326" if geographic else plane,
            )
        return path.read_bytes()


def _field(column: list[Any]) -> np.ndarray:
    kinds = {type(cell) for cell in column if cell is not None}
    if kinds <= {bool} or kinds <= {int, float}:
        kind = next(iter(kinds)) if len(kinds) == 1 else float
        return np.array([cell or 0 for cell in column], dtype=kind)
    words = (cell.isoformat() if isinstance(cell, datetime) else str(cell or "") for cell in column)
    return np.array([*words], dtype=object)
