"""Takes steps from the queue and has workers run them."""

import logging
import os
import time
from collections.abc import Callable
from dataclasses import dataclass
from threading import Event
from typing import Any

from callbacks.services.queue import STOPPED, JobQueue
from callbacks.services.worker import Worker
from gridmend import InputError

TURN_SECONDS = 0.25
RESTART_SECONDS = 15
"""The pause after a worker has failed to load. It is long enough for pages to be told."""
MOST_WORKERS_UNLESS_SET = 4
log = logging.getLogger(__name__)


def usual_workers() -> int:
    return min(MOST_WORKERS_UNLESS_SET, max(2, os.cpu_count() or 1))


@dataclass
class _Slot:
    worker: Worker
    is_loaded: bool = False
    is_busy: bool = True
    key: str = ""
    """Of the step that it runs, for as long as that is wanted."""
    share: float = 0


class Runner:
    """One worker is always ready, and more are started while steps wait."""

    def __init__(
        self, queue: JobQueue, most: int, load: Callable[..., Any], run: Callable[..., Any]
    ) -> None:
        """Each worker calls `load` once, and then `run` with a step's request and key."""
        self._queue, self._most, self._load, self._run = queue, most, load, run
        self._slots: list[_Slot] = []
        self._woken = Event()

    def wake(self) -> None:
        self._woken.set()

    def run_for_ever(self) -> None:
        while True:
            self._woken.clear()
            try:
                self._turn()
            except InputError:
                pass  # Redis is lost, and has been logged. It may come back.
            except Exception:
                log.exception("No job can run")
                time.sleep(RESTART_SECONDS)
            self._woken.wait(TURN_SECONDS)

    def _turn(self) -> None:
        if not self._slots:
            self._add_worker()
        for slot in list(self._slots):
            while event := slot.worker.next_event():
                self._heard(slot, *event)
        idle = [slot for slot in self._slots if not slot.is_busy]
        running = {slot.key: slot for slot in self._slots if slot.key}
        shares = {key: slot.share for key, slot in running.items()}
        orders = self._queue.take_orders(shares, len(idle))
        for key in orders.stop:
            running[key].key = ""
            running[key].worker.stop()
        for slot, (key, token) in zip(idle, orders.start, strict=False):
            self._start(slot, key, token)
        all_loaded = all(slot.is_loaded for slot in self._slots)
        if orders.more_wait and all_loaded and len(self._slots) < self._most:
            self._add_worker()

    def _start(self, slot: _Slot, key: str, token: str) -> None:
        if request := self._queue.request_of(token):
            slot.is_busy, slot.key, slot.share = True, key, 0.0
            slot.worker.call(self._run, request, key)
        else:  # It was cancelled this instant, or Redis has dropped it.
            self._queue.cancel(token)
            self._queue.give_back(key)

    def _add_worker(self) -> None:
        slot = _Slot(Worker(self.wake, background=True))
        self._slots.append(slot)
        slot.worker.call(self._load)

    def _heard(self, slot: _Slot, kind: str, detail: Any) -> None:
        if kind == "progress":
            slot.share = detail
            return
        if kind == "died":
            self._slots.remove(slot)
        if not slot.is_loaded and kind != "done":
            slot.worker.kill()
            raise RuntimeError("A worker could not load")
        key = slot.key
        slot.key, slot.is_loaded, slot.is_busy = "", True, False
        if not key:
            return
        if kind == "done":
            self._queue.finish(key, [])
        elif kind == "refused":
            self._queue.finish(key, detail)
        else:
            self._queue.finish(key, [STOPPED])
