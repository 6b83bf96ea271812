"""Fills the open table, or the repair tree."""

from collections.abc import Callable

from callbacks.services.plans import shown_plan
from gridmend import Plan
from gridmend.output.tables import (
    Table,
    bus_table,
    held_back_table,
    line_table,
    repair_table,
)
from layouts import ids
from layouts.compare.tree_graph import tree_elements
from layouts.grids import column_definitions, row_data
from layouts.parts import Json
from layouts.restore.switching import steps_for_reading

TABLES: dict[str, Callable[[Plan], Table]] = {
    "repairs": repair_table,
    "lines": lambda plan: line_table(plan.study),
    "buses": bus_table,
    "switching": steps_for_reading,
    "held": held_back_table,
}
EDITABLE = {"order", "cv", "chance", "amps", "repair_hours", "switch", "priority", "weight"}


def answer(request: Json) -> Json:
    name, plan = request["table"], shown_plan(request["shown"])
    if name == "tree":
        return {"page": {ids.TREE: {"elements": tree_elements(plan)}}}
    table = TABLES[name](plan)
    grid = {"columnDefs": column_definitions(table, EDITABLE), "rowData": row_data(table)}
    return {"page": {ids.grid(name): grid}}
