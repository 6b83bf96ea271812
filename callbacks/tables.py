"""Fills the open table, the repair tree, or a page of the timeline."""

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
from layouts.charts.timeline import timeline_figure, timeline_keys
from layouts.compare.tree_graph import tree_elements
from layouts.grids import column_definitions, row_data
from layouts.parts import Json
from layouts.restore.areas import areas_for_reading
from layouts.restore.roster import roster_columns, roster_for_editing
from layouts.restore.switching import steps_for_reading

TABLES: dict[str, Callable[[Plan], Table]] = {
    "repairs": repair_table,
    "lines": lambda plan: line_table(plan.study),
    "buses": bus_table,
    "crews": roster_for_editing,
    "areas": areas_for_reading,
    "switching": steps_for_reading,
    "held": held_back_table,
}
EDITABLE = {
    "order",
    "cv",
    "chance",
    "amps",
    "repair_hours",
    "switch",
    "priority",
    "weight",
    "crew_kind",
}


def answer(request: Json) -> Json:
    name, plan = request["table"], shown_plan(request["shown"])
    if name == "tree":
        return {"page": {ids.TREE: {"elements": tree_elements(plan)}}}
    if name == "timeline":
        figure, keys = (
            timeline_figure(plan, page=request["crews"]),
            timeline_keys(plan, request["crews"]),
        )
        return {"page": {ids.TIMELINE: {"figure": figure}, ids.TIMELINE_KEYS: {"children": keys}}}
    table = TABLES[name](plan)
    columns = (
        roster_columns(table, plan.study)
        if name == "crews"
        else column_definitions(table, EDITABLE)
    )
    grid = {"columnDefs": columns, "rowData": row_data(table)}
    return {"page": {ids.grid(name): grid}}
