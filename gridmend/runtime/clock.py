"""The clock that time limits run by."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from math import inf

MARGIN_SHARE, MARGIN_SECONDS = 0.03, 0.02
"""The part of a time limit that is kept back for the last step to end in."""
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


@dataclass(frozen=True)
class Deadline:
    """`seconds` sets how much work a search takes on, so that a seed repeats. The clock only cuts it."""

    seconds: float
    start: float = field(default_factory=now)
    latest: float = inf

    @classmethod
    def within(cls, limit: float) -> "Deadline":
        """One that leaves time to finish inside a user's limit."""
        return cls(max(0.0, limit * (1 - MARGIN_SHARE) - MARGIN_SECONDS))

    @property
    def end(self) -> float:
        return min(self.start + self.seconds, self.latest)

    @property
    def left(self) -> float:
        return max(0.0, self.end - now())

    def share(self, share: float) -> "Deadline":
        """A deadline for one step, which ends no later than this one."""
        return Deadline(share * self.seconds, latest=self.end)


NO_DEADLINE = Deadline(inf)
