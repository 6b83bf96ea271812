"""Works out what a user's files are, and hands each to its reader."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import Any

from gridmend.basics.errors import InputError, listed, within
from gridmend.examples import EXAMPLES, FOLDER, INVENTED
from gridmend.formats import study_file
from gridmend.formats.bundle import File, file_at, files_under, unpacked
from gridmend.formats.contents import JSON_SUFFIXES, Contents, contents_of
from gridmend.formats.gis.gdal import SHAPEFILE
from gridmend.formats.gis.roads import read_roads
from gridmend.formats.json_text import parse_json
from gridmend.formats.mapping import Mapping
from gridmend.formats.report import Report
from gridmend.formats.tables.damage_list import read_damage
from gridmend.formats.tables.feeder_tables import (
    read_line_table,
    with_buses,
)
from gridmend.formats.tables.kinds import OpenStudy, only_sheet, sheets_in, sorted_by_kind
from gridmend.formats.tables.line_lists import read_chances, read_options, read_trees
from gridmend.formats.tables.roster_list import read_roster
from gridmend.formats.tables.sheet import Sheet
from gridmend.formats.tables.status_list import read_status
from gridmend.formats.tables.travel_times import read_travel_times
from gridmend.formats.tally import Tally
from gridmend.formats.text import decode
from gridmend.network.circuit import KeptCircuit
from gridmend.runtime.collecting import without_collection
from gridmend.study.study import Study

LISTS: dict[str, Callable[..., Study]] = {
    "travel_times": read_travel_times,  # It comes first, since a roster may name its depots.
    "damage": read_damage,
    "chances": read_chances,
    "trees": read_trees,
    "options": read_options,
    "roster": read_roster,
    "status": read_status,
}
"""The readers of tables that apply to an open study."""
NOT_BOTH = "Give either travel times or roads, not both."


@dataclass(frozen=True)
class Choices:
    """What a user can say about how to read a feeder."""

    sources: Sequence[str] = ()
    master: str | None = None
    keep_secondaries: bool = False
    mapping: Mapping = field(default_factory=Mapping)
    calendar: dict[str, Any] = field(default_factory=dict)
    """The storm's `start_time` and `time_zone`, which the clock times of its tables need."""

    @property
    def all_sources(self) -> Sequence[str]:
        return self.sources or self.mapping.sources


@cache
def open_example(name: str) -> Study:
    lines, buses = (
        sheets_in([file_at(FOLDER / f"{name}-{table}.csv")], Report())[0]
        for table in ("lines", "buses")
    )
    study = read_line_table(lines, buses).edit(crews=EXAMPLES[name].crews, switches="all")
    feeder = replace(study.built, kept_circuit=KeptCircuit(FOLDER / f"{name}-circuit.json"))
    return replace(study, built=feeder, name=EXAMPLES[name].title, notes=(INVENTED,))


def open_input(name: str | Path, choices: Choices, buses: str | Path | None = None) -> Study:
    """A built-in name, a file or a folder, with the bus table that goes with it."""
    path, report = Path(name), Report()
    bus_sheets = [] if buses is None else sheets_in([file_at(buses)], report)
    choices.mapping.apply(bus_sheets)
    bus_sheet = None if buses is None else only_sheet("buses", bus_sheets)
    if name in EXAMPLES:
        study = open_example(str(name))
        if bus_sheet is not None or choices.sources:
            study = with_buses(study, bus_sheet, choices.sources, report)
        return report.added_to(study)
    if not path.exists():
        raise InputError(
            f"{name}: there is no such file. The built-in feeders are {listed([*EXAMPLES])}."
        )
    if path.suffix.lower() == ".dss" and not path.is_dir():
        files, choices = files_under(path.parent, whole=False), replace(choices, master=path.name)
    else:
        files = files_at(path)
    return report.added_to(open_files(files, choices, report, bus_sheet=bus_sheet))


def files_at(path: str | Path) -> list[File]:
    """A folder's, a zip's, or one file with those that must go with it."""
    if (path := Path(path)).is_dir():
        files = files_under(path)
        is_geodatabase = path.suffix.lower() == ".gdb"
        return (
            [replace(one, name=f"{path.name}/{one.name}") for one in files]
            if is_geodatabase
            else files
        )
    if path.suffix.lower() == ".shp" and path.exists():
        return [
            file_at(one)
            for one in path.parent.iterdir()
            if one.stem == path.stem and one.suffix.lower() in SHAPEFILE
        ]
    file = file_at(path)
    return unpacked([file]) if file.suffix == ".zip" else [file]


def read_mapping(path: str | Path) -> Mapping:
    file = file_at(path)
    with within(file.name):
        return Mapping.of(
            parse_json(file.name, decode(file.name, file.read(), Report()), Tally().json_values)
        )


def open_list(
    path: str | Path, kind: str, study: Study, mapping: Mapping | None = None, **options: Any
) -> Study:
    """Return the study with this file applied as a table of this kind. `options` go to its reader."""
    report = Report()
    is_table = Path(path).suffix.lower() not in (*JSON_SUFFIXES, ".gpkg", ".shp", ".zip")
    sheets = (
        sheets_in([file_at(path)], report)
        if is_table
        else contents_of(files_at(path), report).as_lists
    )
    (mapping or Mapping()).apply(sheets)
    return report.added_to(with_list(study, kind, sheets, **options))


def open_travel(
    study: Study, travel_times: str | Path | None = None, roads: str | Path | None = None
) -> Study:
    """Return the study with the travel in one of these files. An empty name removes what it has."""
    if travel_times and roads:
        raise InputError(NOT_BOTH)
    if travel_times:
        return open_list(travel_times, "travel_times", study)
    if roads:
        report = Report()
        study = read_roads(contents_of(files_at(roads), report).layers, study)
        return report.added_to(study).edit(driving={"enabled": True})
    return study.with_travel(None) if "" in (travel_times, roads) else study


def with_list(study: Study, kind: str, sheets: list[Sheet], **options: Any) -> Study:
    """The study with a table of this kind applied to it."""
    return LISTS[kind](only_sheet(kind, sheets), study, **options)


def is_opendss(files: list[File], choices: Choices) -> bool:
    return bool(choices.master) or any(file.suffix == ".dss" for file in files)


def open_files(
    files: list[File],
    choices: Choices,
    report: Report,
    onto: Study | OpenStudy | None = None,
    bus_sheet: Sheet | None = None,
) -> Study:
    """A new study, or where the files hold no feeder, `onto` with what they do hold."""
    if not is_opendss(files, choices):
        return open_contents(contents_of(files, report), choices, report, onto, bus_sheet)
    from gridmend.formats.opendss import read_opendss

    study = read_opendss(files, choices.master, choices.keep_secondaries, report)
    if bus_sheet is not None or choices.sources:
        study = with_buses(study, bus_sheet, choices.sources, report)
    report.note_feeder(study)
    return study


@without_collection()
def open_contents(
    contents: Contents,
    choices: Choices,
    report: Report,
    onto: Study | OpenStudy | None = None,
    bus_sheet: Sheet | None = None,
) -> Study:
    if contents.mapping and choices.mapping == Mapping():
        choices = replace(choices, mapping=contents.mapping)
    contents.apply(choices.mapping, report)
    sheets, has_feeder = contents.without_network, bool(contents.network or contents.study)
    present = (lambda: onto) if isinstance(onto, Study) else onto
    kinds = sorted_by_kind(sheets, present, has_feeder) if sheets or not contents.roads else {}
    bus_sheet, sources = bus_sheet or kinds.get("buses"), choices.all_sources
    if "lines" in kinds:
        study = read_line_table(kinds["lines"], bus_sheet, sources)
        origin = next(file for file in contents.files if kinds["lines"].name.startswith(file.name))
        study = replace(study, name=origin.stem.removesuffix("-lines") or origin.stem)
        report.note_feeder(study)
    else:
        if contents.network:
            study, sources = _read_layers(contents, choices, report), ()
        elif contents.study:
            study = study_file.read_study(*contents.study)
        elif present:
            study, sources = present(), sources if bus_sheet else ()
        elif contents.roads:
            raise InputError(
                f"{contents.roads[0].sheet.name}: roads go with a feeder. Use --roads."
            )
        else:
            sheets[0].require("from", "to")
            raise InputError(f"{sheets[0].name}: this table goes with a feeder, and is not one.")
        if bus_sheet is not None or sources:
            study = with_buses(study, bus_sheet, sources, report)
    if present and ("lines" in kinds or contents.network) and kinds.keys() & {"damage", "roster"}:
        study = _with_start_of(present, study, report)
    if contents.roads and "travel_times" in kinds:
        raise InputError(NOT_BOTH)
    study = read_roads(contents.roads, study) if contents.roads else study
    for kind in filter(kinds.__contains__, LISTS):
        study = LISTS[kind](
            kinds[kind], study.edit(**choices.calendar) if choices.calendar else study
        )
    return study


def _with_start_of(present: OpenStudy, study: Study, report: Report) -> Study:
    """Return a new feeder with the open study's start, which the clock times of its tables need."""
    with suppress(InputError):  # No study may be open.
        if (calendar := present().options.calendar).start_time:
            report.notes.append("Kept the start of the storm from the scenario that was open.")
            return study.edit(**dict(calendar))
    return study


def _read_layers(contents: Contents, choices: Choices, report: Report) -> Study:
    from gridmend.formats.gis.network import read_layers  # Its libraries are slow to load.

    files = [file for file in contents.files if file.suffix in (*JSON_SUFFIXES, ".gpkg", ".shp")]
    files = files or contents.files[:1]
    name = listed([file.name.partition(".gdb/")[0] for file in files], 3)
    layers = [layer for layer in contents.network if layer.sheet.role != "ignore"]
    study = read_layers(name, layers, choices.mapping.changed(sources=choices.all_sources), report)
    study = replace(study, name=Path(files[0].name.partition(".gdb/")[0]).stem)
    report.note_feeder(study)
    return study
