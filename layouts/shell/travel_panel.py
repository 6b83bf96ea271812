"""The sidebar's part for the feeder's roads or table of travel times."""

from dash.development.base_component import Component

from gridmend import Study
from gridmend.basics.errors import counted
from gridmend.network.road_layer import RoadLayer
from layouts.parts import button, edit_field, note, row

MAX_CLOSURES_LISTED = 12


def travel_panel(study: Study) -> list[Component]:
    source = study.built.travel_source
    if source is None:
        return [
            note("Drives are straight lines, unless you load roads or a table of times."),
            row(
                button("Roads", "chooseFiles", "open", list="roads"),
                button("Travel times", "chooseFiles", "open", list="travel_times"),
            ),
        ]
    if isinstance(source, RoadLayer):
        kind, size, controls = "roads", counted(len(source.ids), "road"), _closures(study, source)
    else:
        kind, size, controls = "travel_times", counted(len(source.places), "place"), []
    return [
        note(f"Drives are timed by {source.name}, which has {size}."),
        row(
            button("Replace", "chooseFiles", "open", list=kind),
            button("Remove", "edit", edit="remove_travel"),
        ),
        *controls,
    ]


def _closures(study: Study, roads: RoadLayer) -> list[Component]:
    closed = study.options.crews.closed_roads
    found = [
        button(
            "Close a road",
            "place",
            "pin",
            edit="toggle_road",
            takes="road",
            steps="Click a road to close it, or a closed one to reopen it.",
        ),
        edit_field("Or name it", "toggle_road", name=str(len(closed))),
    ]
    for key in closed[-MAX_CLOSURES_LISTED:]:
        found.append(button(f"Reopen {roads.title_of(key)}", "edit", edit="toggle_road", name=key))
    if len(closed) > 1:
        label = f"Reopen all {len(closed):,}"
        found.append(button(label, "set", field="closed_roads", value="[]"))
    return found
