"""Where the queue of jobs is kept: in this process, or in Redis for all of a site's."""

import json
import time
from collections.abc import Callable
from threading import Lock
from typing import Any, Protocol, TypeVar

from callbacks.services.redis_link import redis_link
from layouts.parts import Json

Result = TypeVar("Result")
REQUEST_SECONDS = 24 * 3600


class Board(Protocol):
    def update(self, change: Callable[[Json, float], Result]) -> Result:
        """Lets `change` alter the state, alone. It gets the time too, and may be run again."""

    def put(self, token: str, request: Json) -> None:
        """Requests may be large, so they are kept beside the state."""

    def get(self, token: str) -> Json | None: ...

    def drop(self, tokens: list[str]) -> None: ...


class MemoryBoard:
    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock, self._lock = clock, Lock()
        self._state: Json = {}
        self._requests: dict[str, Json] = {}

    def update(self, change: Callable[[Json, float], Result]) -> Result:
        with self._lock:
            return change(self._state, self._clock())

    def put(self, token: str, request: Json) -> None:
        self._requests[token] = request

    def get(self, token: str) -> Json | None:
        return self._requests.get(token)

    def drop(self, tokens: list[str]) -> None:
        for token in tokens:
            self._requests.pop(token, None)


class RedisBoard:
    STATE, REQUEST = "gridmend:queue", "gridmend:request:"

    def __init__(self) -> None:
        self._link = redis_link()
        self._redis = self._link.client
        self._lock = Lock()  # It spares this process's threads from undoing each other's tries.

    def update(self, change: Callable[[Json, float], Result]) -> Result:
        def attempt(pipe: Any) -> Result:
            before = pipe.get(self.STATE) or b"{}"
            seconds, microseconds = pipe.time()  # The hosts' own clocks may differ.
            state = json.loads(before)
            result = change(state, seconds + microseconds / 1e6)
            pipe.multi()
            if (after := json.dumps(state).encode()) != before:
                pipe.set(self.STATE, after)
            return result

        with self._lock:
            return self._link.call(
                lambda: self._redis.transaction(attempt, self.STATE, value_from_callable=True)
            )

    def put(self, token: str, request: Json) -> None:
        text = json.dumps(request)
        self._link.call(lambda: self._redis.set(self.REQUEST + token, text, ex=REQUEST_SECONDS))

    def get(self, token: str) -> Json | None:
        text = self._link.call(lambda: self._redis.get(self.REQUEST + token))
        return json.loads(text) if text else None

    def drop(self, tokens: list[str]) -> None:
        if tokens:
            self._link.call(lambda: self._redis.delete(*(self.REQUEST + one for one in tokens)))
