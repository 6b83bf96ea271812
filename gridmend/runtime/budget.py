"""How much work a search may do, and the time limit that may cut it short.

A search counts its own work, and so does the same on any machine, however busy. The unit is a second
of two usual cores. Only a time limit looks at the clock, and it records whether it had to step in.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from math import inf

from gridmend.runtime import clock

WORK_SHARE = 0.7
"""Of a time limit, where that alone says how much work to do. The rest allows for a slower machine."""
MARGIN_SHARE, MARGIN_SECONDS = 0.03, 0.02
"""The part of a time limit that is kept back for the last step to end in."""
LATENESS_ALLOWED = 0.1
"""How far the clock may run ahead of the steps of a search before some are skipped."""
_limits_seen: ContextVar[list["TimeLimit"] | None] = ContextVar("limits_seen", default=None)


class TimeLimit:
    def __init__(self, seconds: float = inf) -> None:
        self.seconds, self.was_hit = seconds, False
        self._end = clock.now() + seconds * (1 - MARGIN_SHARE) - MARGIN_SECONDS
        if (seen := _limits_seen.get()) is not None:
            seen.append(self)

    def extend(self, seconds: float) -> None:
        """Leave out time that went on something which the limit does not cover."""
        self._end += seconds

    @property
    def left(self) -> float:
        """The seconds until the limit, which are infinite if there is none."""
        return max(0.0, self._end - clock.now()) if self.seconds < inf else inf


@contextmanager
def watching_limits() -> Iterator[list[TimeLimit]]:
    """Collect the time limits that some work sets, so as to learn whether any cut it short."""
    seen, outer = list[TimeLimit](), _limits_seen.get()
    token = _limits_seen.set(seen)
    try:
        yield seen
    finally:
        _limits_seen.reset(token)
        if outer is not None:
            outer += seen


class Budget:
    """An account of work. What a share of it spends is spent here too, and what that leaves stays."""

    def __init__(
        self, seconds: float, limit: TimeLimit | None = None, parent: "Budget | None" = None
    ) -> None:
        self.seconds, self.spent = seconds, 0.0
        self.limit, self._parent = limit or TimeLimit(), parent

    @classmethod
    def asked_for(
        cls, usual: float, effort: float | None, time_limit: float | None, cap: float = inf
    ) -> "Budget":
        """Return the budget for a user's settings, a method's usual effort and a site's cap in seconds."""
        seconds = effort or (WORK_SHARE * time_limit if time_limit else usual)
        return cls(seconds if usual else 0.0, TimeLimit(min(time_limit or inf, cap)))

    @property
    def unspent(self) -> float:
        return max(0.0, self.seconds - self.spent)

    @property
    def left(self) -> float:
        """The work that may still be done. Ask only with more to do, since a refusal is recorded."""
        if self.unspent and not self.limit.left:
            self.limit.was_hit = True
            return 0.0
        return self.unspent

    def spend(self, seconds: float) -> None:
        self.spent += seconds
        if self._parent:
            self._parent.spend(seconds)

    def share(self, share: float) -> "Budget":
        """Return a budget of this share of the work that is still to do."""
        return Budget(share * self.unspent if share else 0.0, self.limit, self)

    def steps(self, count: int) -> Iterator[float]:
        """Yield the share that is done before each of so many equal steps of annealing.

        Where the time limit would come first, it skips ahead, so that the search still ends cold.
        """
        seconds, step = self.limit.left, 0
        while step < count and self.left:
            by_clock = 1 - self.limit.left / seconds - LATENESS_ALLOWED if seconds < inf else 0
            if int(by_clock * count) > step:
                step, self.limit.was_hit = int(by_clock * count), True
            yield step / max(1, count - 1)
            step += 1
