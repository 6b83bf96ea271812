"""The site's Redis. One that is lost or hung costs a request a second, and the next ones nothing."""

import logging
import time
from collections.abc import Callable
from functools import cache
from importlib.util import find_spec
from typing import Any, TypeVar

from callbacks.services.config import current_site
from gridmend import InputError

Result = TypeVar("Result")
REDIS_OPTIONS = {"socket_connect_timeout": 1, "socket_timeout": 1}
REST_SECONDS = 3
LOST = "The server cannot reach its Redis, so only quick plans work for now."
log = logging.getLogger(__name__)


class RedisLink:
    def __init__(self, url: str) -> None:
        if not find_spec("redis"):
            raise InputError('GRIDMEND_REDIS_URL needs the redis extra: pip install ".[redis]"')
        from redis import ConnectionError, Redis
        from redis.backoff import NoBackoff
        from redis.retry import Retry

        # A connection that has gone stale is tried once more. One that is silent is not.
        retry = Retry(NoBackoff(), 1, supported_errors=(ConnectionError,))
        self.client = Redis.from_url(url, retry=retry, **REDIS_OPTIONS)
        self._resting_until = 0.0

    def call(self, work: Callable[[], Result]) -> Result:
        """Raises InputError if Redis fails it, or has just failed another."""
        from redis import RedisError

        if time.monotonic() < self._resting_until:
            raise InputError(LOST)
        if self._resting_until:
            self._rest()  # This call finds out whether it is back, while the others go on.
        try:
            result = work()
        except RedisError as error:
            log.warning("Redis failed: %r", error)
            self._rest()
            raise InputError(LOST) from None
        self._resting_until = 0.0
        return result

    def _rest(self) -> None:
        self._resting_until = time.monotonic() + REST_SECONDS


@cache
def redis_link() -> Any:
    return RedisLink(current_site().redis_url)
