"""The clock that time limits run by."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

_stops: list[float] = []


def now() -> float:
    """Seconds from an arbitrary start, less those for which the clock was stopped."""
    return time.perf_counter() - sum(_stops)


@contextmanager
def stopped() -> Iterator[None]:
    """For what happens once in a process. Counting it would make a first search find less."""
    began = time.perf_counter()
    try:
        yield
    finally:
        _stops.append(time.perf_counter() - began)
