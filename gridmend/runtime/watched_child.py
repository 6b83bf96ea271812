"""A child process that cannot outlive this one, with a cap on its time and memory."""

import subprocess
import time
from collections.abc import Callable, Sequence
from concurrent.futures import Future, wait
from contextlib import suppress
from threading import Thread
from typing import TypeVar

import psutil

from gridmend.runtime.child_process import child_environment
from gridmend.runtime.watchdog import end_family, family_of, watch

POLL_SECONDS = 0.1
LISTING_SECONDS = 0.5
"""Finding a process's children means going through every process on the machine."""
Answer = TypeVar("Answer")


class OutOfTimeError(Exception):
    pass


class OutOfMemoryError(Exception):
    pass


class WatchedChild:
    def __init__(
        self, command: Sequence[str], folder: str | None = None, quiet: bool = False
    ) -> None:
        self.popen = subprocess.Popen(
            command,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL if quiet else None,
            cwd=folder,
            env={**child_environment(), "OPENBLAS_NUM_THREADS": "1"},
            start_new_session=True,  # Ctrl+C is for the parent.
        )
        self._process, self._watchdog = psutil.Process(self.popen.pid), watch(self.popen.pid)
        self._family, self._listed_at = [self._process], time.monotonic()

    def memory_bytes(self) -> int:
        """With that of its own children."""
        if time.monotonic() > self._listed_at + LISTING_SECONDS:
            self._family, self._listed_at = family_of(self._process), time.monotonic()
        total = 0
        for member in self._family:
            with suppress(psutil.Error):
                total += member.memory_info().rss
        return total

    def within(self, seconds: float, most_bytes: float, talk: Callable[[], Answer]) -> Answer:
        """What `talk` gets from the child. On any fault, the child is ended.

        The caps are kept by looking, since Windows and macOS would not enforce a resource limit.
        """
        answer: Future[Answer] = Future()

        def keep_answer() -> None:
            try:
                answer.set_result(talk())
            except Exception as error:
                answer.set_exception(error)

        deadline = time.monotonic() + seconds
        Thread(target=keep_answer, daemon=True).start()
        try:
            while not wait([answer], POLL_SECONDS).done:
                if time.monotonic() > deadline:
                    raise OutOfTimeError
                if self.memory_bytes() > most_bytes:
                    raise OutOfMemoryError
            return answer.result()
        except BaseException:
            end_family(self._process)
            wait([answer], timeout=5)
            self.end()
            raise

    def exchange(self, line: bytes) -> bytes:
        """Writes one line, and reads one. That is empty if the child has ended."""
        assert self.popen.stdin
        assert self.popen.stdout
        self.popen.stdin.write(line + b"\n")
        self.popen.stdin.flush()
        return self.popen.stdout.readline()

    def end(self) -> None:
        end_family(self._process)
        self._watchdog.kill()
        self._watchdog.wait()
        self.popen.wait()
        for pipe in filter(None, (self.popen.stdin, self.popen.stdout)):
            with suppress(OSError):
                pipe.close()
