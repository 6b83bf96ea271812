"""A study's options and record as JSON. Study files, share links and browsers all keep them so."""

from dataclasses import replace
from typing import Any, Literal

from pydantic import Field

from gridmend.basics.checked import Checked
from gridmend.basics.errors import InputError, quoted
from gridmend.formats.upgrades import study_from_flat_settings, with_flat_changes
from gridmend.network.feeder import Feeder
from gridmend.study.options import Options
from gridmend.study.record import Record
from gridmend.study.study import Study

VERSION = 3


class _Stored(Checked):
    version: Literal[3]
    options: Options = Field(default_factory=Options)
    record: dict[str, Any] = Field(default_factory=dict)


def stored_form(study: Study) -> dict[str, Any]:
    """Return all that the user has set or reported on the study's feeder, as JSON values."""
    return {
        "version": VERSION,
        "options": study.options.model_dump(mode="json"),
        "record": study.record.as_json,
    }


def study_from_stored(feeder: Feeder, stored: object) -> Study:
    """Return the study that this release or an earlier one stored for this feeder."""
    if not isinstance(stored, dict):
        raise InputError(f"The settings must be a dictionary, not {quoted(stored)}.")
    if "version" not in stored:
        return study_from_flat_settings(feeder, stored)
    check_version(stored["version"])
    found = _Stored.of(stored)
    return Study(feeder, found.options, Record.of(found.record))


def stored_changes(before: Study, after: Study) -> dict[str, Any]:
    """Return the stored form of those groups of options that differ, and of the record if it does."""
    names = {name for name, group in after.options if group != getattr(before.options, name)}
    changes = {"version": VERSION, "options": after.options.model_dump(mode="json", include=names)}
    if after.record != before.record:
        changes["record"] = stored_form(after)["record"]
    return changes


def with_stored_changes(study: Study, changes: dict[str, Any]) -> Study:
    """Return the study with what `stored_changes` gave applied to it, or else flat settings."""
    if "version" not in changes:
        return with_flat_changes(study, changes)
    found = _Stored.of(changes)
    groups = {name: getattr(found.options, name) for name in found.options.model_fields_set}
    record = Record.of(found.record) if "record" in changes else study.record
    return replace(study, options=study.options.model_copy(update=groups), record=record)


def check_version(version: object) -> None:
    if not isinstance(version, int | float) or not version >= 1 or version % 1:
        raise InputError(
            f"{quoted(version)} is not a study file version, which is a bare whole number."
        )
    if version > VERSION:
        raise InputError(
            f"This study is in format version {version}, from a newer Gridmend. "
            f"This one reads up to version {VERSION}, so update it."
        )
