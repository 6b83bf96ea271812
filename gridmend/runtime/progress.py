"""How long work says how far it has come."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from threading import Event, Thread

Progress = Callable[[float], None]
"""Is told the share done, from 0 to 1."""
TICK_SECONDS = 0.2


def silent(_: float) -> None:
    """For callers that do not care."""


def part(progress: Progress, index: int, count: int) -> Progress:
    """The progress of one of several equal parts."""
    return lambda share: progress((index + share) / count)


@contextmanager
def by_the_clock(progress: Progress, seconds: float) -> Iterator[None]:
    """Report the share of a time limit that is used, for work that cannot tell its own progress."""
    if progress is silent or not seconds:
        yield
        return
    done, start = Event(), time.monotonic()

    def tick() -> None:
        while not done.wait(TICK_SECONDS):
            progress(min(1.0, (time.monotonic() - start) / seconds))

    ticker = Thread(target=tick, daemon=True)
    ticker.start()
    try:
        yield
    finally:
        done.set()
        ticker.join()
