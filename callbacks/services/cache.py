"""Results, kept by flask-caching under the hash of all that they depend on."""

import logging
import time
from functools import cache
from typing import Any

from flask import Flask
from flask_caching import Cache

from callbacks.services.config import current_site

KEEP_SECONDS = 24 * 3600
MOST_RESULTS = 1000
REDIS_OPTIONS = {"socket_connect_timeout": 1, "socket_timeout": 2}
REST_SECONDS = 3
log = logging.getLogger(__name__)


@cache
def redis_client() -> Any:
    from redis import Redis
    from redis.backoff import NoBackoff
    from redis.retry import Retry

    return Redis.from_url(current_site().redis_url, retry=Retry(NoBackoff(), 1), **REDIS_OPTIONS)


class _Results:
    """A cache that fails only costs time, and is then left alone for a while so that edits stay quick."""

    def __init__(self) -> None:
        site, self._resting_until = current_site(), 0.0
        self._folder = None if site.redis_url else site.cache_folder / "results"
        config: dict[str, Any] = {"CACHE_DEFAULT_TIMEOUT": KEEP_SECONDS}
        if self._folder:
            config |= {
                "CACHE_TYPE": "FileSystemCache",
                "CACHE_DIR": str(self._folder),
                "CACHE_THRESHOLD": MOST_RESULTS,
            }
        else:
            config |= {
                "CACHE_TYPE": "RedisCache",
                "CACHE_REDIS_HOST": redis_client(),
                "CACHE_KEY_PREFIX": "gridmend:",
            }
        # Jobs have no web application, so the cache gets a bare one of its own.
        with (holder := Flask(__name__)).app_context():
            self._backend = Cache(holder, config=config).cache

    def call(self, method: str, *arguments: object) -> Any:
        if time.monotonic() < self._resting_until:
            return None
        try:
            if method == "set" and self._folder:
                self._folder.mkdir(parents=True, exist_ok=True)
            return getattr(self._backend, method)(*arguments)
        except Exception as error:
            log.warning("The cache failed: %r", error)
            self._resting_until = time.monotonic() + REST_SECONDS
            return None


_results = cache(_Results)


def recall(key: str) -> Any:
    return _results().call("get", key)


def remember(key: str, result: object) -> None:
    _results().call("set", key, result)
