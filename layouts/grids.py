"""Tables on the screen."""

import json
import re
from collections.abc import Collection

import dash_ag_grid as dag
from dash.development.base_component import Component

from gridmend.output.tables import TIMES, Table
from gridmend.storm_clock import StormClock
from layouts import ids
from layouts.parts import Json

HEADERS = {
    "order": "#",
    "line": "Line",
    "job": "Job",
    "crew_name": "Crew's name",
    "crew_kind": "Work",
    "kind": "Kind",
    "ticket": "Ticket",
    "damage": "Damage",
    "count": "Count",
    "notes": "Notes",
    "so_far": "Progress",
    "hours_from": "Hours from",
    "check": "To settle",
    "scope": "For",
    "estimate": "Hours",
    "name": "Name",
    "all_back_p90": "All back (h), 90% sure",
    "depot": "Depot",
    "until_hour": "Until hour",
    "shift_start": "Shift starts",
    "shift_hours": "Hours a day",
    "jobs": "Jobs",
    "work_hours": "Work (h)",
    "driving_hours": "Driving (h)",
    "last_finish": "Done by (h)",
    "area": "Area",
    "by": "By",
    "kw_out": "Out (kW)",
    "customers_out": "Customers out",
    "half_back": "Half back (h)",
    "most_back": "90% back (h)",
    "all_back": "All back (h)",
    "from": "From",
    "to": "To",
    "crew": "Crew",
    "repair_hours": "Repair (h)",
    "start": "Start (h)",
    "finish": "Finish (h)",
    "energized": "Power on (h)",
    "weight_behind": "Weight behind",
    "rho": "ρ-factor",
    "switch": "Switch",
    "normally_open": "Open tie",
    "underground": "Underground",
    "length_km": "Length (km)",
    "bus": "Bus",
    "label": "Label",
    "kw": "Load (kW)",
    "customers": "Customers",
    "weight": "Weight",
    "priority": "Priority factor",
    "restored": "Power on (h)",
    "harm": "Harm",
    "departure": "Sets off (h)",
    "needed": "Needed for supply",
    "moved": "Moved by (h)",
    "hour": "Hour",
    "action": "Action",
    "step": "#",
    "time": "Time",
    "purpose": "Why",
    "moved_kw": "Moves (kW)",
    "after_repair_of": "After repair of",
    "loading_percent": "Loading (%)",
    "lowest_voltage": "Voltage (pu)",
    "from_hour": "From hour",
    "until": "Until hour",
    "dark_kw": "Dark behind it (kW)",
    "reason": "Why it stays open",
    "amps": "Rating (A)",
    "kv": "kV",
    "phases": "Phases",
    "load_phases": "Phases",
    "lights_kw": "Lights (kW)",
    "option": "Option",
    "cost": "Cost",
    "hours_saved": "Hours saved",
    "harm_avoided": "Harm credited",
    "cost_per_km": "Cost per km",
    "effect": "Failures avoided (0 to 1)",
    "status": "Status",
    "cv": "Own spread (cv)",
    "chance": "Own chance",
    "tree_exposure": "Tree exposure",
    "restored_p50": "Back by (h), 50% sure",
    "restored_p90": "Back by (h), 90% sure",
    "failure_chance": "Chance",
    "expected_hours": "Expected repair (h)",
    "expected_harm": "Expected harm",
    "percent_of_harm": "Share of harm (%)",
}
TEXT = {
    "action",
    "option",
    "status",
    "line",
    "from",
    "to",
    "bus",
    "label",
    "time",
    "purpose",
    "reason",
}
TEXT |= {"after_repair_of", "phases", "load_phases", "switching_before", "switching_after"}
TEXT |= {"crew_name", "crew_kind", "kind", "depot", "area", "by"}
TEXT |= {"ticket", "damage", "notes", "so_far", "hours_from", "check", "scope", "name"}
WIDTHS = {
    "check": 280,
    "so_far": 156,
    "damage": 130,
    "notes": 150,
    "name": 150,
    "area": 150,
    "option": 170,
    "status": 170,
}
READING_WIDTHS = {
    "step": 44,
    "time": 90,
    "action": 72,
    "line": 156,
    "purpose": 150,
    "reason": 300,
    "area": 130,
    "by": 66,
    "harm": 90,
}
DECIMALS = {"loading_percent": 1, "lowest_voltage": 3}
MARKS = ("en route", "under way", "done", "late", "not started")
FLAGS = {"needed", "switch", "normally_open", "underground"}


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
    columns = [_column(name, name in editable) for name in table.columns]
    for column in columns if clock and clock.start else ():
        if column["field"] in (*TIMES, "from_hour", "until"):
            header = re.sub(r" \(h\)| hour$", "", column["headerName"])
            column |= {
                "headerName": header,
                "minWidth": max(100, 44 + 6 * len(header)),
                "valueFormatter": {"function": "clockTime(params.value)"},
            }
    if "step" in table.columns or "reason" in table.columns or "by" in table.columns:
        # These are read from top to bottom, and whole names matter more than filters.
        for column in columns:
            width = READING_WIDTHS.get(
                column["field"],
                max(
                    30 + 6.5 * len(column["headerName"]),
                    96 * (column["field"] in TIMES and bool(clock and clock.start)),
                ),
            )
            column |= {
                "sortable": "by" in table.columns,
                "filter": False,
                "minWidth": width,
                "flex": width,
            }
            column |= (
                {"wrapText": True, "autoHeight": True, "cellClass": "prose"} if width > 200 else {}
            )
    return columns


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
    if name in ("kind", "crew_kind"):
        column |= {
            "cellEditor": "agSelectCellEditor",
            "cellEditorParams": {"values": ["line", "tree"]},
        }
    if name == "so_far":
        # The present value comes first, since leaving the list picks whatever it shows.
        values = {"function": f"choicesFrom(params.value, {json.dumps(MARKS)})"}
        column |= {"cellEditor": "agSelectCellEditor", "cellEditorParams": values}
    if name in DECIMALS:
        column["valueFormatter"] = {"function": f"fixedNumber(params.value, {DECIMALS[name]})"}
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
