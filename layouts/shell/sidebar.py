"""The study as four questions. Each states its present answer, and opens to its controls."""

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from gridmend.scheduling.methods import METHODS
from gridmend.work.catalogue import WORDS
from layouts import ids
from layouts.parts import (
    button,
    folded,
    note,
    number_input,
    optional,
    question,
    row,
    section,
    segments,
    select,
    setting_number,
    shown_for,
)
from layouts.shell.controls import BASES, SWITCH_MODES
from layouts.shell.crew_section import crew_section
from layouts.shell.field_sections import clock_section, driving_section, tie_section
from layouts.shell.view_sections import view_sections

KINDS = {kind: kind.capitalize() for kind in WORDS} | {"unknown": "No estimate"}
KINDS_IN_ROWS = (("pole", "wire"), ("tree", "crossarm"), ("transformer", "unknown"))


def sidebar() -> list[Component]:
    sections = [
        *view_sections(),
        question("What broke", "broke", _damage()),
        question("Who works", "works", crew_section(), driving_section()),
        question("Who matters", "matters", _priorities()),
        question("How the network is run", "network", _switches(), tie_section()),
        clock_section(),
        _method(),
    ]
    history = [
        button("Undo", "undo", "undo"),
        button("Redo", "redo", "redo"),
        button("Reset", "reset", "reset"),
    ]
    return [html.Div(sections, className="sections"), html.Div(history, className="history")]


def _damage() -> Component:
    catalogue = [
        row(*(setting_number(f"catalogue-{kind}", KINDS[kind]) for kind in pair))
        for pair in KINDS_IN_ROWS
    ]
    return section(
        "",
        "damage",
        note("Choose Damage above the map and click lines, or:"),
        button("Load tickets or damage", "chooseFiles", "open", list="damage"),
        row(
            number_input(ids.STORM_PERCENT, "Lines hit (%)", 10, persistence=True),
            button("Draw a storm", "randomStorm"),
        ),
        button("Clear damage", "clearDamage"),
        folded(
            "Hours for each kind of ticket",
            *catalogue,
            note("The defaults are illustrative. Each is multiplied by the ticket's count."),
            setting_number("ticket_metres", "Place tickets within (m)"),
        ),
        folded(
            "Seed and the thesis's recipe",
            number_input(ids.STORM_SEED, "Seed of the next storm", 1, persistence=True),
            button("Thesis recipe", "thesisStorm"),
        ),
    )


def _priorities() -> Component:
    estimate = setting_number(
        "kw_per_customer", "Estimate customers: kW for each", placeholder="such as 5"
    )
    return section(
        "",
        "priorities",
        select(ids.setting("basis"), "Weigh outages by", BASES),
        optional(estimate),
        note(
            "Choose Priority above the map and click a bus to make it critical. A bus's card can give "
            "it a time to be back by."
        ),
    )


def _switches() -> Component:
    return section(
        "Switches",
        "switches",
        segments(ids.setting("switches"), "Switches", SWITCH_MODES, value="all", fullWidth=True),
        note(id=ids.SWITCH_NOTE),
        dmc.Switch(
            id=ids.COLOUR_ZONES,
            label="Colour the zones",
            size="xs",
            checked=False,
            persistence=True,
        ),
    )


def _method() -> Component:
    titles = {name: method.title for name, method in METHODS.items()}
    order = select(ids.setting("method"), "Order of repairs", titles)
    effort = number_input(ids.setting("effort"), "Search effort (s)", debounce=600)
    limit = number_input(ids.setting("time_limit"), "Time limit (s)", debounce=600)
    return section(
        "",
        "method",
        shown_for("field", button("Use the thesis's plain model", "edit", edit="plain_model")),
        shown_for("plans", note(id=ids.METHOD_NOTE)),
        folded("Method", shown_for("plans", order), optional(effort), optional(limit)),
    )
