"""The sidebar's sections that belong to one view."""

import dash_mantine_components as dmc
from dash.development.base_component import Component

from gridmend.hardening.case_settings import CLIMATES
from gridmend.hardening.methods import HARDENING_METHODS
from gridmend.hazards.fragility import WOOD_POLES
from gridmend.scheduling.methods import METHODS, POLICIES
from gridmend.uncertainty.distributions import DISTRIBUTIONS
from layouts import ids
from layouts.parts import (
    button,
    edit_field,
    folded,
    note,
    optional,
    question,
    row,
    section,
    segments,
    select,
    setting_number,
    shown_for,
)

QUESTIONS = {"times": "Repair times", "storms": "Future storms"}
HARDENING_QUESTIONS = {"case": "The case", "lines": "Line by line"}
THREATS = {"damage": "This damage", "storm": "A wind storm"}
CLIMATE_TITLES = {name: f"{name.capitalize()} (illustrative)" for name in CLIMATES} | {
    "own": "My own"
}
POLE_CURVES = {
    **{name: f"Wood, {name.removeprefix('wood-')} years old (Salman)" for name in WOOD_POLES},
    "quanta": "Hurricane records (Quanta)",
    "own": "My own figures",
}
SPAN_CURVES = {"quanta": "Mostly from trees (Quanta)", "none": "None fail"}
SHAPES = {
    "uniform": "The same everywhere",
    "centre": "Round a centre",
    "track": "Along a track",
    "none": "None: my own chances",
}


def view_sections() -> list[Component]:
    return [_what_if(), _uncertainty(), _hardening(), *_storm()]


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
        shown_for("times", *times),
        setting_number("seed", "Seed of the sampling"),
        view="uncertainty",
    )


def _hardening() -> Component:
    methods = {name: method.title for name, method in HARDENING_METHODS.items()}
    slider = dmc.Slider(
        id=ids.BUDGET_SLIDER, value=0, size="sm", thumbLabel="Budget", showLabelOnHover=False, my=4
    )
    currency = dmc.TextInput(
        id=ids.setting("case-currency"), label="Currency", size="xs", debounce=True
    )
    return section(
        "Hardening",
        "hardening",
        segments(
            ids.setting("hardening-question"),
            "Question",
            HARDENING_QUESTIONS,
            value="case",
            fullWidth=True,
        ),
        optional(setting_number("hardening-budget", "Budget", thousandSeparator=",")),
        slider,
        shown_for(
            "case", select(ids.setting("case-climate_name"), "Storm climate", CLIMATE_TITLES)
        ),
        shown_for(
            "lines",
            segments(
                ids.setting("hardening-threat"), "Threat", THREATS, value="damage", fullWidth=True
            ),
            select(ids.setting("hardening-method"), "Chosen by", methods),
            setting_number("hardening-new_switches", "New switches to propose"),
        ),
        folded(
            "Money",
            optional(setting_number("hardening-outage_cost", "Flat price of an outage")),
            row(setting_number("hardening-discount_percent", "Discount (%)"), currency),
            shown_for(
                "case",
                setting_number("case-crew_hour_cost", "Repair work, a crew-hour"),
                setting_number("case-switch_cost", "A new switch", thousandSeparator=","),
                row(
                    setting_number("case-switch_life_years", "Its life (years)"),
                    setting_number("case-switch_upkeep", "Yearly upkeep"),
                ),
            ),
            shown_for("rate", setting_number("hardening-storms_per_year", "Such storms a year")),
            shown_for("lines", setting_number("hardening-lifetime", "Lifetime (years)")),
        ),
        folded(
            "Options",
            note("Click a line on the map to force or forbid its options."),
            shown_for(
                "lines",
                button("Load an options table", "chooseFiles", "open", list="options"),
                edit_field(
                    "Add an option", "add_option", placeholder="line, option, cost, hours saved"
                ),
                button("Use the catalogue", "set", field="options", value="[]"),
            ),
            button(
                "Clear forced and forbidden",
                "merge",
                settings='{"hardening": {"forced": {}, "forbidden": []}}',
            ),
        ),
        view="harden",
    )


def _storm() -> list[Component]:
    place = row(
        button("Place centre", "place", edit="place_storm", steps="Click the storm's centre."),
        button(
            "Place track",
            "place",
            edit="place_storm",
            steps="Click where it enters.|Click where it leaves.",
        ),
    )
    controls = section(
        "",
        "storm",
        folded(
            "Where it blows",
            select(ids.setting("storm-shape"), "Wind", SHAPES),
            setting_number("storm-width_km", "Width (km)"),
            place,
            edit_field("Centre or track by bus names", "place_storm", placeholder="bus, bus"),
        ),
        folded(
            "What it breaks",
            select(ids.setting("storm-pole_curve"), "Poles", POLE_CURVES),
            row(
                setting_number("storm-median_speed", "Half fail at (m/s)"),
                setting_number("storm-dispersion", "Dispersion"),
            ),
            select(ids.setting("storm-span_curve"), "Spans", SPAN_CURVES),
            button("Load tree exposure", "chooseFiles", "open", list="trees"),
            row(
                setting_number("storm-span_m", "Pole span (m)"),
                setting_number("storm-gust_factor", "Gust factor"),
            ),
            row(
                setting_number("storm-hours_per_pole", "Hours a pole"),
                setting_number("storm-hours_per_span", "Hours a span"),
            ),
            setting_number("storm-tower_median_speed", "Over 35 kV: half fail at (m/s)"),
            row(
                setting_number("storm-tower_span_m", "Tower span (m)"),
                setting_number("storm-hours_per_tower", "Hours a tower"),
            ),
            note("All are illustrative. Speeds are 3-second gusts."),
            button("Load my own chances", "chooseFiles", "open", list="chances"),
        ),
        shown_for(
            "case", optional(setting_number("case-storms", "Storms to draw", placeholder="by size"))
        ),
        shown_for(
            "one-wind",
            setting_number("storm-storms", "Storms to draw"),
            button("Make one draw the damage", "windStorm", "wind"),
        ),
    )
    peak = section("", "peak", setting_number("storm-peak_speed", "Peak gust (m/s)"), view="storms")
    return [shown_for("one-wind", peak), question("The wind", "wind", controls, view="storms")]
