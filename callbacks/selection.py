"""The card of the selected line, bus or area."""

from dash.development.base_component import Component

from callbacks.services.plans import shown_plan
from callbacks.services.state import study_of
from layouts import ids
from layouts.harden.options import options_card
from layouts.parts import Json
from layouts.restore.areas import area_card, box_round, result_of
from layouts.restore.selection import bus_card, line_card


def answer(selection: Json) -> Json:
    if selection["kind"] == "area":
        result = result_of(plan := shown_plan(selection["shown"]), selection["row"])
        page = {ids.SELECTION_CARD: {"children": area_card(result)}}
        return {
            "page": page,
            "box": box_round(plan, result.area),
            "buses": result.area.buses.tolist(),
        }
    return {"page": {ids.SELECTION_CARD: {"children": _card(selection)}}}


def _card(selection: Json) -> Component:
    if selection["kind"] == "line" and selection["view"] == "harden":
        return options_card(study_of(selection["shown"]), selection["name"])
    plan = shown_plan(selection["shown"])
    if selection["kind"] == "line":
        return line_card(plan, plan.feeder.lines.index[selection["name"]])
    return bus_card(plan, plan.feeder.buses.index[selection["name"]])
