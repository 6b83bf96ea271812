"""What the preview of an upload lets a user say of each table and column."""

from gridmend.formats.tables.headers import FLAGS

ROLES = {
    "lines": "Lines",
    "cables": "Cables",
    "switches": "Switches",
    "buses": "Loads or buses",
    "sources": "Sources",
    "damage": "Damage or tickets",
    "roster": "Crews",
    "status": "Status of repairs",
    "ignore": "Leave it out",
}
MEANINGS = {
    "line": "Name",
    "from": "From bus",
    "to": "To bus",
    "bus": "Bus",
    "kw": "Load",
    "customers": "Customers",
    "weight": "Weight",
    "priority": "Priority factor",
    "source": "Is a source",
    "switch": "Is a switch",
    "normally_open": "Is open",
    "underground": "Is a cable",
    "length_km": "Length",
    "repair_hours": "Repair time",
    "phases": "Phases",
    "amps": "Rating",
    "kv": "Voltage",
    "tree_exposure": "Tree exposure",
    "area": "Area",
    "customer_class": "Class of customer",
    "label": "Label",
    "x": "x",
    "y": "y",
    "longitude": "Longitude",
    "latitude": "Latitude",
    "ticket": "Ticket",
    "damage": "Kind of damage",
    "count": "Count",
    "notes": "Notes",
    "crew": "Crew",
    "crew_kind": "Kind of crew",
    "status": "Status",
    "start": "Start",
    "finish": "Finish",
    "hours_left": "Hours left",
    "depot": "Depot",
    "from_hour": "Arrives",
    "until_hour": "Released",
    "shift_start": "Shift starts",
    "shift_hours": "Hours a day",
}
UNITS = {
    "length_km": ["km", "m", "ft", "kft", "mi"],
    "kw": ["kw", "mw", "w"],
    "repair_hours": ["h", "min", "days"],
    "amps": ["a", "ka"],
    "kv": ["kv", "v"],
}
"""The first is the usual one."""
UNIT_NAMES = {"kw": "kW", "mw": "MW", "w": "W", "a": "A", "ka": "kA", "kv": "kV", "v": "V"}
CHOICES = {
    "roles": ROLES,
    "meanings": MEANINGS,
    "units": UNITS,
    "unitNames": UNIT_NAMES,
    "flags": FLAGS,
}
