"""What a bundle of files holds: tables, layers or a study, read but not yet understood."""

import codecs
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from gridmend.basics.errors import InputError, listed, quoted
from gridmend.formats import study_file
from gridmend.formats.bundle import File
from gridmend.formats.gis.gdal import is_gis_file, is_read_by_gdal, layers_by_gdal
from gridmend.formats.gis.geojson import is_geojson, layers_of_geojson
from gridmend.formats.gis.layer import Layer
from gridmend.formats.gis.roads import roads_among
from gridmend.formats.json_text import parse_json
from gridmend.formats.mapping import Mapping, TableMapping
from gridmend.formats.report import Report
from gridmend.formats.suggestions import suggested
from gridmend.formats.tables.kinds import sheets_in
from gridmend.formats.tables.sheet import Sheet
from gridmend.formats.tally import Tally
from gridmend.formats.text import decode
from gridmend.runtime.collecting import without_collection

JSON_SUFFIXES = (".json", ".geojson")
LIST_ROLES = ("damage", "roster", "status")
TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")


@dataclass
class Contents:
    files: list[File]
    sheets: list[Sheet]
    layers: list[Layer] = field(default_factory=list)
    study: tuple[str, dict[str, Any]] | None = None
    """A study file's name and content."""
    mapping: Mapping | None = None
    """One that came among the files."""

    @property
    def tables(self) -> list[Sheet]:
        return [*self.sheets, *(layer.sheet for layer in self.layers)]

    @property
    def as_lists(self) -> list[Sheet]:
        """Where the user has said that the files hold a list."""
        return [*self.sheets, *(layer.as_list() for layer in self.layers)]

    @property
    def without_network(self) -> list[Sheet]:
        """The tables, and the layers that hold lists."""
        return [
            *self.sheets,
            *(one.as_list() for one in self.layers if one.sheet.role in LIST_ROLES),
        ]

    @property
    def network(self) -> list[Layer]:
        return [layer for layer in self.layers if layer.sheet.role not in (*LIST_ROLES, "roads")]

    @property
    def roads(self) -> list[Layer]:
        return [layer for layer in self.layers if layer.sheet.role == "roads"]

    @cached_property
    def suggestions(self) -> list[TableMapping]:
        """For each of `tables`."""
        return suggested(self.sheets, self.layers)

    def apply(self, mapping: Mapping, report: Report) -> None:
        """A layer that the mapping does not cover takes the suggestion, if that adds to its header."""
        for layer in roads_among(self.layers):
            layer.sheet.role = "roads"
        unmapped = [
            layer.sheet
            for layer in self.layers
            if layer.sheet.role != "roads" and not mapping.table_for(layer.sheet)
        ]
        if unmapped:
            for sheet, table in zip(self.tables, self.suggestions, strict=True):
                if sheet in unmapped:
                    _take_suggestion(sheet, table, report)
        mapping.apply(self.tables)


def _take_suggestion(sheet: Sheet, table: TableMapping, report: Report) -> None:
    guesses = _guesses(sheet, table)
    changes_weight = ("weight" in sheet) != ("weight" in table.columns)
    if table.role == "ignore":
        report.warnings.append(f"{sheet.name}: left out, as it seems to be no part of the network.")
    elif guesses or changes_weight or table.role in ("cables", "switches", "sources"):
        read = f", and read {listed(guesses, 12)}" if guesses else ""
        report.needs_a_look = True
        report.warnings.append(
            f"{sheet.name}: guessed that it holds {table.role}{read}. "
            "A mapping (--columns) settles that."
        )
        table.apply(sheet)
    sheet.role = table.role


def _guesses(sheet: Sheet, table: TableMapping) -> list[str]:
    """In words, what the suggestion adds to the header. A column of names alone is not worth it."""
    added = [meaning for meaning in table.columns if meaning not in sheet]
    if added == ["line"]:
        return []
    guesses = []
    for meaning in added:
        words = f"{quoted(table.columns[meaning])} as {meaning}"
        if meaning in table.units:
            words += f" in {table.units[meaning]}"
        if table.values.get(meaning):
            words += f" where it is {listed(table.values[meaning])}"
        guesses.append(words)
    return guesses


@without_collection()
def contents_of(files: list[File], report: Report) -> Contents:
    for_gdal = [*filter(is_read_by_gdal, files)] if any(map(is_gis_file, files)) else []
    rest = [file for file in files if file not in for_gdal]
    if len(files) > 1:
        if others := [
            file.name for file in rest if file.suffix not in JSON_SUFFIXES + TABLE_SUFFIXES
        ]:
            report.warnings.append(f"Files left out: {listed(others)}.")
        rest = [file for file in rest if file.suffix in JSON_SUFFIXES + TABLE_SUFFIXES]
    if not rest and not for_gdal:
        raise InputError("There is no table, OpenDSS model, GIS file or study among the files.")
    contents = Contents(
        for_gdal + rest, sheets_in([file for file in rest if not _is_json(file)], report)
    )
    values, maps = Tally().json_values, {}
    for file in filter(_is_json, rest):
        document = parse_json(file.name, decode(file.name, file.read(), report), values)
        kind = document.get("format") if isinstance(document, dict) else None
        if is_geojson(document):
            maps[file.name] = document
        elif kind == Mapping().format:
            contents.mapping = Mapping.of(document)
        elif kind != study_file.FORMAT:
            raise InputError(f"{file.name}: this is neither a Gridmend study nor GeoJSON.")
        elif contents.study:
            raise InputError(f"{contents.study[0]} and {file.name}: open one study at a time.")
        else:
            contents.study = (file.name, document)
    contents.layers = layers_of_geojson(maps, report) + (
        layers_by_gdal(for_gdal, report) if for_gdal else []
    )
    if contents.study and (maps or for_gdal):
        raise InputError(f"{contents.study[0]}: open one study at a time.")
    if (maps or for_gdal) and not contents.layers:
        raise InputError(f"{contents.files[0].name}: there is no LineString feature.")
    if not (contents.tables or contents.study):
        raise InputError("There is no table among the files.")
    return contents


def _is_json(file: File) -> bool:
    if file.suffix in JSON_SUFFIXES + TABLE_SUFFIXES:
        return file.suffix in JSON_SUFFIXES
    return file.start().lstrip(codecs.BOM_UTF8 + b" \t\r\n").startswith(b"{")
