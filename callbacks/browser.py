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
    forward("feeder", Input(ids.FEEDER, "value"))
    forward(
        "setting",
        *(Input(ids.setting(name), "value") for name in SETTINGS),
        Input(ids.BUDGET_SLIDER, "value"),
    )
    forward(
        "preferences",
        *(
            Input(control, "value")
            for control in (
                ids.TOOL,
                ids.TOOL_HOURS,
                ids.TOOL_FACTOR,
                ids.STORM_PERCENT,
                ids.STORM_SEED,
                ids.DOCK,
                ids.VIEW,
                ids.QUESTION,
            )
        ),
        Input(ids.COLOUR_ZONES, "checked"),
        at_start=True,
    )
