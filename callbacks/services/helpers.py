"""Helper processes, which answer the requests that are too much work for the web process.

A page asks again until it has its answer. The same request finds the work that it began, so none is
repeated and no late answer is lost.
"""

import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field
from math import inf
from threading import BoundedSemaphore, Condition, Event, Thread
from typing import Any

from callbacks.services.config import current_site
from callbacks.services.worker import Worker
from gridmend import InputError

HELPERS = 2
MOST_THREADS_WAITING, WAIT_SECONDS = 4, 2
MOST_TASKS = 50
KEEP_SECONDS = 15
"""A task that nobody has asked about for this long is not begun, and its answer is not kept."""
FAILED = "The server could not finish that. Your edits are kept."


@dataclass
class _Task:
    call: tuple[Any, ...]
    asked: float = field(default_factory=time.monotonic)
    ended: Event = field(default_factory=Event)
    answer: bytes = b""
    problems: list[str] = field(default_factory=list)

    @property
    def is_abandoned(self) -> bool:
        return time.monotonic() - self.asked > KEEP_SECONDS


class Helpers:
    def __init__(self) -> None:
        self._tasks: dict[str, _Task] = {}
        self._waiting: deque[_Task] = deque()
        self._lock = Condition()
        self._threads = BoundedSemaphore(MOST_THREADS_WAITING)
        self._helpers = 0
        self._idle: list[object] = []  # A mark for each idle helper, with the latest to work last.

    def is_begun(self, key: str) -> bool:
        return key in self._tasks

    def begin(self, key: str, function: Callable[..., bytes]) -> None:
        """Once in the life of the process. Nobody asks about it, and yet it runs to its end."""
        self._task_for(key, (function,)).asked = inf

    def answer(self, key: str, function: Callable[..., bytes], *arguments: object) -> bytes | None:
        """None until it is ready. The function is given a progress callback first."""
        task = self._task_for(key, (function, *arguments))
        # Only a few of the server's threads may wait here. Other pages are told to ask again.
        if self._threads.acquire(blocking=False):
            task.ended.wait(WAIT_SECONDS)
            self._threads.release()
        if not task.ended.is_set():
            return None
        if task.problems == [FAILED]:
            with self._lock:  # The fault may pass, so asking again begins afresh.
                self._tasks.pop(key, None)
        if task.problems:
            raise InputError(*task.problems)
        return task.answer

    def _task_for(self, key: str, call: tuple[Any, ...]) -> _Task:
        with self._lock:
            self._tasks = {known: one for known, one in self._tasks.items() if not one.is_abandoned}
            if task := self._tasks.get(key):
                task.asked = time.monotonic()
                return task
            unfinished = sum(not one.ended.is_set() for one in self._tasks.values())
            if unfinished >= MOST_TASKS:
                raise InputError("The site is busy with other large studies. Try again soon.")
            task = self._tasks[key] = _Task(call)
            self._waiting.append(task)
            self._lock.notify_all()
            if self._helpers <= unfinished and self._helpers < HELPERS:
                self._helpers += 1
                Thread(target=self._help, daemon=True).start()
            return task

    def _next_task(self) -> _Task:
        """It goes to the helper that worked last, which most likely has the same feeder loaded."""
        with self._lock:
            me = object()
            self._idle.append(me)
            self._lock.wait_for(lambda: self._waiting and self._idle[-1] is me)
            self._idle.pop()
            self._lock.notify_all()
            return self._waiting.popleft()

    def _help(self) -> None:
        worker = None
        while task := self._next_task():
            if not task.is_abandoned:
                worker = _carry_out(task, worker)
            task.call = ()
            task.ended.set()


def _carry_out(task: _Task, worker: Worker | None) -> Worker | None:
    """Gives the worker, if it is still alive."""
    most = current_site().caps.job_seconds
    try:
        if not (worker and worker.is_alive):  # The system may have ended it while it was idle.
            worker = Worker()
    except OSError as error:
        task.problems = [f"The server could not start a process for that: {error.strerror}."]
        return None
    worker.call(*task.call)
    latest = time.monotonic() + most
    while True:
        event = worker.next_event(0.25)
        if event and event[0] != "progress":
            break
        if task.is_abandoned or time.monotonic() > latest:
            worker.stop()
    kind, detail = event
    if kind == "done":
        task.answer = detail
    elif kind == "refused":
        task.problems = detail
    elif time.monotonic() > latest:
        task.problems = [f"This site stops a calculation after {most:g} s."]
    else:
        task.problems = [FAILED]
    return None if kind == "died" else worker
