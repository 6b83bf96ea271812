"""The study's settings, and the sentences that say what they amount to."""

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from gridmend import Plan, Study
from gridmend.errors import counted
from gridmend.output.phrases import amount_of_work, change, harm_unit
from gridmend.output.wording import figure
from gridmend.scheduling.methods import METHODS
from gridmend.work.catalogue import WORDS
from layouts import ids
from layouts.parts import (
    button,
    folded,
    note,
    number_input,
    optional,
    row,
    section,
    segments,
    select,
    setting_number,
)
from layouts.shell.controls import BASES
from layouts.shell.crew_section import crew_section
from layouts.shell.field_sections import clock_section, field_sections
from layouts.shell.view_sections import view_sections

KINDS = {kind: kind.capitalize() for kind in WORDS} | {"unknown": "No estimate"}
SWITCH_MODES = {"all": "Every line", "listed": "As built", "custom": "My own"}


def sidebar() -> list[Component]:
    sections = [
        *view_sections(),
        clock_section(),
        crew_section(),
        _damage(),
        _priorities(),
        _switches(),
        *field_sections(),
        _method(),
    ]
    history = [
        button("Undo", "undo", "undo"),
        button("Redo", "redo", "redo"),
        button("Reset", "reset", "reset"),
    ]
    return [html.Div(sections, className="sections"), html.Div(history, className="history")]


def _method() -> Component:
    titles = {name: method.title for name, method in METHODS.items()}
    limit = number_input(ids.setting("time_limit"), "Search time (s)", debounce=600)
    order = [select(ids.setting("method"), "Order of repairs", titles), note(id=ids.METHOD_NOTE)]
    return section(
        "Method", "method", html.Div(order, className="group for-plans"), optional(limit)
    )


def _damage() -> Component:
    pairs = (("pole", "wire"), ("tree", "crossarm"), ("transformer", "unknown"))
    return section(
        "Damage",
        "damage",
        note(id=ids.DAMAGE_NOTE),
        row(
            number_input(ids.STORM_PERCENT, "Lines hit (%)", 10, persistence=True),
            number_input(ids.STORM_SEED, "Seed", 1, persistence=True),
        ),
        button("Draw a random storm", "randomStorm", "wind"),
        button("Load tickets or damage", "chooseFiles", "open", list="damage"),
        folded(
            "Hours for each kind of ticket",
            *(
                row(*(setting_number(f"catalogue-{kind}", KINDS[kind]) for kind in pair))
                for pair in pairs
            ),
            note("The defaults are illustrative. Each is multiplied by the ticket's count."),
            setting_number("ticket_metres", "Place tickets within (m)"),
        ),
        row(button("Thesis recipe", "thesisStorm"), button("Clear damage", "clearDamage")),
    )


def _priorities() -> Component:
    return section(
        "Priorities",
        "priorities",
        select(ids.setting("basis"), "Weigh outages by", BASES),
        optional(
            setting_number(
                "kw_per_customer", "Estimate customers: kW for each", placeholder="such as 5"
            )
        ),
        note(id=ids.PRIORITY_NOTE),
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


def method_note(plan: Plan, rival: Plan | None) -> str:
    """The user's own order is priced against a rival plan."""
    if rival is None:
        return plan.status
    cost = change(rival.harm, plan.harm, harm_unit(plan.study))
    return f"Your order does {cost} harm than “{METHODS[rival.method].title}”."


def damage_note(study: Study) -> str:
    if not (damage := study.settings.damage):
        return "Nothing is damaged. Draw a storm, or choose Damage above the map and click lines."
    work = figure(sum(damage.values()))
    return f"{amount_of_work(study)} down, {work} hours of work."


def priority_note(study: Study) -> str:
    if critical := int(study.is_critical.sum()):
        return (
            f"{counted(critical, 'load is', 'loads are')} critical. A load's card can give it a "
            f"time to be back by."
        )
    return "No load is critical. Choose Priority above the map and click a bus."


def switch_note(study: Study, limited: Plan, every_line: Plan) -> str:
    """Both plans are quick ones, so that only the switches differ."""
    cost = change(every_line.harm, limited.harm, harm_unit(study))
    zones = counted(int((study.switched & study.feeder.in_service).sum()), "zone")
    which = "The switches as built" if study.settings.switches == "listed" else "Your switches"
    return f"{which} make {zones}. With quick plans, they cost {cost} harm than a switch on every line."
