"""Small tables to fill in, which make one study with either the damage or the tickets.

Its status list is at hour 5.
"""

from gridmend.basics.errors import InputError, quoted
from gridmend.output.table_writers import as_csv, as_xlsx
from gridmend.output.tables import Table

TEMPLATES = {
    "lines": Table(
        {
            "line": ["L1", "L2", "L3", "T1"],
            "from": ["Substation", "A", "A", "B"],
            "to": ["A", "B", "C", "C"],
            "repair_hours": [4, 2.5, 6, None],
            "switch": [True, True, False, True],
            "normally_open": [False, False, False, True],
            "underground": [False, False, False, False],
            "length_km": [1.2, 0.8, 0.9, 1.1],
            "kw": [150, 400, 90, None],
            "customers": [60, 1, 35, None],
        }
    ),
    "buses": Table(
        {
            "bus": ["Substation", "A", "B", "C"],
            "source": [True, False, False, False],
            "x": [0, 1.2, 1.8, 1.9],
            "y": [0, 0, 0.5, -0.6],
            "priority": [None, None, 10, None],
            "label": ["", "", "Hospital", ""],
        }
    ),
    "damage": Table({"line": ["L1", "L2", "L3"], "repair_hours": [4, 2.5, 6]}),
    "tickets": Table(
        {
            "ticket": [101, 102, 103],
            "pole": ["A", "B", None],
            "x": [None, None, 1.55],
            "y": [None, None, -0.3],
            "damage": ["Broken pole", "Tree on wire", "Wire down"],
            "count": [2, 1, 1],
            "repair_hours": [None, None, "2-4"],
            "notes": ["Rear lot", "", ""],
        }
    ),
    "roster": Table(
        {
            "crew": ["Truck 1", "Truck 2", "Mutual aid"],
            "kind": ["line", "tree", "line"],
            "depot": ["Substation", "Substation", "C"],
            "from_hour": [0, 0, 12],
            "until_hour": [None, None, 60],
            "shift_start": [0, 0, 12],
            "shift_hours": [16, 12, 16],
        }
    ),
    "status": Table(
        {
            "line": ["L1", "L2"],
            "status": ["done", "under way"],
            "crew": [1, 1],
            "start": [0, 4.5],
            "finish": [4.5, None],
            "hours_left": [None, 2],
        }
    ),
    "options": Table(
        {
            "line": ["L1", "L1", "L2"],
            "option": ["Trim trees", "Underground", "Stronger poles"],
            "cost": [14000, 720000, 48000],
            "hours_saved": [0.8, 3.8, 1.5],
        }
    ),
}


def template_file(kind: str, suffix: str) -> bytes:
    if suffix not in (".csv", ".xlsx"):
        raise InputError(f"A template is a .csv or .xlsx file, not {quoted(suffix)}.")
    return as_csv(TEMPLATES[kind]) if suffix == ".csv" else as_xlsx({kind: TEMPLATES[kind]})
