"""Tables on the screen."""

import json
import re
from collections.abc import Collection

import dash_ag_grid as dag
from dash.development.base_component import Component

from gridmend.hardening.case_settings import PRICED_HOURS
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
    "cost_per_km": "Cost/km",
    "effect": "Avoids",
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
    "project": "#",
    "measure": "Measure",
    "from_bus": "From",
    "to_bus": "To",
    "km": "km",
    "life_years": "Years",
    "customers_helped": "Customers",
    "kw_helped": "kW",
    "benefit": "Benefit",
    "benefit_cost_ratio": "Ratio",
    "customer_hours_saved": "Customer-hours a year",
    "outages_avoided": "Outages avoided",
    "share_avoided": "Of its outages (%)",
    "speed": "Gust (m/s)",
    "years": "Once in (years)",
    "acts_on": "Acts on",
    "setup_cost": "Set-up",
    "least_km": "Least km",
    "upkeep_per_km": "Upkeep/km",
    "customer_class": "Class",
    **{f"for_{hours}_h": f"For {hours} h" for hours in PRICED_HOURS},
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
TEXT |= {
    "measure",
    "from_bus",
    "to_bus",
    "acts_on",
    "customer_class",
    "assumption",
    "value",
    "origin",
}
WIDTHS = {
    "customer_class": 220,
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
    "time": 90,
    "action": 72,
    "line": 156,
    "purpose": 150,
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
DECIMALS = {"benefit_cost_ratio": 2, "km": 2, "loading_percent": 1, "lowest_voltage": 3}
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
    has_clock = bool(clock and clock.start)
    for column in columns:
        name = column["field"]
        if has_clock and name in (*TIMES, "from_hour", "until"):
            _as_clock_time(column)
        if READ_IN_ORDER & {*table.columns}:
            _without_filter(column, is_sortable=bool({"by", "project"} & {*table.columns}))
            column["minWidth"] = max(column["minWidth"], 96 if has_clock and name in TIMES else 0)
        if name in NAMES:
            _fit_names(column, table.columns[name])
    return columns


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
