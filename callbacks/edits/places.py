"""Edits that put something on the map: a storm, the depot or a tie."""

from collections.abc import Callable

from gridmend import InputError, Study
from gridmend.basics.errors import quoted, refuse, unknown_names
from gridmend.network.assembly import tie_name
from gridmend.network.scale import Point
from layouts.map_data import from_screen_map
from layouts.parts import Json


def places_in(study: Study, edit: Json) -> list[Point]:
    """In the feeder's own coordinates: points clicked on the map, or buses named with commas between."""
    ground, buses = study.ground, study.feeder.buses
    if "points" in edit:
        return [ground.point(from_screen_map(ground, point)) for point in edit["points"]]
    return [ground.point(ground.buses[buses.index[name]]) for name in _named_buses(study, edit)]


def _named_buses(study: Study, edit: Json) -> list[str]:
    is_typed = "value" in edit
    names = [name.strip() for name in edit["value"].split(",")] if is_typed else edit["names"]
    refuse(
        f"The feeder has no bus {quoted(name)}.{hint}"
        for name, hint in unknown_names(names, study.feeder.buses.names)
    )
    return names


def _place_storm(study: Study, edit: Json) -> Study:
    points = places_in(study, edit)
    return study.edit(storm={"points": points, "shape": "track" if len(points) > 1 else "centre"})


def _place_depot(study: Study, edit: Json) -> Study:
    return study.edit(driving={"depot": places_in(study, edit)[0], "enabled": True})


def _add_tie(study: Study, edit: Json) -> Study:
    pair = _named_buses(study, edit)
    if len(set(pair)) != 2:
        raise InputError("A tie joins two different buses.")
    ties = study.options.network.ties
    return study.edit(
        added_ties=[*study.options.network.added_ties, pair],
        ties="best" if ties == "open" else ties,
    )


def _remove_tie(study: Study, edit: Json) -> Study:
    options, [name] = study.options, edit["names"]
    return study.edit(
        added_ties=[pair for pair in options.network.added_ties if tie_name(*pair) != name],
        damage={**study.settings.damage, name: 0},
        ratings={line: amps for line, amps in options.network.ratings.items() if line != name},
        own_order=[line for line in options.planning.own_order if line != name],
        custom_switches=[line for line in options.network.custom_switches if line != name],
    )


PLACE_EDITS: dict[str, Callable[[Study, Json], Study]] = {
    "place_storm": _place_storm,
    "place_depot": _place_depot,
    "add_tie": _add_tie,
    "remove_tie": _remove_tie,
}
