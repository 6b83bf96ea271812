"""Edits that run a storm: tickets, progress, and the loads that must be back by a time."""

from collections.abc import Callable

from gridmend import Study
from gridmend.storm_room.marking import marked
from gridmend.storm_room.tickets import settled
from layouts.parts import Json
from layouts.restore.tickets import ticket_to_settle


def _line_and_job(edit: Json) -> tuple[str, int]:
    return edit["names"][0], int(edit.get("job") or 1)


def _mark(study: Study, edit: Json) -> Study:
    line, job = _line_and_job(edit)
    return marked(study, line, job, str(edit["value"]))


def _hours_left(study: Study, edit: Json) -> Study:
    line, job = _line_and_job(edit)
    return marked(study, line, job, "under way", edit["value"])


def _settle(study: Study, edit: Json) -> Study:
    """With no line, the ticket is dropped."""
    return settled(study, ticket_to_settle(study, edit["subject"]), edit["names"][0] or None)


def _set_for_bus(setting: str) -> Callable[[Study, Json], Study]:
    def assign(study: Study, edit: Json) -> Study:
        values = {**getattr(study.settings, setting), edit["names"][0]: edit["value"].strip()}
        return study.edit(**{setting: {bus: value for bus, value in values.items() if value != ""}})

    return assign


def _restore_first(study: Study, edit: Json) -> Study:
    [bus], first = edit["names"], study.options.loads.restore_first
    return study.edit(
        restore_first=[own for own in first if own != bus] if bus in first else [*first, bus]
    )


STORM_ROOM_EDITS: dict[str, Callable[[Study, Json], Study]] = {
    "mark": _mark,
    "hours_left": _hours_left,
    "settle": _settle,
    "label": _set_for_bus("labels"),
    "restore_by": _set_for_bus("restore_by"),
    "restore_first": _restore_first,
}
