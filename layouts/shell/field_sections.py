"""The sidebar's sections for ties, driving and re-planning."""

from dash import html
from dash.development.base_component import Component

from gridmend import Plan
from gridmend.output.phrases import cost_of_limits, field_remarks
from gridmend.output.wording import figure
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
)

TIES = {
    "open": "Leave them open",
    "best": "Close those that help most",
    "spt": "Shortest repair paths",
    "mst": "Least repair work",
    "wspt": "Paths through heavy loads",
}


def field_sections() -> list[Component]:
    return [_ties(), _driving(), _replanning()]


def _ties() -> Component:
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
                buses="yes",
                steps="Click one bus.|Click the other.",
            ),
            edit_field("Or name them", "add_tie", placeholder="bus, bus"),
        ),
    )


def _driving() -> Component:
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


def _replanning() -> Component:
    during = [
        note("Now add the damage found since, or revise hours. What is done stays fixed."),
        button("Load a status list", "chooseFiles", "open", list="status"),
    ]
    return section(
        "Re-plan in mid-storm",
        "situation",
        row(edit_field("It is now hour", "replan"), button("As played", "replanNow")),
        html.Div(during, className="group for-replanning"),
        note(id=ids.FIELD_NOTES["situation"]),
        button("Back to hour 0", "merge", settings='{"situation": null}'),
    )


def field_notes(plan: Plan) -> dict[str, str]:
    """The results panel says how re-planning came out, so its note here lists what was set."""
    settings = plan.study.settings
    progress = ""
    if situation := settings.situation:
        done = sum(work.finish is not None for work in situation.work)
        begun = len(situation.work) - done
        progress = f"At hour {figure(situation.hour)}: {done:,} done, {begun:,} under way."
    remarks = field_remarks(plan)
    ties = f"{remarks.get('ties', '')} {cost_of_limits(plan)}".strip()
    return {**remarks, "ties": ties, "situation": progress}
