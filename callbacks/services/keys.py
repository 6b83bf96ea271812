"""The keys under which results are kept."""

import hashlib
import json
from collections.abc import Iterable
from functools import cache
from pathlib import Path

import gridmend
import layouts
from gridmend import Study


def study_key(step: str, base: str, study: Study, reads: Iterable[str]) -> str:
    """Return a key made of the parts of the study that this step is handed, as `Study.only` names them."""
    parts = {
        name: study.record.digest
        if name == "record"
        else study.options.model_dump_json(include={name})
        for name in reads
    }
    return content_key(step, base, parts)


def content_key(*content: object) -> str:
    text = json.dumps([_code_version(), *content], sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()


@cache
def _code_version() -> str:
    folders = [Path(package.__path__[0]) for package in (gridmend, layouts)]
    files = [file for folder in folders for file in sorted(folder.rglob("*.py"))]
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()
