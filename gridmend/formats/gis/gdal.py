"""GeoPackages, shapefiles and file geodatabases as layers. GDAL reads them in a confined child process."""

import json
import posixpath
import re
import tempfile
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from gridmend.basics.errors import InputError, listed, quoted
from gridmend.basics.limits import MOST_ENGINE_BYTES, present_limits
from gridmend.formats.bundle import File
from gridmend.formats.gis.layer import Layer
from gridmend.formats.report import Report
from gridmend.formats.tables.sheet import Sheet, bounded
from gridmend.runtime.child_process import module_command
from gridmend.runtime.watched_child import OutOfMemoryError, OutOfTimeError, WatchedChild

MOST_SECONDS = 100
SHAPEFILE = (".shp", ".shx", ".dbf", ".prj", ".cpg")
SIDECARS = (*SHAPEFILE, ".sbn", ".sbx", ".qix", ".qmd", ".xml", ".fix")
GEODATABASE_FILE = re.compile(r"a[0-9a-f]{8}\.gdbtabl[ex]|gdb|timestamps")
INSTALL = 'needs the GIS extra. Install it with: pip install "gridmend[gis]"'


def is_gis_file(file: File) -> bool:
    return file.suffix in (".gpkg", ".shp", ".gdbtable")


def is_read_by_gdal(file: File) -> bool:
    """Also what only goes with such a file."""
    in_geodatabase = ".gdb/" in file.name.lower() or re.match(
        r"a[0-9a-f]{8}\.", posixpath.basename(file.name)
    )
    return is_gis_file(file) or file.suffix in SIDECARS or bool(in_geodatabase)


def layers_by_gdal(files: list[File], report: Report) -> list[Layer]:
    name = listed([*dict.fromkeys(_origin(file) for file in files if is_gis_file(file))], 3)
    if not find_spec("pyogrio"):
        raise InputError(f"{name}: this kind of file {INSTALL}")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        limits = present_limits()
        asked = {
            "sources": _copied(files, Path(folder)),
            "rows": limits.rows,
            "cells": limits.cells,
        }
        child = WatchedChild(module_command("gridmend.formats.gis.gdal_child"), folder, quiet=True)
        talk = partial(child.popen.communicate, json.dumps(asked).encode())
        try:
            output, _ = child.within(MOST_SECONDS, MOST_ENGINE_BYTES, talk)
        except OutOfTimeError:
            raise InputError(f"{name}: reading was stopped after {MOST_SECONDS} s.") from None
        except OutOfMemoryError:
            raise InputError(f"{name}: there is too little memory to read it.") from None
        child.end()
    if child.popen.returncode:
        raise InputError(f"{name}: the file is damaged, or too large to read.")
    found = json.loads(output)
    if found["problem"]:
        raise InputError(found["problem"])
    report.warnings += found["warnings"]
    return [_layer(one, report) for one in found["layers"]]


def _origin(file: File) -> str:
    return (
        (posixpath.dirname(file.name) or "The geodatabase")
        if file.suffix == ".gdbtable"
        else file.name
    )


def _copied(files: list[File], folder: Path) -> dict[str, str]:
    """Under names of our own, so that GDAL sees nothing else. Gives each dataset's name by its copy."""
    sources, by_name = dict[str, str](), {file.name.lower(): file for file in files}
    for file in filter(is_gis_file, files):
        if _origin(file) in sources.values():
            continue
        copy = f"{len(sources)}{'.gdb' if file.suffix == '.gdbtable' else file.suffix}"
        members = {copy: file}
        if file.suffix == ".shp":
            parts = {suffix: by_name.get(file.name[:-4].lower() + suffix) for suffix in SHAPEFILE}
            if missing := [suffix for suffix in (".shx", ".dbf") if not parts[suffix]]:
                raise InputError(
                    f"{file.name}: its {' and '.join(missing)} must come with it. Zip all its files together."
                )
            members = {copy[:-4] + suffix: part for suffix, part in parts.items() if part}
        elif file.suffix == ".gdbtable":
            (folder / copy).mkdir()
            beside = (
                one for one in files if posixpath.dirname(one.name) == posixpath.dirname(file.name)
            )
            named = {posixpath.basename(one.name).lower(): one for one in beside}
            members = {
                f"{copy}/{own}": one
                for own, one in named.items()
                if GEODATABASE_FILE.fullmatch(own)
            }
        for path, member in members.items():
            (folder / path).write_bytes(member.read())
        sources[copy] = _origin(file)
    return sources


def _layer(found: dict[str, Any], report: Report) -> Layer:
    name = f"{found['source']}, layer {quoted(found['name'])}" if found["name"] else found["source"]
    columns = [
        [
            "" if cell is None else bounded(cell) if isinstance(cell, str) else cell
            for cell in column
        ]
        for column in found["columns"]
    ]
    count = len(found["shapes"])
    rows = [*enumerate(zip(*columns, strict=True) if columns else [()] * count, 1)]
    shapes = {
        number: [np.array(part).reshape(-1, 2) for part in shape]
        for number, shape in enumerate(found["shapes"], 1)
    }
    sheet = Sheet.of_features(name, found["titles"], rows, report)
    return Layer(sheet, shapes, found["has_lines"], found["geographic"])
