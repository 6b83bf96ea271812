"""Fills the open table, or the repair tree."""

from collections.abc import Callable
from typing import Any

from dash import Dash, Input, Output, no_update
from dash.exceptions import PreventUpdate

from callbacks.services.plans import shown_plan
from gridmend import Plan
from gridmend.output.tables import (
    Table,
    bus_table,
    line_table,
    repair_table,
    switching_table,
)
from layouts import ids
from layouts.compare.tree_graph import tree_elements
from layouts.grids import column_definitions, row_data
from layouts.parts import Json

TABLES: dict[str, Callable[[Plan], Table]] = {
    "repairs": repair_table,
    "lines": lambda plan: line_table(plan.study),
    "buses": bus_table,
    "switching": switching_table,
}
EDITABLE = {"order", "cv", "chance", "repair_hours", "switch", "priority", "weight"}


def register(app: Dash) -> None:
    @app.callback(
        output={
            name: [Output(ids.grid(name), "columnDefs"), Output(ids.grid(name), "rowData")]
            for name in TABLES
        },
        inputs=[Input(ids.TABLE_REQUEST, "data")],
        prevent_initial_call=True,
    )
    def fill(request: Json) -> dict[str, list[Any]]:
        if (name := request["table"]) not in TABLES:
            raise PreventUpdate
        table = TABLES[name](shown_plan(request["shown"]))
        untouched: dict[str, list[Any]] = {other: [no_update, no_update] for other in TABLES}
        return untouched | {name: [column_definitions(table, EDITABLE), row_data(table)]}

    @app.callback(
        Output(ids.TREE, "elements"), Input(ids.TABLE_REQUEST, "data"), prevent_initial_call=True
    )
    def draw_tree(request: Json) -> Any:
        return (
            tree_elements(shown_plan(request["shown"])) if request["table"] == "tree" else no_update
        )
