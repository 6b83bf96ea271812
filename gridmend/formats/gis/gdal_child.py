"""The child process: datasets in its own folder in, their layers out as JSON.

GDAL can follow links to other files and hosts. So every driver but three is taken away before any file
is opened, and the process can write nothing.
"""

import json
import os
import sys
from collections.abc import Iterator
from typing import Any

import numpy as np

from gridmend.basics.errors import InputError, quoted
from gridmend.basics.limits import MOST_COLUMNS, MOST_TABLES
from gridmend.runtime.confinement import confine

DRIVERS = {"GPKG", "ESRI Shapefile", "OpenFileGDB"}
NOTHING_REMOTE = {
    "CPL_VSIL_CURL_ALLOWED_FILENAME": "none",
    "OGR_SQLITE_STATIC_VIRTUAL_OGR": "NO",
    "OGR_SQLITE_LOAD_EXTENSIONS": "",
    "GDAL_DRIVER_PATH": "disable",
    "GDAL_PYTHON_DRIVER_PATH": "disable",
    "PROJ_NETWORK": "OFF",
}
POINT, LINE = 0, 1


def confined_gdal() -> Any:
    os.environ.update(NOTHING_REMOTE)
    import pyogrio
    from pyogrio._ogr import _register_drivers

    pyogrio.set_gdal_config_options({"OGR_SKIP": ",".join(set(pyogrio.list_drivers()) - DRIVERS)})
    _register_drivers()  # GDAL drops the skipped ones as it registers.
    if not set(pyogrio.list_drivers()) <= DRIVERS:
        raise InputError(
            "This version of pyogrio cannot be held to safe drivers, so it is not used."
        )
    confine()
    return pyogrio


def layers_in(
    gdal: Any, path: str, source: str, asked: dict[str, Any], warnings: list[str]
) -> Iterator[Any]:
    options = {"IMMUTABLE": "YES"} if path.endswith(".gpkg") else {}
    for name, kind in gdal.list_layers(path)[:MOST_TABLES].tolist():
        if kind and "Polygon" in kind:
            warnings.append(
                f"{source}: left out the layer {quoted(name)}, which has neither lines nor points."
            )
            continue
        meta, _, shapes, fields = gdal.raw.read(
            path,
            layer=name,
            force_2d=True,
            datetime_as_string=True,
            max_features=asked["rows"] + 1,
            **options,
        )
        if shapes is None:
            shapes = [None] * (len(fields[0]) if len(fields) else 0)
        count = len(shapes)
        asked["rows"] -= count
        asked["cells"] -= count * len(fields)
        if min(asked["rows"], asked["cells"]) < 0:
            raise InputError(f"{source}: it has more features or values than the limit.")
        if count:
            yield {
                "source": source,
                "name": "" if path.endswith(".shp") else name,
                "titles": meta["fields"][:MOST_COLUMNS].tolist(),
                "columns": [*map(_cells, fields[:MOST_COLUMNS])],
                **_geometry(shapes, meta["crs"], asked, source),
            }


def _cells(values: Any) -> list[object]:
    if values.dtype == np.float32:
        values = values.astype(str).astype(float)
    plain = (cell if isinstance(cell, str | int | float) else None for cell in values.tolist())
    return [cell if cell == cell else None for cell in plain]


def _geometry(encoded: Any, crs: str | None, asked: dict[str, Any], source: str) -> dict[str, Any]:
    import shapely

    features = shapely.from_wkb(encoded, on_invalid="ignore")
    parts, owner = shapely.get_parts(features, return_index=True)
    dimension = np.where(shapely.is_empty(parts), -1, shapely.get_dimensions(parts))
    has_lines = bool((dimension == LINE).any())
    kept = dimension == (LINE if has_lines else POINT)
    points = shapely.get_coordinates(parts[kept])
    asked["cells"] -= points.size
    if asked["cells"] < 0:
        raise InputError(f"{source}: its shapes have more points than the limit.")
    points, geographic = _in_degrees(points, crs)
    shapes: list[list[list[float]]] = [[] for _ in features]
    ends = np.cumsum(shapely.get_num_coordinates(parts[kept]))
    for feature, own in zip(owner[kept].tolist(), np.split(points, ends[:-1]), strict=False):
        if np.isfinite(own).all():
            shapes[feature].append(own.ravel().tolist())
    return {"shapes": shapes, "has_lines": has_lines, "geographic": geographic}


def _in_degrees(points: Any, crs: str | None) -> tuple[Any, bool]:
    """With no known system, small numbers are taken as degrees."""
    from pyproj import Transformer
    from pyproj.exceptions import ProjError

    try:
        transformer = Transformer.from_crs(crs or "", "OGC:CRS84", always_xy=True)
    except ProjError:
        return points, bool((np.abs(points) <= (180, 90)).all())
    return np.column_stack(transformer.transform(*points.T.tolist())).reshape(-1, 2), True


def main() -> None:
    asked, layers, warnings, problem = json.load(sys.stdin), list[Any](), list[str](), ""
    try:
        gdal = confined_gdal()
        for path, source in asked["sources"].items():
            try:
                layers += layers_in(gdal, path, source, asked, warnings)
            except RuntimeError:
                raise InputError(
                    f"{source}: the file is damaged, or is not what its name says."
                ) from None
    except InputError as error:
        problem = str(error)
    json.dump({"layers": layers, "warnings": warnings, "problem": problem}, sys.stdout)


if __name__ == "__main__":
    main()
