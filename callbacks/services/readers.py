"""Has other processes read what visitors send, under the site's caps on time and memory."""

import atexit
import pickle
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from math import inf
from threading import Lock
from typing import Any, TypeVar

from callbacks.services.config import current_site
from callbacks.services.turns import Turns
from gridmend import InputError
from gridmend.basics.limits import MEGABYTE
from gridmend.runtime.child_process import module_command
from gridmend.runtime.watched_child import OutOfMemoryError, OutOfTimeError, WatchedChild

COMMAND = module_command("callbacks.services.reader_process")
START_SECONDS = 60
MOST_IDLE_BYTES = 500 * MEGABYTE
Answer = TypeVar("Answer")

_turns = Turns(at_once=2, seats=3, patience=25, stall=2)
"""Those who read and those who wait hold five of the server's sixteen threads."""
_idle: list["_Reader"] = []
_idle_lock = Lock()


class _Reader:
    def __init__(self) -> None:
        self.site, self.child, self._is_ready = current_site(), WatchedChild(COMMAND), False

    def call(self, message: object) -> Any:
        caps = self.site.caps
        try:
            if not self._is_ready:
                # Its start is not the visitor's time.
                self._is_ready = bool(self.child.within(START_SECONDS, inf, self._receive))
            talk = partial(self._exchange, message)
            return self.child.within(caps.read_seconds, caps.read_memory_mb * MEGABYTE, talk)
        except OutOfTimeError:
            cause = f"This site stops reading after {caps.read_seconds:g} s."
        except OutOfMemoryError:
            cause = f"This site stops reading at {caps.read_memory_mb:,g} MB of memory."
        except (EOFError, OSError, pickle.UnpicklingError):
            cause = "The server's reader crashed or ran out of memory."
        return InputError(f"{cause} Try a smaller file, or Gridmend's command line.")

    def _exchange(self, message: object) -> Any:
        assert self.child.popen.stdin
        pickle.dump(message, self.child.popen.stdin)
        self.child.popen.stdin.flush()
        return self._receive()

    def _receive(self) -> Any:
        assert self.child.popen.stdout
        return pickle.load(self.child.popen.stdout)

    def is_fit(self) -> bool:
        """Python gives little memory back, so one that has read much is replaced."""
        most = min(MOST_IDLE_BYTES, self.site.caps.read_memory_mb * MEGABYTE / 2)
        is_alive = self.child.popen.poll() is None
        return is_alive and self.site is current_site() and self.child.memory_bytes() <= most


def in_reader(work: Callable[..., Answer], *arguments: object) -> Answer:
    """The result of a module's own function, or its InputError with the problems cut short."""
    with _turns.taken():
        try:
            reader = _take()
        except OSError:
            raise InputError("The server cannot start its reader. Try again soon.") from None
        answer = reader.call((work, arguments))
        if reader.is_fit():
            with _idle_lock:
                _idle.append(reader)
        else:
            reader.child.end()
            keep_one_ready()
    if isinstance(answer, InputError):
        raise answer
    return answer


def keep_one_ready() -> None:
    """A reader takes over a second to start, which is better spent before anyone waits for it."""
    with _idle_lock, suppress(OSError):
        if not _idle:
            _idle.append(_Reader())


def _take() -> _Reader:
    with _idle_lock:
        while _idle:
            if (reader := _idle.pop()).is_fit():
                return reader
            reader.child.end()
    return _Reader()


@atexit.register
def end_idle_readers() -> None:
    with _idle_lock:
        while _idle:
            _idle.pop().child.end()
