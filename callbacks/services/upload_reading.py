"""What a reader process makes of an upload."""

import json
from dataclasses import dataclass, replace
from typing import Annotated, Any, Literal

from pydantic import Field

from callbacks.services.bodies import Body, State
from callbacks.services.caps import within_caps
from callbacks.services.state import start_with_travel_of, study_of
from callbacks.services.upload_mapping import remembered_for, with_suggestions
from callbacks.services.upload_preview import preview_of
from gridmend import InputError, Study
from gridmend.basics.errors import counted
from gridmend.basics.limits import LONGEST_CELL, MOST_FILES, check_size, present_limits
from gridmend.formats.bundle import File, files_in_memory, unpacked
from gridmend.formats.contents import Contents, contents_of
from gridmend.formats.gis.roads import read_roads
from gridmend.formats.inputs import LISTS, Choices, is_opendss, open_contents, open_files, with_list
from gridmend.formats.mapping import Mapping
from gridmend.formats.opendss.master import AmbiguousMasterError
from gridmend.formats.report import Report, once_each
from gridmend.formats.stored import stored_changes, stored_form
from gridmend.formats.study_file import write_study
from gridmend.formats.tables.sheet import NotUnderstoodError
from layouts.parts import Json

MOST_SOURCE_CHARACTERS = 100_000


class _Asked(Body):
    paths: Annotated[
        list[Annotated[str, Field(max_length=LONGEST_CELL)]], Field(max_length=MOST_FILES)
    ]
    shown: State | None = None
    kind: Annotated[str | None, Field(alias="list")] = None
    source: Annotated[str, Field(max_length=MOST_SOURCE_CHARACTERS)] = ""
    master: str | None = None
    keep_secondaries: Annotated[bool, Field(alias="keepSecondaries")] = False
    mapping: dict[str, Any] = Field(default_factory=dict)
    remembered: Annotated[list[dict[str, Any]], Field(max_length=50)] = Field(default_factory=list)
    step: Literal["open", "preview", "accept"] = "open"
    """'open' gives a preview only where the files call for one."""


@dataclass
class _Upload:
    asked: _Asked
    files: list[File]
    choices: Choices
    shown: Study | None = None
    """The study on the page. It is loaded only if the files turn out to go with it."""

    def shown_study(self) -> Study:
        if self.asked.shown is None:
            raise InputError("This table goes with a feeder. Open one first.")
        if self.shown is None:
            self.shown = study_of(self.asked.shown.as_json())
        return self.shown

    def read(self, contents: Contents, mapping: Mapping, report: Report) -> Study:
        if self.asked.kind == "roads":
            return read_roads(contents.layers, self.shown_study())
        if self.asked.kind in LISTS:
            mapping.apply(contents.tables)
            return with_list(self.shown_study(), self.asked.kind, contents.as_lists)
        choices = replace(self.choices, mapping=mapping)
        return open_contents(contents, choices, report, self.shown_study)

    def mapping_for(self, contents: Contents) -> tuple[Mapping, bool]:
        """The request's, the files' own or a remembered one, and whether it is the last of those."""
        if self.asked.mapping:
            return self.choices.mapping, False
        if contents.mapping:
            return contents.mapping, False
        if remembered := remembered_for(contents, self.asked.remembered):
            return remembered, True
        return self.choices.mapping, False


def read_upload(posted: str, contents: list[bytes]) -> tuple[Json, bytes | None]:
    """The answer for the page, and the study file to store if there is a new feeder."""
    upload, report = _upload_of(posted, contents), Report()
    if is_opendss(upload.files, upload.choices):
        try:
            study = open_files(upload.files, upload.choices, report)
        except AmbiguousMasterError as choice:
            return {"masters": choice.candidates}, None
    else:
        found = _read_or_preview(upload, report)
        if isinstance(found, dict):
            return {"preview": found}, None
        study = found
    within_caps(study)
    remarks = {"notes": once_each(report.notes), "warnings": once_each(report.warnings)}
    if upload.shown is not None and study.built is upload.shown.built:
        # The feeder is the same, so the page takes this as an edit.
        answer = {"settings": stored_changes(upload.shown, study), "report": remarks}
        _check_size(json.dumps(answer))
        return answer, None
    study = report.added_to(study)
    answer = {"report": {"notes": study.notes, "warnings": study.warnings}}
    if upload.asked.shown and upload.shown and study.built.lines is upload.shown.built.lines:
        # Only its travel is new, so the scenario moves to the new feeder and keeps its history.
        answer = {"state": {"settings": stored_form(study)}, "report": remarks}
        study = start_with_travel_of(study, upload.asked.shown.base)
    study_file = write_study(study)
    _check_size(study_file)
    return answer, study_file


def _upload_of(posted: str, contents: list[bytes]) -> _Upload:
    asked = _Asked.parsed(posted)
    if len(asked.paths) != len(contents):
        raise InputError(
            f"The request has {counted(len(contents), 'file')}, but names {len(asked.paths):,}."
        )
    files = unpacked(files_in_memory(dict(zip(asked.paths, contents, strict=True))))
    sources = [name.strip() for name in asked.source.split(",") if name.strip()]
    choices = Choices(sources, asked.master, asked.keep_secondaries, Mapping.of(asked.mapping))
    return _Upload(asked, files, choices)


def _read_or_preview(upload: _Upload, report: Report) -> Study | Json:
    contents, step = contents_of(upload.files, report), upload.asked.step
    if step == "preview" and contents.tables:
        return _preview(upload, contents, report)
    mapping, is_remembered = upload.mapping_for(contents)
    # A preview is made of tables, so files with none are opened or refused.
    must_open = step == "accept" or not contents.tables
    try:
        study = upload.read(contents, mapping, report)
    except InputError as error:
        # A remembered source may be another feeder's.
        if must_open or not (is_remembered or isinstance(error, NotUnderstoodError)):
            raise
    else:
        if is_remembered:
            report.notes.append("Used the mapping that you gave for files with this header.")
        if must_open or not (report.has_gaps if is_remembered else report.needs_a_look):
            return study
    # What the first reading changed and reported does not hold for the next.
    report = Report()
    return _preview(upload, contents_of(upload.files, report), report)


def _preview(upload: _Upload, contents: Contents, report: Report) -> Json:
    kind = upload.asked.kind
    given, _ = upload.mapping_for(contents)
    mapping = with_suggestions(contents, given, kind)
    try:
        study = upload.read(contents, mapping, report)
    except InputError as error:
        return preview_of(contents, mapping, None) | {"problems": error.shown(), "warnings": []}
    has_lines = any(table.role in ("lines", "switches") for table in mapping.tables)
    is_new_feeder = has_lines or (contents.network and kind not in (*LISTS, "roads"))
    remarks = {"problems": [], "warnings": once_each(report.warnings)}
    return preview_of(contents, mapping, study if is_new_feeder else None) | remarks


def _check_size(made: str | bytes) -> None:
    """Long names pack well, so a small zip could make a huge study."""
    check_size("The study in these files", len(made), present_limits().study_bytes)
