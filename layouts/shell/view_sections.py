"""The sidebar's sections that belong to one view."""

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from gridmend.hardening.methods import HARDENING_METHODS
from gridmend.scheduling.methods import METHODS, POLICIES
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
THREATS = {"damage": "This damage", "storm": "A wind storm"}
SHAPES = {
    "uniform": "The same everywhere",
    "centre": "Round a centre",
    "track": "Along a track",
    "none": "None: my own chances",
}


def view_sections() -> list[Component]:
    return [_what_if(), _uncertainty(), _hardening(), _storm()]


def _what_if() -> Component:
    return section(
        "What if",
        "what-if",
        button("Compare scenarios", "manageScenarios", "copy"),
        note("Or pin this study, then change anything to see who gains and who waits longer."),
        row(button("Pin", "pin", "pin"), button("Unpin", "unpin")),
        optional(
            setting_number(
                "more_crews", "How many more crews to weigh", placeholder="a quarter more"
            )
        ),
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


def _hardening() -> Component:
    methods = {name: method.title for name, method in HARDENING_METHODS.items()}
    slider = dmc.Slider(
        id=ids.BUDGET_SLIDER, value=0, size="sm", thumbLabel="Budget", showLabelOnHover=False, my=4
    )
    return section(
        "Hardening",
        "hardening",
        optional(setting_number("hardening-budget", "Budget", thousandSeparator=",")),
        slider,
        segments(
            ids.setting("hardening-threat"), "Threat", THREATS, value="damage", fullWidth=True
        ),
        select(ids.setting("hardening-method"), "Chosen by", methods),
        setting_number("hardening-new_switches", "New switches to propose"),
        folded(
            "Money",
            setting_number("hardening-outage_cost", "Cost of one unit of harm"),
            setting_number("hardening-storms_per_year", "Such storms a year"),
            row(
                setting_number("hardening-lifetime", "Lifetime (years)"),
                setting_number("hardening-discount_percent", "Discount (%)"),
            ),
        ),
        folded(
            "Options",
            note("Click a line on the map to force or forbid its options."),
            button("Load an options table", "chooseFiles", "open", list="options"),
            edit_field(
                "Add an option", "add_option", placeholder="line, option, cost, hours saved"
            ),
            button("Use the catalogue", "set", field="options", value="[]"),
            button(
                "Clear forced and forbidden",
                "merge",
                settings='{"hardening": {"forced": {}, "forbidden": []}}',
            ),
        ),
        view="harden",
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
