"""Tables on the screen."""

import json
import re
from collections.abc import Collection

import dash_ag_grid as dag
from dash.development.base_component import Component

from gridmend.basics.storm_clock import StormClock
from gridmend.output.tables import TIMES, Table
from gridmend.study.study import Study
from layouts import ids
from layouts.column_titles import HEADERS, TEXT
from layouts.parts import Json

WIDTHS = {
    "customer_class": 220,
    "check": 280,
    "so_far": 200,
    "damage": 130,
    "notes": 150,
    "name": 150,
    "area": 150,
    "option": 170,
    "status": 170,
}
READING_WIDTHS = {
    "step": 44,
    "taken": 164,
    "project": 44,
    "measure": 116,
    "from_bus": 92,
    "to_bus": 92,
    "km": 56,
    "cost": 80,
    "benefit": 80,
    "customers_helped": 88,
    "benefit_cost_ratio": 58,
    "option": 186,
    "acts_on": 70,
    "cost_per_km": 78,
    "effect": 68,
    "setup_cost": 72,
    "least_km": 78,
    "life_years": 64,
    "upkeep_per_km": 96,
    "time": 100,
    "action": 64,
    "lights_kw": 92,
    "moved_kw": 92,
    "loading_percent": 96,
    "line": 72,
    "purpose": 150,
    "after_repair_of": 116,
    "reason": 300,
    "area": 170,
    "customer_class": 196,
    "by": 66,
    "harm": 90,
}
NAMES = {"line", "bus", "from", "to", "ticket", "crew_name", "from_bus", "to_bus"}
WIDEST_NAME = 300
READ_IN_ORDER = {"step", "reason", "by", "project", "acts_on", "speed", "for_1_h", "share_avoided"}
"""A table with any of these has no filters."""
CHOICES = {
    "kind": ("line", "tree"),
    "crew_kind": ("line", "tree"),
    "acts_on": ("poles", "spans", "both"),
}
DECIMALS = {"benefit_cost_ratio": 2, "km": 2, "loading_percent": 0, "lowest_voltage": 3}
MARKS = ("en route", "under way", "done", "late", "not started", "on hold", "reopened", "dropped")
FLAGS = {"needed", "switch", "normally_open", "underground", "hazard"}
STEP_MARKS = ("done", "not yet", "skipped")


def grid(
    name: str,
    table: Table | None = None,
    edit: str = "",
    editable: Collection[str] = (),
    clock: StormClock | None = None,
) -> Component:
    """Given a table, it shows that. Otherwise a callback fills it. `edit` names its cells' edit."""
    return dag.AgGrid(
        id=ids.grid(name),
        rowData=row_data(table) if table else [],
        columnDefs=[
            {**column, "context": edit} for column in column_definitions(table, editable, clock)
        ]
        if table
        else [],
        getRowId="params.data.key",
        defaultColDef={"sortable": True, "filter": True, "flex": 1},
        dashGridOptions={
            "rowHeight": 28,
            "headerHeight": 32,
            "animateRows": False,
            # A grid below the fold, as on a phone, would otherwise stay empty to a screen reader.
            "suppressColumnVirtualisation": True,
            "suppressContentVisibilityAuto": True,
            "singleClickEdit": True,
            "stopEditingWhenCellsLoseFocus": True,
            # The study changes only once the server has accepted the edit.
            "readOnlyEdit": True,
            "rowSelection": {"mode": "singleRow", "checkboxes": False},
            "localeText": {"noRowsToShow": "Nothing to show"},
        },
        eventListeners={
            "cellEditRequest": ["gridEdit(params)"],
            "cellFocused": ["gridFocus(params)"],
            "cellClicked": ["gridClick(params)"],
            "rowDragEnd": ["gridDrop(params)"],
            "rowDataUpdated": ["gridFilled(params)"],
        },
        rowClassRules={"is-done": "isDone(params.data)"},
        className="grid",
        style={"height": "100%"},
    )


def column_definitions(
    table: Table, editable: Collection[str], clock: StormClock | None = None
) -> list[Json]:
    columns = [_column(name, name in editable) for name in table.columns if name != "job_id"]
    has_clock = bool(clock and clock.start)
    for column in columns:
        name = column["field"]
        is_clock_time = has_clock and name in (*TIMES, "from_hour", "until")
        if is_clock_time:
            _as_clock_time(column)
        if READ_IN_ORDER & {*table.columns}:
            _without_filter(column, is_sortable=bool({"by", "project"} & {*table.columns}))
            column["minWidth"] = max(column["minWidth"], 96 if is_clock_time else 0)
        if name in ("hour", "time") and "taken" in table.columns:
            # Typing a step's time reports that it was taken then.
            column |= {"editable": True, "context": "step", "cellClassRules": {"editable": "true"}}
        if name == "time":
            # A time grows by its date after a week, and may not be cut short.
            longest = max(map(len, table.columns[name]), default=0)
            column["minWidth"] = max(column["minWidth"], 24 + 7 * longest)
        if name in NAMES:
            _fit_names(column, table.columns[name])
    return columns


def marking_limits(columns: list[Json], study: Study) -> list[Json]:
    """Return the columns, in which a loading or a voltage that is past its limit now stands out."""
    network = study.options.network
    past = {
        "loading_percent": f"params.value > {network.max_loading}",
        "lowest_voltage": f"params.value != null && params.value < {network.min_voltage}",
    }
    rules = {name: {"cellClassRules": {"past-limit": rule}} for name, rule in past.items()}
    return [column | rules.get(column.get("field", ""), {}) for column in columns]


def _as_clock_time(column: Json) -> None:
    header = re.sub(r" \(h\)| hour$", "", column["headerName"])
    column["headerName"], column["minWidth"] = header, max(100, 44 + 6 * len(header))
    column["valueFormatter"] = {"function": "clockTime(params.value)"}


def _without_filter(column: Json, is_sortable: bool) -> None:
    """Whole words matter more here than a filter's button."""
    width = READING_WIDTHS.get(column["field"], 30 + 6.5 * len(column["headerName"]))
    column |= {"sortable": is_sortable, "filter": False, "minWidth": width, "flex": width}
    if width > 200:
        column |= {"wrapText": True, "autoHeight": True, "cellClass": "prose"}


def _fit_names(column: Json, names: list[str | None]) -> None:
    """Names that begin alike must not be cut to the same stub. The longest wrap."""
    longest = max((len(name or "") for name in names), default=0)
    width = (36 if column["field"] in ("line", "bus") else 22) + 7 * longest
    column["minWidth"] = max(column["minWidth"], min(width, WIDEST_NAME))
    if width > WIDEST_NAME:
        column |= {"wrapText": True, "autoHeight": True}


def _column(name: str, editable: bool) -> Json:
    header = HEADERS[name]
    column: Json = {"field": name, "headerName": header, "minWidth": 44 + 6 * len(header)}
    if name in ("line", "bus"):
        column |= {"minWidth": 124, "cellClass": {"function": "stateClass(params)"}}
    if name in TEXT:
        column |= {
            "cellDataType": "text",
            "minWidth": max(WIDTHS.get(name, 96), column["minWidth"]),
        }
    elif name in FLAGS:
        column["cellDataType"] = "boolean"
    else:
        # Without a data type, what was typed reaches the server, which can say what is wrong.
        column |= {
            "cellDataType": False,
            "type": "rightAligned",
            "filter": "agNumberColumnFilter",
            "valueFormatter": {"function": "tidyNumber(params.value)"},
        }
    if name in CHOICES:
        column |= {
            "cellEditor": "agSelectCellEditor",
            "cellEditorParams": {"values": CHOICES[name]},
        }
    if name in ("so_far", "taken"):
        # The present value comes first, since leaving the list picks whatever it shows.
        marks = json.dumps(MARKS if name == "so_far" else STEP_MARKS)
        values = {"function": f"choicesFrom(params.value, {marks})"}
        column |= {"cellEditor": "agSelectCellEditor", "cellEditorParams": values}
    if name in DECIMALS:
        column["valueFormatter"] = {"function": f"fixedNumber(params.value, {DECIMALS[name]})"}
    if name == "taken":
        column["context"] = "step"
    if name in ("failed", "not_before"):
        column["valueGetter"] = {"function": f"params.data.{name} || null"}
    if name == "order":
        column |= {"rowDrag": True, "minWidth": 84}
    if editable:
        column |= {"editable": True, "cellClassRules": {"editable": "true"}}
    return column


def row_data(table: Table) -> list[Json]:
    """Each row carries its place in the table, and a key: its name, if it is the first with that."""
    column = next(
        (name for name in table.columns if name in ("line", "bus")), next(iter(table.columns))
    )
    rows, seen = [], set()
    for at, row in enumerate(table.records):
        key = f"{column}:{row[column]}"
        rows.append({**row, "key": f"row:{at}" if key in seen else key, "at": at})
        seen.add(key)
    return rows
