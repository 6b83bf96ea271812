"""Takes dropped files. A plain route spares them the base64 that a callback would need."""

import json
from threading import BoundedSemaphore
from typing import Any

from dash import Dash
from flask import Response, jsonify, request

from callbacks.services.caps import within_caps
from callbacks.services.config import current_site
from callbacks.services.state import study_of
from callbacks.services.store import store_study
from gridmend import InputError, Study
from gridmend.formats.bundle import files_in_memory, unpacked
from gridmend.formats.inputs import LISTS, Choices, open_files, with_list
from gridmend.formats.opendss.master import AmbiguousMasterError
from gridmend.formats.report import Report
from gridmend.limits import MEGABYTE, MOST_FILES, check_size
from layouts.parts import Json

ROOM_FOR_THE_STUDY = 20 * MEGABYTE
_readers = BoundedSemaphore(2)
"""Reading can take a minute, and must leave threads for edits."""


def register(app: Dash) -> None:
    app.server.add_url_rule(
        f"{app.config.routes_pathname_prefix}upload", view_func=upload, methods=["POST"]
    )


def upload() -> Response:
    """Refusals are answers too, so they come with status 200 and their problems."""
    try:
        # A form on another site cannot set a header.
        if "X-Gridmend" not in request.headers:
            raise InputError("Files can be opened only from the dashboard.")
        if not (most := current_site().caps.upload_bytes):
            raise InputError("Uploads are turned off on this site.")
        check_size("The upload", (request.content_length or 0) - ROOM_FOR_THE_STUDY, most)
        request.max_form_parts, request.max_form_memory_size = 2 * MOST_FILES, ROOM_FOR_THE_STUDY
        asked = json.loads(request.form["asked"])
        contents = [file.read() for file in request.files.getlist("file")]
        check_size("The upload", sum(map(len, contents)), most)
        if not _readers.acquire(blocking=False):
            raise InputError("The site is busy reading other files. Try again soon.")
        try:
            return jsonify(_opened(dict(zip(asked["paths"], contents, strict=True)), asked))
        finally:
            _readers.release()
    except AmbiguousMasterError as choice:
        return jsonify(masters=choice.candidates)
    except InputError as error:
        return jsonify(problems=error.shown())


def _opened(contents: dict[str, bytes], asked: Json) -> Json:
    files, report, present = unpacked(files_in_memory(contents)), Report(), study_of(asked["shown"])
    if asked.get("list") in LISTS:
        study = with_list(present, asked["list"], files, report)
    else:
        sources = [name.strip() for name in asked.get("source", "").split(",") if name.strip()]
        choices = Choices(sources, asked.get("master"), bool(asked.get("keepSecondaries")))
        study = open_files(files, choices, report, onto=present)
    within_caps(study)
    if study.built is present.built:
        return {"settings": _changes(present, study), "report": _once_each(report)}
    study = report.added_to(study)
    return {
        "base": store_study(study),
        "report": {"notes": study.notes, "warnings": study.warnings},
    }


def _changes(before: Study, after: Study) -> dict[str, Any]:
    old, new = (study.settings.model_dump(mode="json") for study in (before, after))
    return {name: value for name, value in new.items() if value != old[name]}


def _once_each(report: Report) -> Json:
    return {kind: list(dict.fromkeys(lines)) for kind, lines in vars(report).items()}
