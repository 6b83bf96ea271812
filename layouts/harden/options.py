"""The hardening options, as tables to edit and as a line's card."""

from dash import html
from dash.development.base_component import Component

from gridmend import InputError, Study
from gridmend.analyses.exposure import Exposure, can_be_hardened
from gridmend.analyses.investment import Investment
from gridmend.hardening.settings import Option
from gridmend.output.tables import Table
from gridmend.output.wording import figure, hours
from layouts.grids import grid
from layouts.harden.case_inputs import measures_tab
from layouts.parts import Child, button, edit_field, note
from layouts.restore.selection import card


def options_table(study: Study, investment: Investment | None) -> Table:
    names = study.feeder.lines.names
    rows = [tuple(dict(option).values()) for option in study.options.line_options] or [
        (names[offer.line], *offer[1:]) for offer in Exposure(study).offers
    ]
    status = {}
    if investment:
        status = {(line, option): f"dropped: {why}" for line, option, why in investment.dropped}
        status |= {(project.line, project.option): "bought" for project in investment.choices}
    columns = {name: [row[at] for row in rows] for at, name in enumerate(Option.model_fields)}
    return Table({**columns, "status": [status.get(row[:2], "") for row in rows]})


def option_tabs(study: Study, options: Table) -> dict[str, list[Child]]:
    remark = (
        "The defaults are illustrative. Editing a line's own option starts a table in their place."
    )
    if study.options.line_options:
        remark = "The study has its own table of options, so the catalogue is not in use."
    return {
        "third": [grid("options", options, "option", ("option", "cost", "hours_saved"))],
        "fourth": [measures_tab(study, ("option", "cost_per_km", "effect", "acts_on"), remark)],
    }


def measures_card(study: Study, name: str) -> Component:
    """For the case, which has no options of a line's own."""
    if not can_be_hardened(study)[study.feeder.lines.index[name]]:
        return card(
            f"Line {name}", note("It is no overhead distribution line, so no measure applies.")
        )
    rows = [_offer(study, name, measure.option) for measure in study.options.hardening.catalogue]
    trees = f"{study.options.storm.trees.get(name, 1):g}"
    return card(
        f"Line {name}", *rows, edit_field("Tree exposure (1 is usual)", "trees", trees, name)
    )


def _offer(study: Study, line: str, option: str, remark: str = "") -> Component:
    def toggle(label: str, edit: str, is_on: bool) -> Component:
        return button(
            label, "edit", kind=("primary" if is_on else ""), edit=edit, name=line, value=option
        )

    settings = study.options.hardening
    parts = [
        html.Span(option),
        toggle("Force", "force", settings.forced.get(line) == option),
        toggle("Forbid", "forbid", (line, option) in settings.forbidden),
        note(remark) if remark else None,
    ]
    return html.Div(parts, className="offer")


def options_card(study: Study, name: str) -> Component:
    exposure, line = Exposure(study), study.feeder.lines.index[name]
    try:
        offers = [offer for offer in exposure.offers if offer.line == line]
    except InputError as error:
        return card(f"Line {name}", note(str(error)))
    rows = [
        _offer(
            study, name, one.option, f"Costs {figure(one.cost)} and saves {hours(one.hours_saved)}"
        )
        for one in offers
    ]
    expected = f"Expected repair time: {hours(exposure.hours[line])}." + (
        " It has no options." if not offers else ""
    )
    return card(f"Line {name}", note(expected), *rows)
