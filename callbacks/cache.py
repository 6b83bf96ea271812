"""Results, kept by flask-caching under the hash of all that they depend on."""

import hashlib
import json
from functools import cache
from pathlib import Path
from typing import Any

from flask import Flask
from flask_caching import Cache

import gridmend
from callbacks.config import current_site

KEEP_SECONDS = 7 * 24 * 3600
MOST_RESULTS = 2000


@cache
def _backend() -> Any:
    """Jobs have no web application, so the cache gets a bare one of its own."""
    config = {
        "CACHE_TYPE": "FileSystemCache",
        "CACHE_DIR": str(current_site().cache_folder / "results"),
        "CACHE_THRESHOLD": MOST_RESULTS,
        "CACHE_DEFAULT_TIMEOUT": KEEP_SECONDS,
    }
    with (holder := Flask(__name__)).app_context():
        return Cache(holder, config=config).cache


@cache
def _engine_version() -> str:
    files = sorted(Path(gridmend.__file__).parent.rglob("*.py"))
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()


def content_key(*content: object) -> str:
    return hashlib.sha256(
        json.dumps([_engine_version(), *content], sort_keys=True).encode()
    ).hexdigest()


def recall(key: str) -> Any:
    return _backend().get(key)


def remember(key: str, result: object) -> None:
    (current_site().cache_folder / "results").mkdir(parents=True, exist_ok=True)
    _backend().set(key, result)
