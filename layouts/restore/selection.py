"""The card that says why the selected line or bus has its place in the plan."""

import numpy as np
from dash import html
from dash.development.base_component import Component

from gridmend import Plan
from gridmend.errors import listed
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

MOST_JOBS = 8
RHO = "The ρ-factor: the most weight per repair hour that starting here can bring back."


def line_card(plan: Plan, line: int) -> Component:
    study = plan.study
    feeder, lines = plan.feeder, plan.feeder.lines
    name, jobs = lines.names[line], study.damage.on(line)
    ends = (feeder.buses.names[end[line]] for end in (lines.from_bus, lines.to_bus))
    pairs: list[tuple[Child, Child]] = [("Buses", " to ".join(ends))]
    if lines.length_km[line] > 0:
        pairs.append(("Length", f"{figure(lines.length_km[line], 3)} km"))
    if feeder.buses.kw is not None:
        pairs.append(("Load behind it", f"{figure(feeder.behind_lines(feeder.buses.kw)[line])} kW"))
    if feeder.buses.kw is None or study.settings.basis != "kw" or study.settings.priority:
        pairs.append(("Weight behind it", figure(feeder.behind_lines(plan.weights)[line])))
    if jobs:
        pairs += _job_facts(plan, jobs)
    if lines.normally_open[line]:
        reason = "It stays open, so supply does not need it."
    else:
        reason = _what_it_waits_for(plan, int(lines.to_bus[line]), line)
    is_added = line >= len(study.built.lines)
    switch = "Remove switch" if study.switched[line] else "Add switch"
    controls = row(
        _field(
            "Hours in all" if len(jobs) > 1 else "Repair hours",
            "damage",
            name,
            study.repair_hours[line],
        ),
        button("Remove tie", "edit", edit="remove_tie", name=name)
        if is_added
        else button(switch, "edit", edit="toggle_switch", name=name),
    )
    actions = row(
        button("Repair this first", "repairFirst", name=name),
        button("Add a job", "edit", edit="add_job", name=name),
    )
    return card(f"Line {name}", facts(pairs), note(reason), controls, actions if jobs else None)


def _job_facts(plan: Plan, jobs: range) -> list[tuple[Child, Child]]:
    schedule = plan.schedule
    places = np.flatnonzero(np.isin(schedule.order, jobs)) + 1
    pairs: list[tuple[Child, Child]] = [
        ("Place in the order", f"{listed([f'{at:,}' for at in places])} of {len(schedule.order):,}")
    ]
    for number, job in enumerate(jobs[:MOST_JOBS], 1):
        crew = schedule.crew[job] + 1
        who = f"Job {number}, crew {crew}" if len(jobs) > 1 else f"Crew {crew}"
        pairs.append((who, f"{figure(schedule.start[job], 3)} to {hours(schedule.finish[job])}"))
    return [*pairs, (term("Urgency", RHO), figure(plan.rho[jobs[0]]))]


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
    zones, schedule = plan.problem.zones, plan.schedule
    if not plan.feeder.supply.connected[bus]:
        return "It has no path to a source, and is left out of harm."
    if (zone := plan.formulation.zone_of_bus[bus]) == NONE:
        return "It waits for no repair."
    hour = schedule.energized[zone]
    back, is_last = f"Power is back at hour {figure(hour, 3)}", schedule.finish == hour
    while not len(last := plan.lines[is_last & (plan.problem.jobs.zone == zone)]):
        if zones.earliest[zone] == hour:
            return f"{back}, when a tie is closed."
        zone = zones.parent[zone]
    if line in last:
        return f"{back}, as soon as this repair is done."
    return f"{back}. It waits for the repair of line {plan.feeder.lines.names[last[0]]}."


def _field(label: str, edit: str, name: str, value: float) -> Component:
    return edit_field(label, edit, f"{value:.15g}", name)


def card(title: str, *body: Child) -> Component:
    heading = html.Header([html.H2(title), icon_button("Close", "deselect", "close", "quiet")])
    return html.Div(
        [heading, *body, message_slot("card")], className="card", **attributes(data_origin="card")
    )
