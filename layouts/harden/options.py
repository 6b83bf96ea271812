"""The hardening options, as tables to edit and as a line's card."""

from dash import html
from dash.development.base_component import Component

from gridmend import InputError, Study
from gridmend.analyses.exposure import Exposure
from gridmend.analyses.investment import Investment
from gridmend.hardening.settings import Measure, Option
from gridmend.output.tables import Table
from gridmend.output.wording import figure, hours
from layouts.grids import grid
from layouts.parts import Child, button, note
from layouts.restore.selection import card


def options_table(study: Study, investment: Investment | None) -> Table:
    names = study.feeder.lines.names
    rows = [tuple(dict(option).values()) for option in study.settings.options] or [
        (names[offer.line], *offer[1:]) for offer in Exposure(study).offers
    ]
    status = {}
    if investment:
        status = {(line, option): f"dropped: {why}" for line, option, why in investment.dropped}
        status |= {(project.line, project.option): "bought" for project in investment.choices}
    columns = {name: [row[at] for row in rows] for at, name in enumerate(Option.model_fields)}
    return Table({**columns, "status": [status.get(row[:2], "") for row in rows]})


def option_tabs(study: Study, options: Table) -> dict[str, list[Child]]:
    catalogue = Table(
        {
            name: [getattr(m, name) for m in study.settings.hardening.catalogue]
            for name in Measure.model_fields
        }
    )
    remark = (
        "These figures are illustrative. Editing a line's own option starts a table in their place."
    )
    if study.settings.options:
        remark = "The study has its own table of options, so the catalogue is not in use."
    return {
        "third": [grid("options", options, "option", ("option", "cost", "hours_saved"))],
        "fourth": [
            html.Div(
                [grid("catalogue", catalogue, "measure", catalogue.columns), note(remark)],
                className="stack",
            )
        ],
    }


def options_card(study: Study, name: str) -> Component:
    exposure, line, settings = (
        Exposure(study),
        study.feeder.lines.index[name],
        study.settings.hardening,
    )
    try:
        offers = [offer for offer in exposure.offers if offer.line == line]
    except InputError as error:
        return card(f"Line {name}", note(str(error)))

    def toggle(label: str, edit: str, option: str, is_on: bool) -> Component:
        return button(label, "edit", kind="primary" * is_on, edit=edit, name=name, value=option)

    rows = [
        html.Div(
            [
                html.Span(offer.option),
                toggle("Force", "force", offer.option, settings.forced.get(name) == offer.option),
                toggle(
                    "Forbid", "forbid", offer.option, (name, offer.option) in settings.forbidden
                ),
                note(f"Costs {figure(offer.cost)} and saves {hours(offer.hours_saved)}"),
            ],
            className="offer",
        )
        for offer in offers
    ]
    expected = f"Expected repair time: {hours(exposure.hours[line])}." + " It has no options." * (
        not offers
    )
    return card(f"Line {name}", note(expected), *rows)
