"""The card that says why the selected line or bus has its place in the plan."""

import numpy as np
from dash import html
from dash.development.base_component import Component

from gridmend import Plan
from gridmend.network.feeder import NONE
from gridmend.output.phrases import figure, hours
from layouts.parts import (
    Child,
    attributes,
    button,
    edit_field,
    facts,
    icon_button,
    message_slot,
    note,
    row,
    term,
)

RHO = "The ρ-factor: the most weight per repair hour that starting here can bring back."


def line_card(plan: Plan, line: int) -> Component:
    study = plan.study
    feeder, lines = plan.feeder, plan.feeder.lines
    name, tree, schedule = lines.names[line], plan.problem.tree, plan.schedule
    ends = (feeder.buses.names[end[line]] for end in (lines.from_bus, lines.to_bus))
    pairs: list[tuple[Child, Child]] = [("Buses", " to ".join(ends))]
    if lines.length_km[line] > 0:
        pairs.append(("Length", f"{figure(lines.length_km[line], 3)} km"))
    if feeder.buses.kw is not None:
        pairs.append(("Load behind it", f"{figure(feeder.behind_lines(feeder.buses.kw)[line])} kW"))
    if feeder.buses.kw is None or study.settings.basis != "kw" or study.settings.priority:
        pairs.append(("Weight behind it", figure(feeder.behind_lines(plan.weights)[line])))
    for repair in np.flatnonzero(tree.line == line):
        place = int(np.flatnonzero(schedule.order == repair)[0]) + 1
        start, finish = figure(schedule.start[repair], 3), hours(schedule.finish[repair])
        pairs += [
            ("Place in the order", f"{place:,} of {len(tree):,}"),
            (f"Crew {schedule.crew[repair] + 1}", f"{start} to {finish}"),
            (term("Urgency", RHO), figure(plan.problem.one_crew.rho[tree.zone[repair]])),
        ]
    if lines.normally_open[line]:
        reason = "It stays open, so supply does not need it."
    else:
        reason = _what_it_waits_for(plan, int(lines.to_bus[line]), line)
    is_added = line >= len(study.built.lines)
    switch = "Remove switch" if study.switched[line] else "Add switch"
    controls = row(
        _field("Repair hours", "damage", name, study.repair_hours[line]),
        button("Remove tie", "edit", edit="remove_tie", name=name)
        if is_added
        else button(switch, "edit", edit="toggle_switch", name=name),
    )
    first = button("Repair this first", "repairFirst", name=name) if line in tree.line else None
    return card(f"Line {name}", facts(pairs), note(reason), controls, first)


def bus_card(plan: Plan, bus: int) -> Component:
    buses = plan.feeder.buses
    pairs: list[tuple[Child, Child]] = [
        (label, f"{figure(values[bus])}{unit}")
        for label, values, unit in (
            ("Load", buses.kw, " kW"),
            ("Customers", buses.customers, ""),
            ("Weight", plan.weights, ""),
        )
        if values is not None
    ]
    name = buses.names[bus]
    return card(
        f"{buses.labels[bus]} (bus {name})" if buses.labels[bus] else f"Bus {name}",
        facts(pairs),
        note(_what_it_waits_for(plan, bus)),
        _field("Priority factor", "priority", name, plan.study.priority[bus]),
    )


def _what_it_waits_for(plan: Plan, bus: int, line: int = NONE) -> str:
    tree, schedule = plan.problem.tree, plan.schedule
    if not plan.feeder.supply.connected[bus]:
        return "It has no path to a source, and is left out of harm."
    own = tree.bus_zone[bus]
    if plan.bus_hours[bus] > (0 if own == NONE else schedule.energized[own]):
        return f"Power is back at hour {figure(plan.bus_hours[bus], 3)}, when a tie is closed."
    if own == NONE:
        return "It waits for no repair."
    zone, hour = own, schedule.energized[own]
    while schedule.finish[tree.first_repair[zone] : tree.first_repair[zone + 1]].max() < hour:
        zone = tree.parent[zone]
    last = np.flatnonzero((tree.zone == zone) & (schedule.finish == hour))
    back = f"Power is back at hour {figure(hour, 3)}"
    if line in tree.line[last]:
        return f"{back}, as soon as this repair is done."
    return f"{back}. It waits for the repair of line {plan.feeder.lines.names[tree.line[last[0]]]}."


def _field(label: str, edit: str, name: str, value: float) -> Component:
    return edit_field(label, edit, f"{value:.15g}", name)


def card(title: str, *body: Child) -> Component:
    heading = html.Header([html.H2(title), icon_button("Close", "deselect", "close", "quiet")])
    return html.Div(
        [heading, *body, message_slot("card")], className="card", **attributes(data_origin="card")
    )
