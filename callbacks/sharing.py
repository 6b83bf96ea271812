"""Share links. A shared study is written once and only ever read, so no visitor can change it."""

import json
from contextlib import suppress
from typing import Annotated, Any

from dash import Dash
from flask import Response, jsonify, request
from pydantic import Field

from callbacks.services.bodies import Body, State
from callbacks.services.config import current_site
from callbacks.services.plans import study_to_keep
from callbacks.services.readers import in_reader
from callbacks.services.state import state_of, study_of
from callbacks.services.store import store_share, stored_share
from gridmend import InputError
from gridmend.basics.limits import MEGABYTE, check_size
from layouts.parts import Json

SHARE_VERSION = 1
MOST_PLACE_BYTES = 2000
MOST_PLACE_BRACKETS = 20
LONGEST_NAME = 200


class _Share(Body):
    state: State
    pinned: State | None = None
    outcome: dict[str, Any] | None = None
    """The plan that the browser holds."""
    place: dict[str, Any]
    name: Annotated[str, Field(max_length=LONGEST_NAME)] | None = None


def register(app: Dash) -> None:
    prefix = app.config.routes_pathname_prefix
    app.server.add_url_rule(f"{prefix}share", view_func=share, methods=["POST"])
    app.server.add_url_rule(f"{prefix}share/<name>", view_func=shared)


def share() -> Response:
    try:
        # A form on another site cannot set this type.
        if not request.is_json:
            raise InputError("The request is not JSON.")
        _check_size(request.content_length or 0)
        posted = request.get_data()
        _check_size(len(posted))
        return jsonify(id=store_share(in_reader(share_file, posted)))
    except InputError as error:
        return jsonify(problems=list(error.problems))


def shared(name: str) -> Response:
    try:
        return Response(stored_share(name), mimetype="application/json")
    except InputError as error:
        return jsonify(problems=error.shown())


def share_file(posted: bytes) -> bytes:
    """The file to store. It takes the feeder to check, so this is for a reader process."""
    asked = _Share.parsed(posted)
    share = {
        "version": SHARE_VERSION,
        "state": state_of(
            asked.state.base, study_to_keep(asked.state.as_json() | {"outcome": asked.outcome})
        ),
        "pinned": asked.pinned and _checked(asked.pinned),
        "place": _plain(asked.place),
    }
    if asked.name is not None:
        share["name"] = asked.name
    content = json.dumps(share, separators=(",", ":")).encode()
    _check_size(len(content))
    return content


def _check_size(size: int) -> None:
    check_size("The study to share", size, current_site().caps.share_mb * MEGABYTE)


def _checked(state: State) -> Json:
    return state_of(state.base, study_of(state.as_json()))


def _plain(place: Json) -> Json:
    """Small, shallow and with no NaN, which a browser would not read back."""
    with suppress(ValueError):
        text = json.dumps(place, allow_nan=False)
        if len(text) <= MOST_PLACE_BYTES and sum(map(text.count, "[{")) <= MOST_PLACE_BRACKETS:
            return place
    raise InputError("The view cannot be shared.")
