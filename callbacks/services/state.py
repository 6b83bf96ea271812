"""The study that a browser holds: the name of its starting point, and its settings."""

from dataclasses import replace
from functools import lru_cache

from callbacks.services.caps import within_caps
from callbacks.services.effort import STORED_BYTES_PER_LINE, effort_of, expect_effort
from callbacks.services.store import stored_bytes, stored_study
from gridmend import Study
from gridmend.examples import EXAMPLES
from gridmend.formats.inputs import open_example
from gridmend.formats.stored import stored_form, study_from_stored
from layouts.parts import Json

IN_THE_FIELD: dict[str, Json] = {
    "ieee9500": {
        "switches": "listed",
        "shift": 16,
        "driving": {"enabled": True},
        "ties": "best",
        "start_time": "2026-09-14T06:00",
        "time_zone": "America/Los_Angeles",
    }
}
"""A first visit opens on a storm as a utility would meet it. The command line keeps the thesis's model."""


def base_study(base: str) -> Study:
    if base in EXAMPLES:
        return _as_first_shown(base, open_example(base))
    expect_effort(stored_bytes(base) / STORED_BYTES_PER_LINE)
    return _as_first_shown(base, stored_study(base))


@lru_cache(maxsize=8)
def _as_first_shown(base: str, study: Study) -> Study:
    return study.with_spans().edit(**IN_THE_FIELD.get(base, {}))


def start_with_travel_of(study: Study, base: str) -> Study:
    """Return the starting point of this name, with the study's travel and what was said of it."""
    start = base_study(base).edit(km_per_unit=study.options.network.km_per_unit)
    start = start.with_travel(study.built.travel_source)
    return replace(start, notes=study.notes, warnings=study.warnings)


def study_of(state: Json) -> Study:
    """A state with no settings stands for its starting point. A scenario lends it its name."""
    base = base_study(str(state.get("base")))
    if name := state.get("name"):
        base = replace(base, name=str(name))
    settings = state.get("settings")
    if settings is None:
        expect_effort(effort_of(base))
        return base
    # Spans fail as they do when it is first shown, so that every view has one storm model.
    stored = study_from_stored(base.built, settings).with_spans()
    return within_caps(replace(stored, name=base.name, notes=base.notes, warnings=base.warnings))


def state_of(base: str, study: Study) -> Json:
    return {"base": base, "settings": stored_form(study)}
