"""The keys under which results are kept."""

import hashlib
import json
from collections.abc import Iterable
from functools import cache
from pathlib import Path

import gridmend
import layouts
from gridmend import Study


def study_key(step: str, base: str, study: Study, ignoring: Iterable[str]) -> str:
    """Of the whole study less the settings named, so that a new setting cannot be forgotten.

    A dot in a name goes into a group of settings.
    """
    settings = study.settings.model_dump(mode="json")
    for path in ignoring:
        group, _, name = path.rpartition(".")
        if not group:
            del settings[name]
        elif group in settings:  # Its whole group may have been named before it.
            del settings[group][name]
    return content_key(step, base, settings)


def content_key(*content: object) -> str:
    text = json.dumps([_code_version(), *content], sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()


@cache
def _code_version() -> str:
    folders = [Path(package.__path__[0]) for package in (gridmend, layouts)]
    files = [file for folder in folders for file in sorted(folder.rglob("*.py"))]
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()
