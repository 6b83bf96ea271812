"""A table of crews."""

from typing import Any

from gridmend.errors import InputError, counted, quoted, refuse
from gridmend.formats.tables.headers import squeezed
from gridmend.formats.tables.matching import Finder
from gridmend.formats.tables.sheet import Row, Sheet
from gridmend.study import Study
from gridmend.work.roster import Crew, CrewKind
from gridmend.work.shifts import SHIFT

COLUMNS = ("crew", "kind", "depot", "from_hour", "until_hour", "shift_start", "shift_hours")
OTHER_NAMES = {
    "crew_name": "crew",
    "line": "crew",
    "crew_kind": "kind",
    "from": "from_hour",
    "to": "until_hour",
    "repair_hours": "shift_hours",
}
"""What these headers mean in a roster."""
KINDS: dict[CrewKind, tuple[str, ...]] = {
    "tree": ("tree", "veg", "forest", "arbor"),
    "line": ("line", "overhead", "oh", "distribution", "repair"),
}


def kind_in(row: Row, column: str) -> CrewKind | None:
    if not (text := squeezed(row.text(column))):
        return None
    for kind, beginnings in KINDS.items():
        if text.startswith(beginnings):
            return kind
    row.complain(f"The kind of crew must be line or tree, not {quoted(row.text(column))}.")
    return None


def read_roster(sheet: Sheet, study: Study) -> dict[str, Any]:
    for column, meaning in OTHER_NAMES.items():
        sheet.rename(column, meaning)
    sheet.rename("start", "shift_start" if "from_hour" in sheet else "from_hour")
    sheet.require("crew")
    sheet.report_unused(COLUMNS)
    depots = Finder("depot or bus", [*study.settings.depots, *study.feeder.buses.names])
    roster, first_row = list[Crew](), dict[str, int]()
    for row in sheet:
        if not (name := row.text("crew")):
            row.complain("The crew has no name.")
        elif row.claim("crew", name, first_row):
            roster += filter(None, [_crew(row, study, depots)])
    refuse(sheet.problems)
    if not roster:
        raise InputError(f"{sheet.name}: the roster has no crews.")
    sheet.report.notes.append(f"Read {counted(len(roster), 'crew')} from {sheet.name}.")
    return {"roster": roster}


def _crew(row: Row, study: Study, depots: Finder) -> Crew | None:
    clock = study.settings.clock
    arrives = row.hour("from_hour", clock)
    values = {
        "crew": row.text("crew"),
        "kind": kind_in(row, "kind"),
        "depot": depots.find(row, row.text("depot")) if row.text("depot") else None,
        "from_hour": arrives,
        "until_hour": row.hour("until_hour", clock, arrives or 0),
        "shift_start": row.hour("shift_start", clock),
        "shift_hours": row.amount("shift_hours", SHIFT),
    }
    try:
        return Crew.of({name: value for name, value in values.items() if value is not None})
    except InputError as error:
        row.complain(str(error))
        return None
