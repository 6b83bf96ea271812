"""The sidebar's sections for ties, driving and re-planning."""

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from gridmend import Plan
from gridmend.output.phrases import cost_of_limits, field_remarks
from gridmend.output.wording import when
from layouts import ids
from layouts.parts import (
    button,
    edit_field,
    folded,
    note,
    optional,
    row,
    section,
    segments,
    select,
    setting_number,
    shown_for,
)

TIES = {
    "open": "Leave them open",
    "best": "Close those that help most",
    "spt": "Shortest repair paths",
    "mst": "Least repair work",
    "wspt": "Paths through heavy loads",
}


def tie_section() -> Component:
    return section(
        "Tie switches",
        "ties",
        select(ids.setting("ties"), "Normally open lines", TIES),
        note(id=ids.FIELD_NOTES["ties"]),
        folded(
            "What the wires can carry",
            segments(
                ids.setting("limits"),
                "Limits on ties",
                {"on": "Keep to limits", "off": "Ignore them"},
                value="on",
                fullWidth=True,
            ),
            row(
                setting_number("max_loading", "Loading up to (%)"),
                setting_number("min_voltage", "Voltage from (pu)", step=0.01),
            ),
            setting_number("load_factor", "Load factor (more for cold-load pickup)", step=0.1),
            note("Loading is against emergency ratings. Set one on a line's card, or under Lines."),
        ),
        folded(
            "Add a tie",
            button(
                "Click its two buses",
                "place",
                "plus",
                edit="add_tie",
                takes="bus",
                steps="Click one bus.|Click the other.",
            ),
            edit_field("Or name them", "add_tie", placeholder="bus, bus"),
        ),
    )


def driving_section() -> Component:
    return section(
        "Driving",
        "driving",
        segments(
            ids.setting("driving-enabled"),
            "Driving",
            {"off": "Ignore", "on": "Count"},
            value="off",
            fullWidth=True,
        ),
        note(id=ids.FIELD_NOTES["driving"]),
        html.Div(id=ids.TRAVEL_PANEL, className="group"),
        folded(
            "Depots, speed and scale",
            button(
                "Place the depot",
                "place",
                "pin",
                edit="place_depot",
                steps="Click where the crews start.",
            ),
            edit_field("Or name its bus", "place_depot"),
            button(
                "Add another depot",
                "place",
                "plus",
                edit="add_depot",
                steps="Click where it is. It takes its share of the crews.",
            ),
            row(
                setting_number("driving-speed_kmh", "Speed (km/h)"),
                setting_number("driving-detour", "Detour factor"),
            ),
            optional(setting_number("km_per_unit", "Map scale (km per unit of x and y)")),
        ),
    )


def clock_section() -> Component:
    start = dmc.TextInput(
        id=ids.setting("start_time"),
        label="The storm's work began",
        inputProps={"type": "datetime-local"},
        size="xs",
    )
    zone = dmc.TextInput(
        id=ids.setting("time_zone"), label="Of all clock times", size="xs", debounce=True
    )
    during = [
        note("Mark jobs under Repairs, or on a line's card."),
        row(
            button("Status list", "chooseFiles", "open", list="status"),
            button("Start over", "edit", edit="back_to_start"),
        ),
        folded(
            "Steady orders",
            segments(
                ids.setting("lock_next"),
                "Each crew's next job",
                {"on": "Lock next jobs", "off": "Leave them free"},
                value="on",
                fullWidth=True,
            ),
            setting_number("least_gain", "Change other orders only to save (%)", step=0.5),
            note("Pin a job to a crew on its line's card, or an area on its own."),
        ),
    ]
    return section(
        "",
        "progress",
        optional(start),
        row(
            edit_field("It is now", "replan", id=ids.NOW, placeholder="hour"),
            button("As played", "replanNow"),
        ),
        note(id=ids.FIELD_NOTES["progress"]),
        shown_for("replanning", *during),
        shown_for("clock", folded("Time zone", optional(zone))),
    )


def field_notes(plan: Plan) -> dict[str, str]:
    """The results panel says how re-planning came out, so its note here lists what was set."""
    progress = ""
    if plan.study.record.is_running:
        begun = [state for state in plan.study.jobs if state.work]
        done = sum(state.stage == "done" for state in begun)
        progress = f"At {when(plan.study, plan.study.now)}: {done:,} done, {len(begun) - done:,} under way."
        if assumed := sum(not state.is_reported for state in begun):
            progress += f" {assumed:,} of these are only assumed."
    remarks = field_remarks(plan)
    ties = f"{remarks.get('ties', '')} {cost_of_limits(plan)}".strip()
    ties = "" if plan.is_stand_in and not plan.ties_closed else ties
    return {**remarks, "ties": ties, "progress": progress}
