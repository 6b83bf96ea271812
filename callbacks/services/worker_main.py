"""What runs inside a `Worker`. It ends when its parent does, since that closes its input."""

import gc
import logging
import os
import pickle
import signal
import sys
import time
from _thread import interrupt_main
from contextlib import suppress
from queue import SimpleQueue
from threading import Lock, Thread
from typing import Any

from gridmend import InputError

FAILED = "The calculation failed. Your edits are kept."
PROGRESS_SECONDS = 0.2


class _Stopped(BaseException):
    """No `except Exception` on the way may catch it."""


class _Child:
    def __init__(self) -> None:
        self._input = os.fdopen(os.dup(sys.stdin.fileno()), "rb")
        self._output, self._sending = os.fdopen(os.dup(sys.stdout.fileno()), "wb"), Lock()
        os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # A library may print.
        # On Windows, loading a library hangs if it looks at an input that a thread is waiting on.
        os.dup2(os.open(os.devnull, os.O_RDONLY), sys.stdin.fileno())
        self._calls: SimpleQueue[Any] = SimpleQueue()
        # Calls are numbered from 1, so that a late wish to stop one cannot stop the next.
        self._running = self._unwanted = 0
        self._share = self._reported = 0.0

    def serve(self) -> None:
        signal.signal(signal.SIGINT, self._interrupt)
        gc.set_threshold(100_000)  # A large feeder's objects make each look for cycles slow.
        Thread(target=self._listen, daemon=True).start()
        Thread(target=self._report, daemon=True).start()
        while True:
            event = self._outcome(*self._calls.get())
            self._send(event)

    def _outcome(self, number: int, function: Any, arguments: Any) -> tuple[str, Any]:
        self._share = self._reported = 0.0
        try:
            try:
                self._running = number
                self._interrupt()  # It may have been stopped before it began.
                return "done", function(self._note, *arguments)
            finally:
                self._running = 0
        except _Stopped:
            return "stopped", None
        except InputError as error:
            return "refused", error.shown()
        except Exception:
            logging.getLogger(__name__).exception("A calculation failed")
            return "refused", [FAILED]

    def _interrupt(self, *_: object) -> None:
        """Ctrl+C in a terminal comes here too, and is left to the parent."""
        if self._running and self._running == self._unwanted:
            self._running = 0
            raise _Stopped

    def _note(self, share: float) -> None:
        self._share = share

    def _report(self) -> None:
        """Apart from the call, so that stopping that cannot cut a message short."""
        while True:
            time.sleep(PROGRESS_SECONDS)
            if self._running and self._share != self._reported:
                self._reported = self._share
                self._send(("progress", self._reported))

    def _send(self, event: tuple[str, Any]) -> None:
        with self._sending, suppress(OSError):
            self._output.write(pickle.dumps(event))
            self._output.flush()

    def _listen(self) -> None:
        try:
            while True:
                number, function, arguments = pickle.load(self._input)
                if function:
                    self._calls.put((number, function, arguments))
                else:  # A message with no function asks for that call to stop.
                    self._unwanted = number
                    interrupt_main()
        finally:
            os._exit(0)


if __name__ == "__main__":
    _Child().serve()
