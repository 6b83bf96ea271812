"""The card of the selected line or bus."""

from dash.development.base_component import Component

from callbacks.services.plans import shown_plan
from callbacks.services.state import study_of
from layouts import ids
from layouts.harden.options import options_card
from layouts.parts import Json
from layouts.restore.selection import bus_card, line_card


def answer(selection: Json) -> Json:
    return {"page": {ids.SELECTION_CARD: {"children": _card(selection)}}}


def _card(selection: Json) -> Component:
    if selection["kind"] == "line" and selection["view"] == "harden":
        return options_card(study_of(selection["shown"]), selection["name"])
    plan = shown_plan(selection["shown"])
    if selection["kind"] == "line":
        return line_card(plan, plan.feeder.lines.index[selection["name"]])
    return bus_card(plan, plan.feeder.buses.index[selection["name"]])
