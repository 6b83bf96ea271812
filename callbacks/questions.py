"""The one route by which a page asks about its study: an edit, a view, a table, a card, flows or a file.

It is a plain route and not a Dash callback, so that a page can wait for a slow answer, ask again
safely, and start asking before Dash has loaded.
"""

import hashlib
import json
import logging
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from dash import Dash
from flask import Response, abort, request
from plotly.io.json import to_json_plotly

from callbacks import analysis, downloads, flows, restore, selection, tables
from callbacks.services.effort import TooMuchWork, expect_effort, limited_effort
from callbacks.services.helpers import Helpers
from callbacks.services.keys import content_key
from callbacks.services.per_process import once_per_process
from gridmend import InputError
from gridmend.examples import EXAMPLES
from gridmend.formats.inputs import open_example
from gridmend.kernels import load_switching_kernels
from gridmend.planning.planner import quick_plan
from gridmend.runtime.progress import Progress, silent
from layouts.parts import Json

Question = Callable[[Json], Json]
"""An answer's `page`, if it has one, holds new properties for components, by id."""
QUESTIONS: dict[str, Question] = {
    "edit": restore.answer,
    "view": analysis.answer,
    "table": tables.answer,
    "selection": selection.answer,
    "flows": flows.answer,
    "download": downloads.answer,
}
REQUEST_BYTES_PER_LINE = 50
NOT_YET = 202
_helpers = once_per_process(Helpers)


def register(app: Dash) -> None:
    route = f"{app.config.routes_pathname_prefix}ask/<kind>"
    app.server.add_url_rule(route, view_func=ask, methods=["POST"])


def ask(kind: str) -> Response:
    if kind not in QUESTIONS:
        abort(404)
    return respond(answer_to(QUESTIONS[kind]))


def respond(answer: bytes | None) -> Response:
    return Response(answer or b"{}", 200 if answer else NOT_YET, mimetype="application/json")


def answer_to(question: Question) -> bytes | None:
    """As JSON, for the present request. None while a helper is still at it."""
    if not request.is_json:  # A form on another site cannot send this type.
        abort(415)
    body = request.get_data()
    key = hashlib.sha256(request.path.encode() + body).hexdigest()
    if not _helpers().is_begun(key):
        # It is tried here first, and goes to a helper as soon as it proves too much.
        with suppress(TooMuchWork), limited_effort():
            expect_effort(len(body) / REQUEST_BYTES_PER_LINE)
            return work_out(silent, question, body)
    try:
        return _helpers().answer(key, work_out, question, body)
    except InputError as error:
        return as_json({"problems": error.shown()})


def prepare_a_helper() -> None:
    with suppress(InputError):  # They are all busy, and so have loaded.
        _helpers().begin("loading", load_helper)


def load_helper(_: Progress) -> bytes:
    """Being called imports this module. The rest is what the first use of a tie would wait for."""
    load_switching_kernels()
    quick_plan(open_example([*EXAMPLES][-1]).edit(ties="best"))
    return content_key().encode()


def work_out(_: Progress, question: Question, body: bytes) -> bytes:
    try:
        return as_json(question(_parsed(body)))
    except InputError as error:
        return as_json({"problems": error.shown()})
    except Exception:
        logging.getLogger(__name__).exception("A request failed")
        return as_json(
            {"problems": ["Something went wrong with that, and the study is as it was."]}
        )


def _parsed(body: bytes) -> Any:
    try:
        return json.loads(body)
    except (ValueError, RecursionError):
        raise InputError("The request is not JSON that the server can read.") from None


def as_json(answer: Json) -> bytes:
    return to_json_plotly(answer).encode()
