"""Uploaded feeders and shared studies. They are data, so they live in the data folder."""

import hashlib
import json
import os
import re
import secrets
import time
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from threading import Lock

from callbacks.services.config import current_site
from gridmend import InputError, Study
from gridmend.basics.errors import quoted
from gridmend.basics.limits import MEGABYTE
from gridmend.formats.bundle import write_file
from gridmend.formats.study_file import read_study

FEEDERS, SHARES = "feeders", "shares"
SMALLEST_FILE_BYTES = 4096
_writing = Lock()


def store_feeder(content: bytes) -> str:
    """Its name is the hash of its content, which only someone with the same file can work out."""
    base = hashlib.sha256(content).hexdigest()
    _write(FEEDERS, base, content)
    return base


def stored_bytes(base: str) -> int:
    path = _find(FEEDERS, base)
    return path.stat().st_size if path else 0


def stored_study(base: str) -> Study:
    if not (path := _find(FEEDERS, base)):
        raise InputError(f"This server has no feeder {quoted(base, 12)}. Open its file again.")
    return _parsed(path)


@lru_cache(maxsize=8)
def _parsed(path: Path) -> Study:
    return read_study("The stored feeder", json.loads(path.read_bytes()))


def store_share(content: bytes) -> str:
    name = secrets.token_hex(16)
    _write(SHARES, name, content)
    return name


def stored_share(name: str) -> bytes:
    if not (path := _find(SHARES, name)):
        raise InputError("This link is mistyped, or its study is no longer kept.")
    return path.read_bytes()


def _find(kind: str, name: str) -> Path | None:
    """Using a file starts its retention period afresh."""
    path = current_site().data_folder / kind / f"{name}.json"
    try:
        if not re.fullmatch("[0-9a-f]{32,64}", name) or _has_expired(path.stat()):
            return None
    except OSError:
        return None
    with suppress(OSError):
        os.utime(path)
    return path


def _has_expired(facts: os.stat_result) -> bool:
    return time.time() - facts.st_mtime > current_site().caps.retention_days * 86_400


def sweep() -> int:
    """Delete what has expired. Gives the bytes that are left."""
    total = 0
    for kind in (FEEDERS, SHARES):
        for path in (current_site().data_folder / kind).glob("*.json"):
            with suppress(OSError):
                if _has_expired(facts := path.stat()):
                    path.unlink()
                else:
                    total += max(facts.st_size, SMALLEST_FILE_BYTES)
    return total


def _write(kind: str, name: str, content: bytes) -> None:
    site = current_site()
    with _writing:
        if _find(kind, name):
            return
        if sweep() + len(content) > site.caps.stored_mb * MEGABYTE:
            raise InputError(
                "This site's storage is full. You can still save your study as a file."
            )
        try:
            (site.data_folder / kind).mkdir(parents=True, exist_ok=True)
            write_file(site.data_folder / kind / f"{name}.json", content)
        except (OSError, InputError):
            # Windows will not replace the same feeder, if another process has it open by now.
            if not _find(kind, name):
                raise InputError("The server cannot write to its data folder.") from None
