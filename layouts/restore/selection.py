"""The card that says why the selected line or bus has its place in the plan."""

import numpy as np
from dash import html
from dash.development.base_component import Component

from gridmend import Plan, Study
from gridmend.analyses.stakes import darkened
from gridmend.basics.errors import listed
from gridmend.electrical.readings import rated_amps
from gridmend.network.feeder import NONE
from gridmend.network.phases import letters
from gridmend.output.wording import figure, period, when
from gridmend.work.problem import SAME_HOUR
from layouts.parts import (
    Child,
    attributes,
    button,
    caution,
    edit_field,
    facts,
    icon_button,
    message_slot,
    note,
    row,
    term,
)
from layouts.restore.jobs import job_parts
from layouts.restore.switching import steps_on, why_not_back_fed

MOST_JOBS = 8
NO_SWITCH = "It has no switch of its own, so its whole zone is dark while it is broken."
RHO = "The ρ-factor: the most weight per repair hour that starting here can bring back."


def line_card(plan: Plan, line: int) -> Component:
    study = plan.study
    feeder, lines = plan.feeder, plan.feeder.lines
    name, jobs = lines.names[line], study.damage.on(line)
    ends = (feeder.buses.names[end[line]] for end in (lines.from_bus, lines.to_bus))
    pairs: list[tuple[Child, Child]] = [("Buses", " to ".join(ends))]
    if lines.length_km[line] > 0:
        pairs.append(("Length", f"{figure(lines.length_km[line], 3)} km"))
    pairs += _load_facts(plan, line)
    if jobs:
        pairs += _job_facts(plan, jobs)
    pairs += _wire_facts(study, line)
    steps = steps_on(plan, line)
    if lines.normally_open[line]:
        reasons = [note(steps or "It stays open, so supply does not need it.")]
    else:
        reasons = [
            note(f"{_what_it_waits_for(plan, int(lines.to_bus[line]), line)} {steps}".strip())
        ]
    # Of a line that is left open, it is the end that is dark for longer that waits for it.
    later = max((lines.from_bus[line], lines.to_bus[line]), key=lambda bus: plan.bus_hours[bus])
    reasons += why_not_back_fed(plan, int(later))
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
    can_move = any(study.jobs[job].stage == "not started" for job in jobs)
    first = button("Repair this first", "repairFirst", name=name) if can_move else None
    more = row(
        button("Add a job", "edit", edit="add_job", name=name),
        button("Add tree work", "edit", edit="add_job", name=name, value="tree"),
    )
    rating = None
    if study.options.network.ties != "open" or study.network.is_open[line]:
        amps = rated_amps(study.feeder, study.limits)[line]
        rating = edit_field(
            "Emergency rating (A)",
            "rating",
            f"{amps:.15g}" if amps > 0 else "",
            name,
            placeholder="none",
        )
    return card(
        f"Line {name}",
        *reasons,
        *_progress(plan, jobs),
        facts(pairs),
        controls,
        rating,
        *([more, first] if jobs else []),
    )


def _progress(plan: Plan, jobs: range) -> list[Child]:
    """Open jobs come first. Of a line with very many, only some are shown."""
    numbered = sorted(enumerate(jobs, 1), key=lambda pair: plan.study.jobs[pair[1]].stage == "done")
    return [part for number, job in numbered[:MOST_JOBS] for part in job_parts(plan, job, number)]


def _load_facts(plan: Plan, line: int) -> list[tuple[Child, Child]]:
    """As the feeder is normally run, however the plan goes round the line. For a tie, as the plan uses it."""
    study, pairs = plan.study, list[tuple[Child, Child]]()
    network = plan.network if study.network.is_open[line] else study.network
    if network.is_open[line]:
        return pairs
    feeder = network.feeder
    if feeder.buses.kw is not None:
        behind = feeder.behind_lines(feeder.buses.kw)[line]
        pairs.append(("Load behind it", f"{figure(behind)} kW"))
        dark = darkened(network, feeder.buses.kw)[line]
        if not network.switched[line] and dark > behind:
            pairs.append((term("Load that waits for it", NO_SWITCH), f"{figure(dark)} kW"))
    if study.options.loads.basis != "kw" or study.options.loads.priority:
        pairs.append(("Weight behind it", figure(feeder.behind_lines(plan.weights)[line])))
    return pairs


def _wire_facts(study: Study, line: int) -> list[tuple[Child, Child]]:
    lines = study.feeder.lines
    known = [
        letters(lines.phases[line]),
        f"{figure(lines.kv[line])} kV" if lines.kv[line] > 0 else "",
    ]
    return [("Phases", ", ".join(filter(None, known)))] if any(known) else []


def _job_facts(plan: Plan, jobs: range) -> list[tuple[Child, Child]]:
    schedule = plan.schedule
    if not len(places := np.flatnonzero(np.isin(plan.order, jobs)) + 1):
        return []
    pairs: list[tuple[Child, Child]] = [
        ("Place in the order", f"{listed([f'{at:,}' for at in places])} of {len(plan.order):,}")
    ]
    for number, job in enumerate(jobs[:MOST_JOBS], 1):
        if plan.problem.is_on_hold[job]:
            continue
        what = (
            "Trees: "
            if plan.study.damage.is_tree[job]
            else (f"Job {number}: " if len(jobs) > 1 else "")
        )
        who = what + plan.crew_names[schedule.crew[job]]
        pairs.append((who, period(plan.study, schedule.start[job], schedule.finish[job])))
    return [*pairs, (term("Urgency", RHO), figure(plan.rho[jobs[0]]))]


def bus_card(plan: Plan, bus: int, estimate: str = "") -> Component:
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
    name, options = buses.names[bus], plan.study.options
    is_first, hour = name in options.loads.restore_first, options.loads.restore_by.get(name)
    due = (
        ""
        if hour is None
        else plan.study.clock.words(hour)
        if options.calendar.start_time
        else f"{hour:g}"
    )
    is_late = hour is not None and plan.bus_hours[bus] > hour + 2 * SAME_HOUR
    example = "18:00" if options.calendar.start_time else "an hour"
    return card(
        f"{buses.labels[bus]} (bus {name})"
        if buses.labels[bus] not in ("", name)
        else buses.labels[bus] or f"Bus {name}",
        html.P(html.Strong(estimate)) if estimate else None,
        caution(f"The plan does not have it back by {due}." if is_late else ""),
        note(_what_it_waits_for(plan, bus)),
        note(_interruptions(plan, bus)),
        *why_not_back_fed(plan, bus),
        facts(pairs),
        row(
            edit_field("Name", "label", buses.labels[bus], name, placeholder="such as Hospital"),
            _field("Priority factor", "priority", name, plan.study.priority[bus]),
        ),
        row(
            edit_field("Restore by", "restore_by", due, name, placeholder=example),
            button(
                "Not first" if is_first else "Restore first",
                "edit",
                edit="restore_first",
                name=name,
            ),
        ),
    )


def _interruptions(plan: Plan, bus: int) -> str:
    """Say when a bus is without power, unless that is just once, from the start."""
    own, off, on = plan.interruptions
    spans = sorted(zip(off[own == bus].tolist(), on[own == bus].tolist(), strict=True))
    if not any(start for start, _ in spans):
        return ""
    return f"Without power: {listed([period(plan.study, *span) for span in spans], 4)}."


def _what_it_waits_for(plan: Plan, bus: int, line: int = NONE) -> str:
    zones, schedule = plan.problem.zones, plan.schedule
    if not plan.feeder.supply.connected[bus]:
        return "It has no path to a source, and is left out of harm."
    if (zone := plan.formulation.zone_of_bus[bus]) == NONE:
        return "It waits for no repair."
    if not (hour := schedule.energized[zone]):
        return "It has power from the start."
    if hour <= plan.study.now:
        return f"Power came back {when(plan.study, hour, 'at')}."
    back, is_last = (
        f"{'By the plan, power' if plan.study.options.calendar.start_time else 'Power'} is back "
        f"{when(plan.study, hour, 'at')}",
        schedule.finish == hour,
    )
    while not len(last := np.flatnonzero(is_last & (plan.problem.jobs.zone == zone))):
        above = zones.parent[zone]
        if above == NONE or schedule.energized[above] < hour:
            return f"{back}, when it is switched on."
        zone = above
    job = plan.study.jobs[last[0]].job
    repair = f"ticket {job.ticket}" if job.ticket else f"line {job.line}"
    if plan.problem.is_on_hold[last[0]]:
        return f"It waits for {repair}, which is on hold, so there is no time for it yet."
    if line in plan.lines[last]:
        return f"{back}, as soon as this repair is done."
    return f"{back}. It waits for the repair of {repair}, by {plan.crew_names[schedule.crew[last[0]]]}."


def _field(label: str, edit: str, name: str, value: float) -> Component:
    return edit_field(label, edit, f"{value:.15g}", name)


def card(title: str, *body: Child) -> Component:
    heading = html.Header([html.H2(title), icon_button("Close", "deselect", "close", "quiet")])
    return html.Div(
        [heading, *body, message_slot("card")], className="card", **attributes(data_origin="card")
    )
