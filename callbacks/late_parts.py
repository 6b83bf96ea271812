"""Serves the parts of the page that are mounted after the first plan shows."""

from dash import ClientsideFunction, Dash, Input, Output
from flask import Response

from callbacks.questions import as_json, prepare_a_helper, respond
from callbacks.services.config import current_site
from layouts import ids
from layouts.shell.page import late_parts


def register(app: Dash) -> None:
    parts = late_parts(current_site())
    content = as_json({"parts": list(parts.values())})

    def parts_of_the_page() -> Response:
        prepare_a_helper()  # A page is open, and its first tie would otherwise wait for one.
        return respond(content)

    app.server.add_url_rule(
        f"{app.config.routes_pathname_prefix}parts", view_func=parts_of_the_page
    )
    # They go in through a callback, since only then does Dash restore the controls that persist.
    app.clientside_callback(
        ClientsideFunction("gridmend", "lateParts"),
        [Output(name, "children") for name in parts],
        Input(ids.DIALOGS, "n_clicks_timestamp"),
        prevent_initial_call=True,
    )
