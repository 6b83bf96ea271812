"""Edits of the roads and travel times. Those are kept with the feeder, so some edits change feeders."""

from callbacks.services.state import start_with_travel_of, state_of, study_of
from callbacks.services.store import store_feeder
from gridmend import Study
from gridmend.formats.study_file import write_study
from gridmend.network.road_layer import RoadLayer
from layouts.parts import Json


def state_on_new_feeder(state: Json, edit: Json) -> Json | None:
    """Return the state after an edit that gives the feeder other travel, or None for any other edit."""
    if edit.get("kind") == "new_travel":
        return {**state, "base": str(edit["base"]), "settings": edit["settings"]}
    if edit.get("kind") != "remove_travel":
        return None
    study = study_of(state).with_travel(None)
    base = store_feeder(write_study(start_with_travel_of(study, state["base"])))
    return {**state, **state_of(base, study)}


def toggle_road(study: Study, edit: Json) -> Study:
    """Close the road of this id or name, or reopen whatever has closed it."""
    key = str(edit.get("value") or edit["names"][0]).strip()
    roads, closed = study.built.travel_source, study.options.crews.closed_roads
    called = roads.called if isinstance(roads, RoadLayer) else {}
    kept = [own for own in closed if not set(called.get(key, [-1])) <= set(called[own])]
    if len(kept) < len(closed):
        return study.edit(closed_roads=kept)
    return study.edit(closed_roads=[*closed, key], driving={"enabled": True})
