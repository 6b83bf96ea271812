"""What a reader process makes of an upload."""

import json
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import Annotated, Any, Literal

from pydantic import Field

from callbacks.services.bodies import Body, State
from callbacks.services.caps import within_caps
from callbacks.services.state import study_of
from callbacks.services.upload_preview import preview_of, remembered_for, with_suggestions
from gridmend import InputError, Study
from gridmend.errors import counted
from gridmend.formats.bundle import File, files_in_memory, unpacked
from gridmend.formats.contents import contents_of
from gridmend.formats.inputs import LISTS, Choices, is_opendss, open_contents, open_files, with_list
from gridmend.formats.mapping import Mapping
from gridmend.formats.opendss.master import AmbiguousMasterError
from gridmend.formats.report import Report, once_each
from gridmend.formats.study_file import write_study
from gridmend.formats.tables.sheet import NotUnderstoodError
from gridmend.limits import LONGEST_CELL, MOST_FILES, check_size, present_limits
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


def read_upload(posted: str, contents: list[bytes]) -> tuple[Json, bytes | None]:
    """The answer for the page, and the study file to store if there is a new feeder."""
    asked, report = _Asked.parsed(posted), Report()
    if len(asked.paths) != len(contents):
        raise InputError(
            f"The request has {counted(len(contents), 'file')}, but names {len(asked.paths):,}."
        )
    files = unpacked(files_in_memory(dict(zip(asked.paths, contents, strict=True))))

    @cache
    def present() -> Study:
        if asked.shown is None:
            raise InputError("This table goes with a feeder. Open one first.")
        return study_of(asked.shown.as_json())

    sources = [name.strip() for name in asked.source.split(",") if name.strip()]
    choices = Choices(sources, asked.master, asked.keep_secondaries, Mapping.of(asked.mapping))
    if is_opendss(files, choices):
        try:
            study = open_files(files, choices, report)
        except AmbiguousMasterError as choice:
            return {"masters": choice.candidates}, None
    elif isinstance(found := _read_or_preview(files, asked, choices, report, present), dict):
        return {"preview": found}, None
    else:
        study = found
    within_caps(study)
    was_needed = present.cache_info().currsize > 0
    if was_needed and study.built is present().built:
        remarks = {"notes": once_each(report.notes), "warnings": once_each(report.warnings)}
        answer = {"settings": _changes(present(), study), "report": remarks}
        _check_size(json.dumps(answer))
        return answer, None
    study = report.added_to(study)
    _check_size(study_file := write_study(study))
    return {"report": {"notes": study.notes, "warnings": study.warnings}}, study_file


def _read_or_preview(
    files: list[File], asked: _Asked, choices: Choices, report: Report, present: Callable[[], Study]
) -> Study | Json:
    contents = contents_of(files, report)

    def read(mapping: Mapping) -> Study:
        if asked.kind not in LISTS:
            return open_contents(contents, replace(choices, mapping=mapping), report, present)
        mapping.apply(contents.tables)
        return with_list(present(), asked.kind, contents.as_lists)

    known = (
        None if asked.mapping or contents.mapping else remembered_for(contents, asked.remembered)
    )
    own = choices.mapping if asked.mapping else contents.mapping or known or choices.mapping
    if asked.step != "preview" or not contents.tables:
        try:
            study = read(own)
            report.notes += ["Used the mapping that you gave for files with this header."] * bool(
                known
            )
            if asked.step == "accept" or not (report.has_gaps if known else report.needs_a_look):
                return study
        except InputError as error:
            # A remembered source may be another feeder's.
            if asked.step == "accept" or not (known or isinstance(error, NotUnderstoodError)):
                raise
        # What the first reading changed and reported does not hold for the next.
        return _read_or_preview(
            files, asked.model_copy(update={"step": "preview"}), choices, Report(), present
        )
    mapping = with_suggestions(contents, own, asked.kind)
    try:
        study = read(mapping)
    except InputError as error:
        return preview_of(contents, mapping, None) | {"problems": error.shown(), "warnings": []}
    is_new = (contents.network and asked.kind not in LISTS) or any(
        table.role in ("lines", "switches") for table in mapping.tables
    )
    remarks = {"problems": [], "warnings": once_each(report.warnings)}
    return preview_of(contents, mapping, study if is_new else None) | remarks


def _check_size(made: str | bytes) -> None:
    """Long names pack well, so a small zip could make a huge study."""
    check_size("The study in these files", len(made), present_limits().study_bytes)


def _changes(before: Study, after: Study) -> dict[str, Any]:
    old, new = (study.settings.model_dump(mode="json") for study in (before, after))
    return {name: value for name, value in new.items() if value != old[name]}
