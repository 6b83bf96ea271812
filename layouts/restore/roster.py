"""The roster as a table to edit."""

from gridmend import Plan, Study
from gridmend.output.tables import Table, crew_table
from gridmend.work.roster import COLUMNS
from layouts.grids import column_definitions
from layouts.parts import Json

WIDTHS = {"kind": 56, "depot": 80, "from_hour": 92, "until_hour": 96, "last_finish": 92}
TIME_HEADERS = {"from_hour": "Arrives", "until_hour": "Released", "last_finish": "Done by"}
HEADERS = {"crew": "Name", **TIME_HEADERS}


def roster_for_editing(plan: Plan) -> Table:
    """With a start time, hours are shown as the clock has them, and may be typed so."""
    columns, clock = dict(crew_table(plan).columns), plan.study.clock
    if clock.start:
        for name in TIME_HEADERS:
            columns[name] = [None if hour is None else clock.words(hour) for hour in columns[name]]
        columns["shift_start"] = [f"{clock.time_at(hour):%H:%M}" for hour in columns["shift_start"]]
    return Table(columns)


def roster_columns(table: Table, study: Study) -> list[Json]:
    columns = column_definitions(table, COLUMNS)
    for column in columns:
        name = column["field"]
        header = HEADERS.get(name) or str(column["headerName"])
        if name in TIME_HEADERS and not study.options.calendar.start_time:
            header += " (h)"
        width = WIDTHS.get(name, 24 + 6 * len(header))
        column |= {
            "context": "crew",
            "headerName": header,
            "filter": False,
            "minWidth": width,
        }
    columns[0] |= {"type": None, "cellDataType": "text", "minWidth": 110}
    remove = {"cellRenderer": "RemoveCrew", "maxWidth": 44, "sortable": False, "filter": False}
    return [*columns, {"colId": "remove", "headerName": "", "pinned": "right", **remove}]
