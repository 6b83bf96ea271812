"""The sidebar's section on who works."""

from dash.development.base_component import Component

from layouts import ids
from layouts.parts import (
    button,
    folded,
    form,
    form_choice,
    form_field,
    note,
    number_input,
    optional,
    row,
    section,
    setting_number,
    shown_for,
)

KINDS = {"line": "Line", "tree": "Tree"}


def crew_section() -> Component:
    more = form(
        "add_crews",
        "Add them",
        row(form_field("count", "How many", "4"), form_choice("crew_kind", "Kind", KINDS)),
        form_field("from", "From", placeholder="now, 36, or Tue 20:00"),
        form_field("depot", "Depot or bus", placeholder="as the others"),
        note("They keep the others' shift. The roster can give them their own."),
    )
    return section(
        "",
        "crews",
        row(
            number_input(ids.setting("crews"), "Crews", hideControls=False),
            optional(setting_number("shift", "Hours a day", placeholder="24")),
        ),
        folded("More crews", more),
        row(
            button("Edit roster", "showTable", table="crews"),
            button("Load roster", "chooseFiles", list="roster"),
        ),
        shown_for("roster", button("Back to alike crews", "edit", edit="drop_roster")),
    )
