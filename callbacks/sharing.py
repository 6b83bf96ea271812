"""Share links. A shared study is written once and only ever read, so no visitor can change it."""

import json

from dash import Dash
from flask import Response, jsonify, request

from callbacks.services.state import state_of, study_of
from callbacks.services.store import store_share, stored_share
from gridmend import InputError
from layouts.parts import Json

MOST_PLACE_BYTES = 2000


def register(app: Dash) -> None:
    prefix = app.config.routes_pathname_prefix
    app.server.add_url_rule(f"{prefix}share", view_func=share, methods=["POST"])
    app.server.add_url_rule(f"{prefix}share/<name>", view_func=shared)


def share() -> Response:
    asked = request.get_json()
    try:
        if len(json.dumps(asked["place"])) > MOST_PLACE_BYTES:
            raise InputError("The view cannot be shared.")
        pinned = asked.get("pinned") and _checked(asked["pinned"])
        return jsonify(
            id=store_share(
                {"state": _checked(asked["state"]), "pinned": pinned, "place": asked["place"]}
            )
        )
    except InputError as error:
        return jsonify(problems=error.shown())


def shared(name: str) -> Response:
    try:
        return jsonify(stored_share(name))
    except InputError as error:
        return jsonify(problems=error.shown())


def _checked(state: Json) -> Json:
    return state_of(state["base"], study_of(state))
