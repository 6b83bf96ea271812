"""The tables that a hardening case starts from, to edit."""

from collections.abc import Sequence

from dash import html
from dash.development.base_component import Component

from gridmend import Study
from gridmend.basics.checked import Checked
from gridmend.hardening.case_settings import ClassPrices, Wind
from gridmend.hardening.settings import Measure
from gridmend.output.tables import Table
from layouts.grids import grid
from layouts.parts import Child, button, note

REMOVE = "Empty a row's first cell to take it away."


def _table(rows: Sequence[Checked], columns: Sequence[str]) -> Table:
    return Table({name: [getattr(row, name) for row in rows] for name in columns})


def _to_edit(name: str, table: Table, adding: str, remark: str) -> Component:
    foot = [
        button(adding, "edit", "plus", "quiet", edit="add_row", name=name),
        note(f"{remark} {REMOVE}"),
    ]
    return html.Div(
        [grid(name, table, f"{name}_cell", table.columns), html.Div(foot, className="beside")],
        className="stack",
    )


def measures_tab(
    study: Study, columns: Sequence[str] = (*Measure.model_fields,), remark: str = ""
) -> Component:
    table = _table(study.options.hardening.catalogue, columns)
    return _to_edit(
        "catalogue",
        table,
        "Add a measure",
        remark or "Avoids is a share of failures. The defaults are illustrative.",
    )


def input_tabs(study: Study) -> dict[str, list[Child]]:
    options = study.options
    winds = "Gusts last 3 seconds. The presets are illustrative."
    if options.storm.shape == "none":
        winds = "The study has its own chances and no wind, so this is not in use."
    prices = (
        "For each kWh not served, by the outage's length. The defaults are in US dollars of 2013."
    )
    if options.economics.outage_cost is not None:
        prices = "The study has a flat price, so this is not in use."
    return {
        "third": [
            _to_edit(
                "climate", _table(options.case.climate, [*Wind.model_fields]), "Add a wind", winds
            )
        ],
        "fourth": [measures_tab(study)],
        "fifth": [
            _to_edit(
                "prices",
                _table(options.case.prices, [*ClassPrices.model_fields]),
                "Add a class",
                prices,
            )
        ],
    }
