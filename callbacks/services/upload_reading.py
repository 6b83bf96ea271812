"""What a reader process makes of an upload."""

import json
from functools import cache
from typing import Annotated, Any

from pydantic import Field

from callbacks.services.bodies import Body, State
from callbacks.services.caps import within_caps
from callbacks.services.state import study_of
from gridmend import InputError, Study
from gridmend.errors import counted
from gridmend.formats.bundle import files_in_memory, unpacked
from gridmend.formats.inputs import LISTS, Choices, open_files, with_list
from gridmend.formats.opendss.master import AmbiguousMasterError
from gridmend.formats.report import Report, once_each
from gridmend.formats.study_file import write_study
from gridmend.formats.tables.kinds import sheets_in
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

    if asked.kind in LISTS:
        study = with_list(present(), asked.kind, sheets_in(files, report))
    else:
        sources = [name.strip() for name in asked.source.split(",") if name.strip()]
        choices = Choices(sources, asked.master, asked.keep_secondaries)
        try:
            study = open_files(files, choices, report, onto=present)
        except AmbiguousMasterError as choice:
            return {"masters": choice.candidates}, None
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


def _check_size(made: str | bytes) -> None:
    """Long names pack well, so a small zip could make a huge study."""
    check_size("The study in these files", len(made), present_limits().study_bytes)


def _changes(before: Study, after: Study) -> dict[str, Any]:
    old, new = (study.settings.model_dump(mode="json") for study in (before, after))
    return {name: value for name, value in new.items() if value != old[name]}
