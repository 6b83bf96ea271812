"""Results, kept by flask-caching in a folder or in Redis, up to the site's cap in bytes."""

import os
import pickle
import time
from contextlib import suppress
from functools import cache
from tempfile import TemporaryFile
from typing import Any

from flask import Flask
from flask_caching import Cache

from callbacks.services.config import current_site
from callbacks.services.redis_link import redis_link
from callbacks.services.store import SMALLEST_FILE_BYTES
from gridmend import InputError
from gridmend.basics.limits import MEGABYTE

KEEP_SECONDS = 24 * 3600
PROVISIONAL_SECONDS = 90
"""Long enough for a result to reach the page that waits for it and the rest of its job."""


def _backend(**config: object) -> Any:
    # Workers have no web application, so the cache gets a bare one of its own.
    holder = Flask(__name__)
    with holder.app_context():
        return Cache(holder, config={"CACHE_DEFAULT_TIMEOUT": KEEP_SECONDS, **config}).cache


class _InFolder:
    def __init__(self) -> None:
        self._folder = current_site().cache_folder / "results"
        self._cache: Any = None

    def read(self, method: str, key: str) -> Any:
        return getattr(self._opened(), method)(key)

    def _opened(self) -> Any:
        self._cache = self._cache or _backend(
            CACHE_TYPE="FileSystemCache", CACHE_DIR=str(self._folder), CACHE_THRESHOLD=0
        )
        return self._cache

    def check(self, size: int) -> None:
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            with TemporaryFile(dir=self._folder) as probe:
                probe.write(bytes(size))
        except OSError as error:
            cause = error.strerror or "It failed"
            raise InputError(
                f"The server cannot write to its cache folder ({cause}), so only quick plans work."
            ) from None

    def write(self, key: str, result: object, size: int, room: float, seconds: int) -> None:
        self._make_room(room - max(size, SMALLEST_FILE_BYTES))
        self.check(size)  # The library would hide why a write fails.
        if not self._opened().set(key, result, seconds):
            raise InputError("The server cannot write to its cache folder.")

    def _make_room(self, most: float) -> None:
        """The oldest go first, and any that have expired."""
        files = []
        with suppress(OSError):
            for entry in os.scandir(self._folder):
                with suppress(OSError):
                    files.append((entry.stat().st_mtime, entry.stat().st_size, entry.path))
        for written, size, path in sorted(files, reverse=True):
            most -= max(size, SMALLEST_FILE_BYTES)
            if most < 0 or time.time() - written > KEEP_SECONDS:
                with suppress(OSError):
                    os.remove(path)  # noqa: PTH107


class _InRedis:
    SIZES = "gridmend:results"
    """Each result's size and key, by when it was written."""

    def __init__(self) -> None:
        self._link = redis_link()
        self._cache = _backend(
            CACHE_TYPE="RedisCache",
            CACHE_REDIS_HOST=self._link.client,
            CACHE_KEY_PREFIX="gridmend:",
        )

    def read(self, method: str, key: str) -> Any:
        return self._link.call(lambda: getattr(self._cache, method)(key))

    def check(self, _: int) -> None:
        self._link.call(self._link.client.ping)

    def write(self, key: str, result: object, size: int, room: float, seconds: int) -> None:
        self._link.call(lambda: self._write(key, result, size, room, seconds))

    def _write(self, key: str, result: object, size: int, room: float, seconds: int) -> None:
        redis, now = self._link.client, time.time()
        redis.zremrangebyscore(self.SIZES, 0, now - KEEP_SECONDS)
        room -= size
        for entry in redis.zrevrange(self.SIZES, 0, -1):
            older_size, older_key = entry.decode().split()
            room -= int(older_size)
            if room < 0:
                self._cache.delete(older_key)
                redis.zrem(self.SIZES, entry)
        self._cache.set(key, result, seconds)
        redis.zadd(self.SIZES, {f"{size} {key}": now})


@cache
def _results() -> _InFolder | _InRedis:
    return _InRedis() if current_site().redis_url else _InFolder()


def _read(method: str, key: str) -> Any:
    """A cache that fails has nothing in it. A job says why, when it finds that it cannot write."""
    try:
        return _results().read(method, key)
    except (InputError, OSError):
        return None


def recall(key: str) -> Any:
    return _read("get", key)


def is_kept(key: str) -> bool:
    return bool(_read("has", key))


def check_cache() -> None:
    """Raises InputError if no result could be kept."""
    _results().check(SMALLEST_FILE_BYTES)


def remember(key: str, result: object, is_final: bool = True) -> None:
    """Keep a result, and one that is not final only briefly. Raise InputError if that cannot be done."""
    size, most = len(pickle.dumps(result)), current_site().caps.cache_mb
    if size > most * MEGABYTE:
        raise InputError(f"This result is larger than the site's cache of {most:g} MB.")
    seconds = KEEP_SECONDS if is_final else PROVISIONAL_SECONDS
    _results().write(key, result, size, most * MEGABYTE, seconds)
