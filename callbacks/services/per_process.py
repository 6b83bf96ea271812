"""For things with threads, which a server that forks after loading the application would lose."""

import os
from collections.abc import Callable
from threading import Lock
from typing import TypeVar

Made = TypeVar("Made")


def once_per_process(make: Callable[[], Made]) -> Callable[[], Made]:
    made: dict[int, Made] = {}
    lock = Lock()

    def get() -> Made:
        with lock:
            if os.getpid() not in made:
                made[os.getpid()] = make()
            return made[os.getpid()]

    return get
