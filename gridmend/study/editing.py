"""Applies flat settings to a study. This is the door at which every shorthand becomes the one form."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from gridmend.basics.errors import InputError, quoted, within
from gridmend.basics.storm_clock import StormClock
from gridmend.network.areas import areas_of
from gridmend.study.crew_shorthand import table_after
from gridmend.study.job_shorthand import JobEditor, estimated_again, record_after
from gridmend.study.options import CalendarOptions, Options
from gridmend.study.record import Record
from gridmend.study.settings import CREW_SHORTHAND, JOB_SHORTHAND, with_settings
from gridmend.study.start_correction import (
    correction,
    options_moved,
    record_moved,
    with_shifts_by_the_clock,
)
from gridmend.work.roster import Roster, roster_of

if TYPE_CHECKING:
    from gridmend.study.study import Study


def edited(study: "Study", changes: dict[str, Any]) -> tuple[Options, Record]:
    """Return the study's options and record with these settings applied."""

    def taken(names: Any) -> dict[str, Any]:
        return {name: changes.pop(name) for name in names if name in changes}

    options, record = (
        with_settings(study.options, taken(CalendarOptions.model_fields)),
        study.record,
    )
    if hours := correction(study.clock, options.calendar.clock):
        options, record = options_moved(options, hours), record_moved(record, hours)
    options = with_shifts_by_the_clock(options)
    changes |= _by_bus_name(study, changes)
    changes |= _times_as_hours(changes, options.calendar.clock, record.now)
    if jobs := taken(JOB_SHORTHAND):
        record = record_after(record, jobs)
    if crews := taken(CREW_SHORTHAND):
        last_id = max([record.last_crew_id, *options.crews.area_crews.values()])
        changes["roster"] = table_after(
            roster_of(options.crews.roster), crews, record.crews_at_work, record.now, last_id
        )
    options = with_settings(options, changes)
    if options.tickets.catalogue != study.options.tickets.catalogue:
        record = estimated_again(record, options.tickets.catalogue)
    return options, record


def _by_bus_name(study: "Study", changes: dict[str, Any]) -> dict[str, Any]:
    """A load that is to be back by a time may be called by its label."""
    if not (changes.get("restore_by") or changes.get("restore_first")):
        return {}
    buses, given = study.feeder.buses, changes.get("labels")
    labels = dict(zip(buses.names, buses.labels, strict=True))
    labels |= given if isinstance(given, Mapping) else {}
    bus_of = {label: bus for bus, label in labels.items() if label and label not in buses.index}
    found: dict[str, Any] = {}
    if isinstance(times := changes.get("restore_by"), Mapping):
        found["restore_by"] = {bus_of.get(name, name): time for name, time in times.items()}
    if isinstance(first := changes.get("restore_first"), list | tuple):
        found["restore_first"] = [bus_of.get(name, name) for name in first]
    return found


def _times_as_hours(changes: dict[str, Any], clock: StormClock, now: float) -> dict[str, Any]:
    """Return those of these settings that may hold clock times, with each time as an hour."""
    times, steps, found = changes.get("restore_by"), changes.get("crew_changes"), dict[str, Any]()
    if isinstance(times, Mapping):
        found["restore_by"] = {bus: clock.hour_of(time, now) for bus, time in times.items()}
    if clock.start and isinstance(steps, list | tuple):
        found["crew_changes"] = [
            (clock.hour_of(step[0], now), *step[1:])
            if step and isinstance(step, list | tuple)
            else step
            for step in steps
        ]
    return found


def pinned(study: "Study", pins: Mapping[str, object]) -> tuple[Options, Record]:
    """Return the options and record with these tickets, lines or areas pinned to crews, or freed."""
    # A feeder is named after its source, so it is kept under the name that no label changes.
    pairs = zip(areas_of(study.feeder), areas_of(study.built), strict=True)
    areas = {shown.name.casefold(): own.name for shown, own in pairs}
    area_crews, editor = dict(study.options.crews.area_crews), JobEditor(study.record)
    for name, crew_name in pins.items():
        crew = study.roster.called(str(crew_name)).id if crew_name else 0
        if name.casefold() in areas and not study.record.called(name):
            area_crews[areas[name.casefold()]] = crew
            continue
        states = study.jobs_called(name)
        for state in [one for one in states if can_take(study.roster, crew, one.job.crew_kind)]:
            with within(quoted(name)):
                editor.revise(state, {"pinned": crew})
        if not any(can_take(study.roster, crew, one.job.crew_kind) for one in states):
            raise InputError(
                f"{quoted(crew_name)} is not the kind of crew that {quoted(name)} needs."
            )
    area_crews = {area: crew for area, crew in area_crews.items() if crew}
    return study.options.changed(crews={"area_crews": area_crews}), editor.finished()


def can_take(roster: Roster, crew: int, kind: str) -> bool:
    """Whether the crew with this id does this kind of work. With no tree crew, line crews do all."""
    needed = kind if roster.count_of("tree") else "line"
    return not crew or roster[crew].kind == needed
