"""A child process that runs one function at a time for the server, and can be stopped.

It is a fresh interpreter on every system, never a fork. `worker_main` is the other end.
"""

import atexit
import os
import pickle
import subprocess
import time
from collections.abc import Callable
from contextlib import suppress
from queue import Empty, SimpleQueue
from threading import Thread
from typing import Any, Literal

import psutil

from gridmend.runtime.child_process import child_environment, module_command

Event = tuple[Literal["progress", "done", "refused", "stopped", "died"], Any]
GRACE_SECONDS = 1.5
"""How long a call has to stop when asked. A solver may not, and its process is then killed."""
NICENESS = 10


class Worker:
    def __init__(self, wake: Callable[[], None] = lambda: None, background: bool = False) -> None:
        """`wake` is called after each event. A `background` worker gives way to other processes."""
        self._process = subprocess.Popen(
            module_command("callbacks.services.worker_main"),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={"OPENBLAS_NUM_THREADS": "1", **child_environment()},
        )
        self._events: SimpleQueue[Event] = SimpleQueue()
        self._calls, self._owner = 0, os.getpid()
        self._kill_at: float | None = None
        if background:
            with suppress(psutil.Error):
                low = getattr(psutil, "BELOW_NORMAL_PRIORITY_CLASS", NICENESS)
                psutil.Process(self._process.pid).nice(low)
        atexit.register(self.kill)
        Thread(target=self._listen, args=(wake,), daemon=True).start()

    @property
    def is_alive(self) -> bool:
        return self._process.poll() is None

    def call(self, function: Callable[..., Any], *arguments: object) -> None:
        """The function is given a progress callback first. Its end comes as an event."""
        self._calls += 1
        self._kill_at = None
        self._send((self._calls, function, arguments))

    def stop(self) -> None:
        """Asks first, since a new process takes seconds to load."""
        if self._kill_at is None:
            self._kill_at = time.monotonic() + GRACE_SECONDS
            self._send((self._calls, None, ()))

    def next_event(self, seconds: float = 0) -> Event | None:
        try:
            event = self._events.get(timeout=seconds)
        except Empty:
            if self._kill_at is not None and time.monotonic() > self._kill_at:
                self.kill()
            return None
        if event[0] != "progress":
            self._kill_at = None
        return event

    def kill(self) -> None:
        if os.getpid() == self._owner:  # A server may have forked since.
            self._process.kill()
            self._process.wait()

    def _send(self, message: object) -> None:
        assert self._process.stdin
        with suppress(OSError, ValueError):  # If it has died, the listener says so.
            pickle.dump(message, self._process.stdin)
            self._process.stdin.flush()

    def _listen(self, wake: Callable[[], None]) -> None:
        assert self._process.stdout
        with suppress(EOFError, OSError, pickle.UnpicklingError), self._process:
            while True:
                self._events.put(pickle.load(self._process.stdout))
                wake()
        atexit.unregister(self.kill)
        self._events.put(("died", None))
        wake()
