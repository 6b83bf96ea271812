"""The settings in which several studies differ, in words."""

from collections.abc import Mapping, Sequence
from typing import Any

from pydantic_core import to_jsonable_python

from gridmend import Study
from gridmend.basics.checked import Checked
from gridmend.basics.errors import counted
from gridmend.hardening.case_settings import Case
from gridmend.hardening.methods import HARDENING_METHODS
from gridmend.output.wording import figure
from gridmend.scheduling.methods import METHODS
from layouts.shell.controls import BASES, SWITCH_MODES
from layouts.shell.field_sections import TIES
from layouts.shell.view_sections import HARDENING_QUESTIONS, POLE_CURVES, SHAPES, THREATS

ALWAYS_SHOWN = ("damage", "jobs", "crews", "crew_changes", "shift")
LABELS = {
    "basis": "Outages weighed by",
    "weights": "Given weights",
    "priority": "Priorities",
    "custom_switches": "My own switches",
    "effort": "Effort (s)",
    "time_limit": "Time limit (s)",
    "own_order": "My own order",
    "ties": "Tie switches",
    "limits": "Limits on ties",
    "max_loading": "Loading up to (%)",
    "min_voltage": "Voltage from (pu)",
    "ratings": "Own ratings",
    "driving.enabled": "Driving",
    "driving.speed_kmh": "Driving: speed (km/h)",
    "now": "Planned again",
    "area_crews": "Areas pinned to crews",
    "lock_next": "Crews keep their next jobs",
    "storm.peak_speed": "Storm: peak (m/s)",
    "storm.width_km": "Storm: width (km)",
    "uncertainty.cv": "Uncertainty: spread (cv)",
    "options": "Hardening: own options",
    "case.climate": "Storm climate",
}
"""Any other setting is called by its own name, so that a new one cannot be forgotten."""
METHOD_TITLES = {name: method.title for name, method in METHODS.items()}
CHOICES: dict[str, Mapping[str, str]] = {
    "basis": BASES,
    "switches": SWITCH_MODES,
    "ties": TIES,
    "method": METHOD_TITLES,
    "uncertainty.policy": METHOD_TITLES,
    "storm.shape": SHAPES,
    "hardening.threat": THREATS,
    "hardening.question": HARDENING_QUESTIONS,
    "storm.pole_curve": POLE_CURVES,
    "hardening.method": {name: method.title for name, method in HARDENING_METHODS.items()},
}


def differences(studies: Sequence[Study]) -> dict[str, list[str]]:
    """By each setting's label, its value in each study."""
    settings = [_by_path(study) for study in studies]
    found = {}
    for path in settings[0]:
        values = [one[path] for one in settings]
        if any(value != values[0] for value in values):
            label = LABELS.get(path) or path.replace(".", ": ").replace("_", " ").capitalize()
            found[label] = told_apart([_in_words(path, value) for value in values], values)
    return found


def told_apart(words: list[str], values: Sequence[object]) -> list[str]:
    """Where the same words stand for different values, each value gets a number."""
    told = []
    for text, value in zip(words, values, strict=True):
        kinds: list[object] = []
        for other_text, other in zip(words, values, strict=True):
            if other_text == text and other not in kinds:
                kinds.append(other)
        told.append(f"{text} (set {kinds.index(value) + 1})" if len(kinds) > 1 else text)
    return told


def _by_path(study: Study) -> dict[str, Any]:
    """A dot in a path goes into a group of settings."""
    flat: dict[str, Any] = {}
    for name, value in study.settings:
        if name in ALWAYS_SHOWN:
            continue
        if isinstance(value, Checked):
            flat |= {
                f"{name}.{inner}": part for inner, part in value.model_dump(mode="json").items()
            }
        else:
            flat[name] = to_jsonable_python(value, fallback=str)
    source = study.built.travel_source
    flat["travel"] = source.name if source else "Straight lines"
    return flat | {"now": study.now if study.record.is_running else None}


def _in_words(path: str, value: Any) -> str:
    if path in CHOICES:
        return CHOICES[path].get(value, value)
    if path == "case.climate":
        return Case.of({"climate": value}).climate_name.capitalize()
    if path == "now":
        return "No" if value is None else f"At hour {figure(value)}"
    if path == "driving.depot" and isinstance(value, list):
        return ", ".join(figure(coordinate, 7) for coordinate in value)
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if isinstance(value, int | float):
        return figure(value, 6)
    if isinstance(value, list | dict):
        return counted(len(value), "entry", "entries") if value else "None"
    return str(value or "Not set")
