"""Edits of the roster. The first turns alike crews into a roster."""

from collections import Counter
from collections.abc import Callable
from typing import Any

from callbacks.edits.places import places_in
from gridmend import InputError, Study
from gridmend.basics.errors import quoted
from gridmend.basics.storm_clock import as_time_of_day
from gridmend.work.roster import Crew
from layouts.parts import Json


def _add_crews(study: Study, edit: Json) -> Study:
    arriving, depot = (str(edit.get(name) or "").strip() for name in ("from", "depot"))
    return study.with_more_crews(edit["count"], arriving, edit.get("crew_kind", "line"), depot)


def _change_crew(study: Study, edit: Json) -> Study:
    roster, row, field = [*study.roster.crews], edit["row"], edit["field"]
    if not 0 <= row < len(roster):
        raise InputError("That crew is no longer on the roster.")
    typed = "" if edit.get("value") is None else str(edit["value"]).strip()
    crew = roster[row]
    roster[row] = crew.changed(**{field: _value_of(study, crew, field, typed)})
    return study.edit(roster=roster)


def _value_of(study: Study, crew: Crew, field: str, typed: str) -> Any:
    """What was typed in a cell of the roster. An empty cell gets the default, and times become hours."""
    if not typed:
        if field == "crew":
            raise InputError("A crew needs a name.")
        return Crew.model_fields[field].default
    clock = study.clock
    if field == "from_hour":
        return clock.arrival_of(typed, study.now, crew.from_hour)
    if field == "until_hour":
        return clock.hour_of(typed, crew.from_hour)
    if field == "shift_start":
        return clock.hour_of(as_time_of_day(typed) if clock.start else typed)
    return typed


def _remove_crew(study: Study, edit: Json) -> Study:
    [name] = edit["names"]
    roster = [crew for crew in study.roster.crews if crew.crew != name]
    if not roster:
        raise InputError(f"{quoted(name)} is the only crew.")
    return study.edit(roster=roster, depots=_depots_in_use(study, roster))


def _depots_in_use(study: Study, roster: list[Crew]) -> Json:
    used = {crew.depot for crew in roster}
    return {name: place for name, place in study.options.crews.depots.items() if name in used}


def _drop_roster(study: Study, _: Json) -> Study:
    line_crews = sum(crew.kind == "line" for crew in study.roster.crews)
    if study.record.is_running:
        raise InputError("The work so far was done by these crews. Go back to hour 0 first.")
    return study.edit(crews=line_crews, crew_changes=(), depots={})


def _add_depot(study: Study, edit: Json) -> Study:
    """It takes crews of each kind from the fullest depots, until it has its share."""
    options, roster = study.options, [*study.roster.crews]
    taken = {*options.crews.depots, *study.feeder.buses.index}
    name = next(f"Depot {n}" for n in range(2, len(taken) + 3) if f"Depot {n}" not in taken)
    busy = {study.roster.place_of[crew] for crew in study.record.crews_at_work}
    for kind in ("line", "tree"):
        free = [at for at, crew in enumerate(roster) if crew.kind == kind and at not in busy]
        counts = Counter(roster[at].depot for at in free)
        for _ in range(len(free) // (len(counts) + 1)):
            [(fullest, _)] = counts.most_common(1)
            last = max(at for at in free if roster[at].depot == fullest)
            roster[last] = roster[last].changed(depot=name)
            counts[fullest] -= 1
    depots = {**options.crews.depots, name: places_in(study, edit)[0]}
    return study.edit(roster=roster, depots=depots, driving={"enabled": True})


CREW_EDITS: dict[str, Callable[[Study, Json], Study]] = {
    "add_crews": _add_crews,
    "crew": _change_crew,
    "remove_crew": _remove_crew,
    "drop_roster": _drop_roster,
    "add_depot": _add_depot,
}
