"""Hands the page's events to the scripts in assets/. None of this calls the server."""

from dash import ClientsideFunction, Dash, Input

from layouts import ids
from layouts.shell.controls import SETTINGS


def register(app: Dash) -> None:
    def forward(function: str, *inputs: Input, at_start: bool = False) -> None:
        app.clientside_callback(
            ClientsideFunction("gridmend", function), *inputs, prevent_initial_call=not at_start
        )

    forward("treeTap", Input(ids.TREE, "tapNodeData"))
    forward(
        "setting",
        *(Input(ids.setting(name), "value") for name in SETTINGS),
        Input(ids.BUDGET_SLIDER, "value"),
    )
    # Dash calls a callback only when all its inputs are in the page, and some are mounted late.
    early = (ids.TOOL, ids.TOOL_HOURS, ids.TOOL_FACTOR, ids.VIEW, ids.COLOUR)
    late = (ids.STORM_PERCENT, ids.STORM_SEED, ids.DOCK, ids.QUESTION, ids.TIMELINE_CREWS)
    forward("preferences", *(Input(control, "value") for control in early), at_start=True)
    forward(
        "preferences",
        *(Input(control, "value") for control in late),
        Input(ids.COLOUR_ZONES, "checked"),
        Input(ids.SIDEBAR, "n_clicks_timestamp"),  # Set once they are, to read their first values.
    )
