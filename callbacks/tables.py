"""Fills the open table, the repair tree, or a page of the timeline."""

from collections.abc import Callable

import numpy as np

from callbacks.services.plans import estimates_of_plan, shown_plan
from gridmend import Plan
from gridmend.analyses.review import review_of
from gridmend.output.tables import (
    Table,
    bus_table,
    given_out_table,
    held_back_table,
    line_table,
    repair_table,
)
from layouts import ids
from layouts.charts.timeline import timeline_figure, timeline_keys
from layouts.compare.tree_graph import tree_elements
from layouts.grids import column_definitions, marking_limits, row_data
from layouts.parts import Json
from layouts.restore.areas import areas_for_reading
from layouts.restore.review import review_tab
from layouts.restore.roster import roster_columns, roster_for_editing
from layouts.restore.switching import steps_for_reading
from layouts.restore.tickets import ticket_table


def estimates_for_reading(plan: Plan) -> Table:
    """Of the buses, only those that lost power and have load."""
    table = given_out_table(estimates_of_plan(plan))
    groups = len(table.rows) - len(plan.feeder.buses)
    dark = np.flatnonzero((plan.bus_hours > 0) & (plan.weights > 0)) + groups
    columns = table.taking([*range(groups), *dark.tolist()]).columns
    return Table(columns | {"scope": [scope.capitalize() for scope in columns["scope"]]})


def repairs_for_editing(plan: Plan) -> Table:
    """Each row has its job's id, by which an edit names it."""
    return Table(repair_table(plan).columns | {"job_id": [repair.id for repair in plan.repairs]})


TABLES: dict[str, Callable[[Plan], Table]] = {
    "repairs": repairs_for_editing,
    "lines": lambda plan: line_table(plan.study),
    "buses": bus_table,
    "crews": roster_for_editing,
    "tickets": ticket_table,
    "estimates": estimates_for_reading,
    "areas": areas_for_reading,
    "switching": steps_for_reading,
    "held": held_back_table,
}
EDITABLE = {
    "order",
    "cv",
    "chance",
    "tree_exposure",
    "amps",
    "repair_hours",
    "switch",
    "priority",
    "weight",
    "crew_kind",
    "so_far",
    "taken",
}


def answer(request: Json) -> Json:
    name, plan = request["table"], shown_plan(request["shown"])
    if name == "tree":
        return {"page": {ids.TREE: {"elements": tree_elements(plan)}}}
    if name == "review":
        parts = review_tab(review_of(plan.study)) if plan.study.now else []
        return {"page": {ids.REVIEW: {"children": parts}}}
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
        else column_definitions(table, EDITABLE, plan.study.clock)
    )
    if "time" in table.columns:
        columns = [column for column in columns if column["field"] != "hour"]
    grid = {"columnDefs": marking_limits(columns, plan.study), "rowData": row_data(table)}
    return {"page": {ids.grid(name): grid}}
