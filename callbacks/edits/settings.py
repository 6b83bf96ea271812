"""The edits that the browser can ask for. Each gives a new study, or raises InputError."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from operator import attrgetter

import numpy as np

from callbacks.edits.consent import check_nothing_is_lost
from callbacks.edits.crews import CREW_EDITS
from callbacks.edits.hardening import HARDENING_EDITS
from callbacks.edits.places import PLACE_EDITS
from callbacks.edits.storm_room import EDITS_ON_THE_PLAN, STORM_ROOM_EDITS, Shown, with_new_jobs
from callbacks.edits.travel import toggle_road
from gridmend import InputError, Study
from gridmend.basics.errors import quoted, refuse
from gridmend.basics.quantities import PRIORITY, REPAIR_HOURS, Quantity
from gridmend.formats.stored import with_stored_changes
from gridmend.planning.planner import quick_plan
from gridmend.scheduling.methods import USERS_METHOD
from gridmend.study.record import Record
from layouts.parts import Json


def apply_edit(study: Study, edit: Json, shown: Shown | None = None) -> Study:
    """Return the study with an edit made. `shown` gives the plan on the screen, which some edits read."""
    if (kind := edit.get("kind")) in EDITS_ON_THE_PLAN:
        return EDITS_ON_THE_PLAN[kind](study, edit, shown or partial(quick_plan, study))
    if kind not in EDITS:
        raise InputError(f"There is no edit {quoted(kind)}. Reload the page.")
    changed = EDITS[kind](study, edit)
    if not edit.get("confirmed"):
        check_nothing_is_lost(study, changed, kind)
    return changed


def _set(study: Study, edit: Json) -> Study:
    field, value = edit["field"], edit["value"]
    if (field, value) == ("switches", "custom") and not study.options.network.custom_switches:
        return _with_switches(study, set(np.flatnonzero(study.feeder.lines.switch).tolist()))
    if (
        field == "start_time"
        and value
        and not (study.options.calendar.start_time or study.options.calendar.time_zone)
    ):
        with suppress(InputError):
            study = study.edit(time_zone=edit.get("zone") or "")
    if field == "lock_next":
        return study.edit(lock_next=value == "on")
    if field == "case-climate_name":
        return study if value == "own" else study.edit(case={"climate": value})
    if (field, value, study.options.loads.basis) == ("kw_per_customer", "", "customers"):
        return study.edit(kw_per_customer=None, basis="kw")
    return _changed(study, field, value)


def _changed(study: Study, path: str, value: object) -> Study:
    """A dash in the path goes into a group of settings."""
    field, _, inner = path.partition("-")
    return study.edit(**{field: {inner: value} if inner else value})


def _plain_model(study: Study, _: Json) -> Study:
    """The damage, the weights and the number of line crews stay."""
    return study.before_any_work().edit(
        area_crews={},
        crews=sum(crew.kind == "line" for crew in study.roster.crews),
        crew_changes=(),
        shift=None,
        driving={"enabled": False},
        switches="all",
        ties="open",
        start_time="",
    )


def _move(study: Study, edit: Json) -> Study:
    """Put one line's jobs at a place in the order that is on the screen."""
    name, order = edit["name"], list(edit["order"])
    place = int(Quantity("The place in the order", 1, len(order), whole=True).check(edit["value"]))
    rest = [other for other in order if other != name]
    moved = dict.fromkeys([*rest[: place - 1], name, *rest[place - 1 :]])
    return study.edit(method=USERS_METHOD, own_order=[*moved])


def _numbers(path: str) -> Callable[[Study, Json], Study]:
    """Give each named line or bus the same number. An empty one takes theirs away."""

    def assign(study: Study, edit: Json) -> Study:
        present = attrgetter(path.replace("-", "."))(study.settings)
        numbers = {**present, **dict.fromkeys(edit["names"], edit.get("value"))}
        return _changed(
            study, path, {name: n for name, n in numbers.items() if n not in (None, "")}
        )

    return assign


def _toggled(present: Mapping[str, float], names: list[str], value: float) -> dict[str, float]:
    """Add the names that are missing. If none is, take them all out."""
    if all(name in present for name in names):
        gone = set(names)
        return {name: number for name, number in present.items() if name not in gone}
    return {**dict.fromkeys(names, value), **present}


def _toggle_damage(study: Study, edit: Json) -> Study:
    if not (hours := REPAIR_HOURS.check(edit["value"])):
        raise InputError("Repair hours must be above 0 for a line to count as damaged.")
    states = [[study.jobs[job] for job in study.jobs_on(line)] for line in edit["names"]]
    if all(own and all(state.stage == "done" for state in own) for own in states):
        return with_new_jobs(study, edit["names"], hours)
    return study.edit(damage=_toggled(study.settings.damage, edit["names"], hours))


def _toggle_priority(study: Study, edit: Json) -> Study:
    if (factor := PRIORITY.check(edit["value"])) == 1:
        raise InputError("A priority factor of 1 changes nothing. Try 10 for a critical load.")
    changed = study.edit(priority=_toggled(study.options.loads.priority, edit["names"], factor))
    if np.array_equal(changed.weights, study.weights) and len(changed.options.loads.priority) > len(
        study.options.loads.priority
    ):
        raise InputError("There is no load here, so a priority would change nothing.")
    return changed


def _toggle_switch(study: Study, edit: Json) -> Study:
    lines = study.feeder.lines
    refuse(f"The feeder has no line {quoted(n)}." for n in edit["names"] if n not in lines.index)
    fixed = study.feeder.has_breaker | lines.normally_open
    chosen = {lines.index[name] for name in edit["names"] if not fixed[lines.index[name]]}
    if not chosen:
        raise InputError("A line out of a source keeps its breaker, and a tie keeps its switch.")
    present = set(np.flatnonzero(study.switched).tolist())
    return _with_switches(study, present - chosen if chosen <= present else present | chosen)


def _with_switches(study: Study, lines: set[int]) -> Study:
    names = study.feeder.lines.names
    return study.edit(switches="custom", custom_switches=[names[line] for line in sorted(lines)])


EDITS: dict[str, Callable[[Study, Json], Study]] = {
    **HARDENING_EDITS,
    **PLACE_EDITS,
    **CREW_EDITS,
    **STORM_ROOM_EDITS,
    "set": _set,
    "move": _move,
    "toggle_road": toggle_road,
    "plain_model": _plain_model,
    "clear_damage": lambda study, _: study.with_record(Record()),
    "merge": lambda study, edit: with_stored_changes(study, edit["settings"]),
    "damage": _numbers("damage"),
    "priority": _numbers("priority"),
    "weight": _numbers("weights"),
    "rating": _numbers("ratings"),
    "cv": _numbers("uncertainty-line_cv"),
    "chance": _numbers("storm-chances"),
    "trees": _numbers("storm-trees"),
    "wind_storm": lambda study, edit: study.with_wind_storm(edit["seed"]),
    "toggle_damage": _toggle_damage,
    "toggle_priority": _toggle_priority,
    "toggle_switch": _toggle_switch,
    "random_storm": lambda study, edit: study.with_random_storm(edit["percent"], edit["seed"]),
    "thesis_storm": lambda study, edit: study.with_thesis_storm(edit["seed"]),
}
