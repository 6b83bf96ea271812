"""How long work says how far it has come."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from threading import Event, Thread

Progress = Callable[[float], None]
"""Is told the share done, from 0 to 1."""
TICK_SECONDS, EVEN_SHARE = 0.2, 0.8


def silent(_: float) -> None:
    """For callers that do not care."""


def part(progress: Progress, index: int, count: int) -> Progress:
    """The progress of one of several equal parts."""
    return lambda share: progress((index + share) / count)


@contextmanager
def by_the_clock(progress: Progress, seconds: float) -> Iterator[None]:
    """Report progress for work that should take so many seconds. If it takes longer, the bar slows down."""
    if progress is silent or not seconds:
        yield
        return
    done, start = Event(), time.monotonic()

    def tick() -> None:
        while not done.wait(TICK_SECONDS):
            used = (time.monotonic() - start) / seconds
            progress(used if used < EVEN_SHARE else 1 - EVEN_SHARE * (1 - EVEN_SHARE) / used)

    ticker = Thread(target=tick, daemon=True)
    ticker.start()
    try:
        yield
    finally:
        done.set()
        ticker.join()
