"""The sidebar's sections that belong to one view."""

from dash.development.base_component import Component

from layouts.parts import button, note, row, section


def view_sections() -> list[Component]:
    return [_what_if()]


def _what_if() -> Component:
    return section(
        "What if",
        "what-if",
        note("Pin this study, then change anything to see who gains and who waits longer."),
        row(button("Pin", "pin", "pin"), button("Unpin", "unpin")),
        view="compare",
    )
