"""The card of the selected line, bus, area or ticket."""

from dash.development.base_component import Component

from callbacks.services.plans import estimates_of_plan, shown_plan
from callbacks.services.state import study_of
from gridmend.output.storm_phrases import estimate_sentence
from layouts import ids
from layouts.harden.options import measures_card, options_card
from layouts.parts import Json
from layouts.restore.areas import area_card, box_round, result_of
from layouts.restore.selection import bus_card, line_card
from layouts.restore.tickets import box_round_ticket, ticket_card, ticket_to_settle


def answer(selection: Json) -> Json:
    if selection["kind"] == "area":
        result = result_of(plan := shown_plan(selection["shown"]), selection["row"])
        where = {"box": box_round(plan, result.area), "buses": result.area.buses.tolist()}
        return _showing(area_card(result)) | where
    if selection["kind"] == "ticket":
        ticket = ticket_to_settle(study := study_of(selection["shown"]), selection["row"])
        where = {"box": box_round_ticket(study, ticket)} if ticket.position or ticket.line else {}
        return _showing(ticket_card(ticket, selection["row"])) | where
    return _showing(_card(selection))


def _showing(card: Component) -> Json:
    return {"page": {ids.SELECTION_CARD: {"children": card}}}


def _card(selection: Json) -> Component:
    name = selection["name"]
    if selection["kind"] == "line" and selection["view"] == "harden":
        study = study_of(selection["shown"])
        is_case = study.options.harden_view.question == "case"
        return (measures_card if is_case else options_card)(study, name)
    plan = shown_plan(selection["shown"])
    if selection["kind"] == "line":
        return line_card(plan, plan.feeder.lines.index[name])
    bus, options, sentence = plan.feeder.buses.index[name], plan.study.options, ""
    # An estimate takes a simulation, so only a storm that is being run gets one unasked.
    if (options.calendar.start_time or plan.study.record.is_running) and plan.bus_hours[
        bus
    ] > plan.study.now:
        found = estimates_of_plan(plan)
        sentence = estimate_sentence(found, found.bus(name))
    return bus_card(plan, bus, sentence)
