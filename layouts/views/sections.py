"""The sidebar's sections that belong to one view."""

from dash import html
from dash.development.base_component import Component

from gridmend.planning.simulation import POLICIES
from gridmend.scheduling.methods import METHODS
from gridmend.uncertainty.distributions import DISTRIBUTIONS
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

QUESTIONS = {"times": "Repair times", "storms": "Future storms"}
SHAPES = {
    "uniform": "The same everywhere",
    "centre": "Round a centre",
    "track": "Along a track",
    "none": "None: my own chances",
}


def view_sections() -> list[Component]:
    return [_what_if(), _uncertainty(), _storm()]


def _what_if() -> Component:
    return section(
        "What if",
        "what-if",
        note("Pin this study, then change anything to see who gains and who waits longer."),
        row(button("Pin", "pin", "pin"), button("Unpin", "unpin")),
        view="compare",
    )


def _uncertainty() -> Component:
    distributions = {name: distribution.title for name, distribution in DISTRIBUTIONS.items()}
    times = [
        select(ids.setting("uncertainty-distribution"), "Repair times vary as", distributions),
        row(
            optional(setting_number("uncertainty-cv", "Spread (cv)")),
            setting_number("uncertainty-runs", "Runs"),
        ),
        select(
            ids.setting("uncertainty-policy"),
            "Crews follow",
            {n: METHODS[n].title for n in POLICIES},
        ),
    ]
    return section(
        "What is uncertain",
        "uncertainty",
        segments(
            ids.QUESTION,
            "What is uncertain",
            QUESTIONS,
            value="times",
            fullWidth=True,
            persistence=True,
        ),
        html.Div(times, className="group for-times"),
        setting_number("seed", "Seed of the sampling"),
        view="uncertainty",
    )


def _storm() -> Component:
    return section(
        "Wind storm",
        "storm",
        select(ids.setting("storm-shape"), "Wind", SHAPES),
        row(
            setting_number("storm-peak_speed", "Peak (m/s)"),
            setting_number("storm-width_km", "Width (km)"),
        ),
        row(
            button("Place centre", "place", edit="place_storm", steps="Click the storm's centre."),
            button(
                "Place track",
                "place",
                edit="place_storm",
                steps="Click where it enters.|Click where it leaves.",
            ),
        ),
        button("Make one draw the damage", "windStorm", "wind"),
        folded(
            "Illustrative assumptions",
            row(
                setting_number("storm-median_speed", "Half fail at (m/s)"),
                setting_number("storm-dispersion", "Dispersion"),
            ),
            row(
                setting_number("storm-span_m", "Pole span (m)"),
                setting_number("storm-hours_per_pole", "Hours a pole"),
            ),
            setting_number("storm-storms", "Storms to draw"),
            edit_field("Centre or track by bus names", "place_storm", placeholder="bus, bus"),
            button("Load my own chances", "chooseFiles", "open", list="chances"),
        ),
        view="storms",
    )
