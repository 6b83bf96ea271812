"""Takes dropped files. A plain route spares them the base64 that a callback would need."""

from dash import Dash
from flask import Response, jsonify, request

from callbacks.questions import prepare_a_helper
from callbacks.services.config import current_site
from callbacks.services.readers import in_reader
from callbacks.services.store import store_feeder
from callbacks.services.upload_reading import read_upload
from gridmend import InputError
from gridmend.basics.limits import MEGABYTE, MOST_FILES, check_size

ROOM_FOR_THE_STUDY = 20 * MEGABYTE
LARGE_BYTES = 100_000
"""From this size a helper may have to plan the feeder, and can load while that is being read."""


def register(app: Dash) -> None:
    prefix = app.config.routes_pathname_prefix
    app.server.add_url_rule(f"{prefix}upload", view_func=upload, methods=["POST"])


def upload() -> Response:
    """Refusals are answers too, so they come with status 200 and their problems."""
    try:
        # A form on another site cannot set a header.
        if "X-Gridmend" not in request.headers:
            raise InputError("Files can be opened only from the dashboard.")
        if not (most := current_site().caps.upload_bytes):
            raise InputError("Uploads are turned off on this site.")
        check_size("The upload", (request.content_length or 0) - ROOM_FOR_THE_STUDY, most)
        request.max_form_parts, request.max_form_memory_size = MOST_FILES + 1, ROOM_FOR_THE_STUDY
        if "asked" not in request.form:
            raise InputError("The request: 'asked' is missing.")
        contents = [file.read() for file in request.files.getlist("file")]
        size = sum(map(len, contents))
        check_size("The upload", size, most)
        if size > LARGE_BYTES:
            prepare_a_helper()
        answer, study_file = in_reader(read_upload, request.form["asked"], contents)
        if study_file:
            answer.get("state", answer)["base"] = store_feeder(study_file)
        return jsonify(answer)
    except InputError as error:
        return jsonify(problems=list(error.problems))
