"""Uploaded studies, kept in the data folder under the hash of their content."""

import hashlib
import json
import re
from functools import lru_cache

from callbacks.config import current_site
from gridmend import InputError, Study
from gridmend.errors import quoted
from gridmend.formats.bundle import write_file
from gridmend.formats.study_file import read_study, write_study


def store_study(study: Study) -> str:
    content = write_study(study)
    base = hashlib.sha256(content).hexdigest()
    folder = current_site().data_folder / "feeders"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        write_file(folder / f"{base}.json", content)
    except (OSError, InputError):
        raise InputError("The server cannot write to its data folder.") from None
    return base


@lru_cache(maxsize=8)
def stored_study(base: str) -> Study:
    path = current_site().data_folder / "feeders" / f"{base}.json"
    if not re.fullmatch("[0-9a-f]{64}", base) or not path.is_file():
        raise InputError(f"This server has no feeder {quoted(base, 12)}. Open its file again.")
    return read_study("The stored feeder", json.loads(path.read_bytes()))
