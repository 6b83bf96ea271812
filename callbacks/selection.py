"""Keeps the card of the selected line or bus current."""

from dash import Dash, Input, Output
from dash.development.base_component import Component

from callbacks.services.plans import shown_plan
from callbacks.services.state import study_of
from layouts import ids
from layouts.harden.options import options_card
from layouts.parts import Json
from layouts.restore.selection import bus_card, line_card


def register(app: Dash) -> None:
    @app.callback(
        Output(ids.SELECTION_CARD, "children"),
        Input(ids.SELECTION, "data"),
        prevent_initial_call=True,
    )
    def explain(selection: Json | None) -> Component | None:
        if not selection:
            return None
        plan = shown_plan(selection["shown"])
        if selection["kind"] == "line" and selection["view"] == "harden":
            return options_card(study_of(selection["shown"]), selection["name"])
        if selection["kind"] == "line":
            return line_card(plan, plan.feeder.lines.index[selection["name"]])
        return bus_card(plan, plan.feeder.buses.index[selection["name"]])
