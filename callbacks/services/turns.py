"""A short queue. Whoever waits in it holds one of the server's few threads."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Condition

from gridmend import InputError


class Turns:
    def __init__(self, at_once: int, seats: int, patience: float, stall: float) -> None:
        """Those with one of the `seats` wait for `patience` seconds.

        Any behind them wait only while the queue has moved in the last `stall` seconds. So a burst
        of quick work is all served, and slow work cannot take every thread.
        """
        self._free, self._seats, self._patience, self._stall = at_once, seats, patience, stall
        self._queue: list[object] = []
        self._changed, self._moved_at = Condition(), time.monotonic()

    @contextmanager
    def taken(self) -> Iterator[None]:
        with self._changed:
            self._queue.append(ticket := object())
            try:
                self._wait(ticket)
            finally:
                self._queue.remove(ticket)
                self._changed.notify_all()
            self._free -= 1
            self._moved_at = time.monotonic()
        try:
            yield
        finally:
            with self._changed:
                self._free += 1
                self._changed.notify_all()

    def _wait(self, ticket: object) -> None:
        give_up = time.monotonic() + self._patience
        while (place := self._queue.index(ticket)) >= self._free:
            has_seat = place < self._seats + self._free
            latest = give_up if has_seat else min(give_up, self._moved_at + self._stall)
            if (left := latest - time.monotonic()) <= 0:
                raise InputError("The site is busy reading other files. Try again soon.")
            self._changed.wait(left)
