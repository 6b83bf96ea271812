"""Keeps every clock time as it is when the storm's start is corrected.

Times are stored as hours from the start, so each must move by as much as the start does.
"""

from dataclasses import replace
from typing import Any

from gridmend.basics.errors import InputError
from gridmend.basics.storm_clock import StormClock
from gridmend.study.options import Options
from gridmend.study.record import Record
from gridmend.study.reports import Work
from gridmend.work.problem import SAME_HOUR
from gridmend.work.roster import Crew
from gridmend.work.shifts import DAY

TIMES_OF_WORK = ("start", "finish", "departure", "arrival", "taken_at", "due")
"""The fields that always hold a time."""
TIMES_UNLESS_0 = ("at", "failed", "not_before")
"""In these, 0 stands for the start, whenever that is."""


def correction(before: StormClock, after: StormClock) -> float:
    """Return the hours to add to every stored time. A start a day or more away is another date's."""
    if not before.start or not after.start:
        return 0.0
    earlier_by = before.start.replace(tzinfo=None) - after.start.replace(tzinfo=None)
    hours = earlier_by.total_seconds() / 3600
    return hours if abs(hours) < DAY else 0.0


def options_moved(options: Options, hours: float) -> Options:
    deadlines = {bus: max(0.0, hour + hours) for bus, hour in options.loads.restore_by.items()}
    roster = [_crew_moved(crew, hours) for crew in options.crews.roster]
    return options.changed(loads={"restore_by": deadlines}, crews={"roster": roster})


def with_shifts_by_the_clock(options: Options) -> Options:
    """Return the options with each shift that awaited the storm's start counted from that."""
    start, rows = options.calendar.clock.start, options.crews.roster
    if not start or not any(crew.awaits_clock for crew in rows):
        return options
    past_midnight = start.hour + start.minute / 60
    roster = [
        crew.changed(shift_start=(crew.shift_start - past_midnight) % DAY, awaits_clock=False)
        if crew.awaits_clock
        else crew
        for crew in rows
    ]
    return options.changed(crews={"roster": roster})


def _crew_moved(crew: Crew, hours: float) -> Crew:
    has_own_shift = crew.shift_start or crew.shift_hours
    return crew.changed(
        from_hour=_unless_0(crew.from_hour, hours),
        until_hour=crew.until_hour and max(0.0, crew.until_hour + hours),
        shift_start=(crew.shift_start + hours) % DAY if has_own_shift else 0.0,
    )


def record_moved(record: Record, hours: float) -> Record:
    record = record.without_kept_plan()
    for state in record.states:
        is_told = state.work and "start" not in state.assumed
        if state.work and (state.work.start if is_told else record.now) + hours < -SAME_HOUR:
            raise InputError(f"The storm cannot begin after the work on {state.job.title} did.")
    if record.now and record.now + hours < 0:
        raise InputError("The storm cannot begin after the present time.")
    return replace(
        record,
        jobs=tuple(_row_moved(job, hours) for job in record.jobs),
        log=tuple(_row_moved(entry, hours) for entry in record.log),
        now=_unless_0(record.now, hours),
        orders=record.orders and record.orders.moved(hours),
        issues=tuple(issue.moved(hours) for issue in record.issues),
    )


def _row_moved(row: Any, hours: float) -> Any:
    """Return a job, an entry of the log or a `Work` with its times moved."""
    return row._replace(**_fields_moved(row._asdict(), hours))


def _fields_moved(fields: dict[str, Any], hours: float) -> dict[str, Any]:
    moved = dict(fields)
    for name, value in fields.items():
        if name in TIMES_OF_WORK and value is not None:
            moved[name] = max(0.0, value + hours)
        elif name in TIMES_UNLESS_0:
            moved[name] = _unless_0(value, hours)
        elif name == "shift" and value[1] < DAY:
            moved[name] = ((value[0] + hours) % DAY, value[1])
        elif name == "changes":
            moved[name] = _fields_moved(value, hours)
        elif isinstance(value, Work):
            moved[name] = _row_moved(value, hours)
    return moved


def _unless_0(hour: float, hours: float) -> float:
    return hour and max(0.0, hour + hours)
