"""Works out what a user's files are, and hands each to its reader."""

import codecs
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

from gridmend.collecting import without_collection
from gridmend.errors import InputError, listed
from gridmend.examples import EXAMPLES, FOLDER, INVENTED
from gridmend.formats import study_file
from gridmend.formats.bundle import File, file_at, files_under, unpacked
from gridmend.formats.geojson import is_geojson, read_geojson
from gridmend.formats.json_text import parse_json
from gridmend.formats.report import Report
from gridmend.formats.tables.feeder_tables import (
    read_line_table,
    with_buses,
)
from gridmend.formats.tables.kinds import OpenStudy, only_sheet, sheets_in, sorted_by_kind
from gridmend.formats.tables.line_lists import read_chances, read_damage, read_options
from gridmend.formats.tables.roster_list import read_roster
from gridmend.formats.tables.sheet import Sheet
from gridmend.formats.tables.status_list import read_status
from gridmend.formats.tally import Tally
from gridmend.formats.text import decode
from gridmend.network.circuit import KeptCircuit
from gridmend.study import Study

JSON_SUFFIXES = (".json", ".geojson")
TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls")
LISTS = {
    "damage": read_damage,
    "chances": read_chances,
    "options": read_options,
    "roster": read_roster,
    "status": read_status,
}
"""The readers of tables that apply to an open study."""


@dataclass(frozen=True)
class Choices:
    """What a user can say about how to read a feeder."""

    sources: Sequence[str] = ()
    master: str | None = None
    keep_secondaries: bool = False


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
    bus_sheet = None if buses is None else only_sheet("buses", sheets_in([file_at(buses)], report))
    if name in EXAMPLES:
        study = open_example(str(name))
        if bus_sheet is not None or choices.sources:
            study = with_buses(study, bus_sheet, choices.sources, report)
        return report.added_to(study)
    if not path.exists():
        raise InputError(
            f"{name}: there is no such file. The built-in feeders are {listed([*EXAMPLES])}."
        )
    if path.is_dir():
        files = files_under(path)
    elif path.suffix.lower() == ".dss":
        files, choices = files_under(path.parent, whole=False), replace(choices, master=path.name)
    else:
        files = [file_at(path)]
        files = unpacked(files) if files[0].suffix == ".zip" else files
    return report.added_to(open_files(files, choices, report, bus_sheet=bus_sheet))


def open_list(path: str | Path, kind: str, study: Study) -> Study:
    report = Report()
    return report.added_to(with_list(study, kind, [file_at(path)], report))


def with_list(study: Study, kind: str, files: list[File], report: Report) -> Study:
    """The study with a table of this kind applied to it."""
    return study.edit(**LISTS[kind](only_sheet(kind, sheets_in(files, report)), study))


@without_collection()
def open_files(
    files: list[File],
    choices: Choices,
    report: Report,
    onto: Study | OpenStudy | None = None,
    bus_sheet: Sheet | None = None,
) -> Study:
    """A new study, or where the files hold no feeder, `onto` with what they do hold."""
    if choices.master or any(file.suffix == ".dss" for file in files):
        from gridmend.formats.opendss import read_opendss

        study = read_opendss(files, choices.master, choices.keep_secondaries, report)
        if bus_sheet is not None or choices.sources:
            study = with_buses(study, bus_sheet, choices.sources, report)
        report.note_feeder(study)
        return study

    if len(files) > 1:
        if others := [f.name for f in files if f.suffix not in JSON_SUFFIXES + TABLE_SUFFIXES]:
            report.warnings.append(f"Files left out: {listed(others)}.")
        files = [file for file in files if file.suffix in JSON_SUFFIXES + TABLE_SUFFIXES]
    if not files:
        raise InputError("There is no table, OpenDSS model, GeoJSON or study among the files.")
    documents = [file for file in files if _is_json(file)]
    sheets = sheets_in([file for file in files if not _is_json(file)], report)
    present = (lambda: onto) if isinstance(onto, Study) else onto
    kinds = sorted_by_kind(sheets, present, has_feeder=bool(documents))
    bus_sheet = bus_sheet or kinds.get("buses")
    if "lines" in kinds:
        study = read_line_table(kinds["lines"], bus_sheet, choices.sources)
        origin = next(file for file in files if kinds["lines"].name.startswith(file.name))
        study = replace(study, name=origin.stem)
        report.note_feeder(study)
    else:
        if documents:
            study = _read_documents(documents, choices, report)
        elif present:
            study = present()
        else:
            sheets[0].require("from", "to")
            raise InputError(f"{sheets[0].name}: this table goes with a feeder, and is not one.")
        if bus_sheet is not None:
            study = with_buses(study, bus_sheet, choices.sources, report)
    for kind in filter(kinds.__contains__, LISTS):
        study = study.edit(**LISTS[kind](kinds[kind], study))
    return study


def _is_json(file: File) -> bool:
    if file.suffix in JSON_SUFFIXES + TABLE_SUFFIXES:
        return file.suffix in JSON_SUFFIXES
    return file.start().lstrip(codecs.BOM_UTF8 + b" \t\r\n").startswith(b"{")


def _read_documents(files: list[File], choices: Choices, report: Report) -> Study:
    values = Tally().json_values
    documents = [parse_json(f.name, decode(f.name, f.read(), report), values) for f in files]
    name = (
        " and ".join(f.name for f in files)
        if len(files) < 4
        else listed([f.name for f in files], 3)
    )
    if all(map(is_geojson, documents)):
        study = replace(read_geojson(name, documents, choices.sources, report), name=files[0].stem)
        report.note_feeder(study)
        return study
    if len(files) > 1:
        raise InputError(f"{name}: open one study at a time.")
    if not isinstance(documents[0], dict) or documents[0].get("format") != study_file.FORMAT:
        raise InputError(f"{name}: this is neither a Gridmend study nor GeoJSON.")
    study = study_file.read_study(name, documents[0])
    return with_buses(study, None, choices.sources, report) if choices.sources else study
