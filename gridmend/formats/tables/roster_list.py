"""A table of crews."""

from functools import partial

from gridmend.basics.errors import InputError, counted, quoted, refuse
from gridmend.basics.limits import present_limits
from gridmend.basics.quantities import Quantity
from gridmend.basics.storm_clock import StormClock, as_time_of_day
from gridmend.formats.tables.headers import squeezed
from gridmend.formats.tables.matching import Finder
from gridmend.formats.tables.sheet import Row, Sheet
from gridmend.study.study import Study
from gridmend.work.roster import COLUMNS as CREW_COLUMNS
from gridmend.work.roster import Crew, CrewKind
from gridmend.work.shifts import DAY, SHIFT

COLUMNS = (*CREW_COLUMNS, "shift_end", "count")
MOST_IN_A_ROW = Quantity("The count", 1, 10_000, whole=True)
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


def read_roster(sheet: Sheet, study: Study, today: float = 0.0) -> Study:
    """`today` is the present hour, where that is later than the study's."""
    for column, meaning in OTHER_NAMES.items():
        sheet.rename(column, meaning)
    sheet.rename("start", "shift_start" if "from_hour" in sheet else "from_hour")
    sheet.require("crew")
    sheet.report_unused(COLUMNS)
    depots = Finder("depot or bus", [*sorted(study.depot_names), *study.feeder.buses.names])
    roster, first_row = list[Crew](), dict[str, int]()
    for row in sheet:
        if not (name := row.text("crew")):
            row.complain("The crew has no name.")
        elif row.claim("crew", name, first_row):
            count = int(row.amount("count", MOST_IN_A_ROW) or 1)
            if (crew := _crew(row, study, depots, today)) and len(roster) < present_limits().rows:
                if count == 1:
                    roster.append(crew)
                else:
                    roster += (crew.changed(crew=f"{name} {n + 1}") for n in range(count))
    refuse(sheet.problems)
    if not roster:
        raise InputError(f"{sheet.name}: the roster has no crews.")
    sheet.report.notes.append(f"Read {counted(len(roster), 'crew')} from {sheet.name}.")
    return study.edit(roster=roster)


def _time_of_day(row: Row, column: str, clock: StormClock) -> float | None:
    text, name = str(row.cell(column)).strip(), row.sheet.name
    if clock.start and len(text) > 2 and (written := as_time_of_day(text)) != text:
        return clock.hour_of(written)
    hour = row.hour(column, clock, clock.hour_of)
    if hour and clock.start and text.replace(".", "").isdigit():
        row.sheet.report.warnings.append(
            f"{name}: a plain number under {quoted(column)} counts hours from the storm's start. "
            "For a time of day, write such as 07:00."
        )
    elif hour and not clock.start and hour >= 100:
        row.sheet.report.warnings.append(
            f"{name}: the storm has no start time, so {quoted(column)} counts hours from hour 0."
        )
    return hour


def _crew(row: Row, study: Study, depots: Finder, today: float) -> Crew | None:
    clock = study.clock
    known = (crew.from_hour for crew in study.roster.rows if crew.crew == row.text("crew"))
    arrives = row.hour(
        "from_hour",
        clock,
        partial(clock.arrival_of, now=study.now, was=next(known, None), today=today),
    )
    begins, ends = (_time_of_day(row, column, clock) for column in ("shift_start", "shift_end"))
    length = None if ends is None else (ends - (begins or 0)) % DAY or DAY
    values = {
        "crew": row.text("crew"),
        "kind": kind_in(row, "kind"),
        "depot": depots.find(row, row.text("depot")) if row.text("depot") else None,
        "from_hour": arrives,
        "until_hour": row.hour("until_hour", clock, partial(clock.hour_of, near=arrives or 0)),
        "shift_start": begins,
        "shift_hours": row.amount("shift_hours", SHIFT) or length,
        "awaits_clock": not clock.start and ":" in row.text("shift_start"),
    }
    try:
        return Crew.of({name: value for name, value in values.items() if value is not None})
    except InputError as error:
        row.complain(str(error))
        return None
