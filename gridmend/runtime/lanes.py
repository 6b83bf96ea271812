"""Runs the parts of a search side by side, with the same result on any number of cores.

A search divides itself into lanes by its work alone, and no lane sees another until all have ended.
Kernels release Python's lock, so threads are enough.
"""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

from gridmend.basics.quantities import Quantity
from gridmend.runtime.budget import Budget

Task = TypeVar("Task")
Result = TypeVar("Result")
CORES_IN_A_SECOND = 2
"""A second of a budget is the work of this many cores."""
MAX_LANES = 16
WORKERS = Quantity("The number of workers", 1, 1024, whole=True)
_workers: ContextVar[int | None] = ContextVar("workers", default=None)


@contextmanager
def using_workers(count: object) -> Iterator[None]:
    """Have searches use this many cores. With None, they use as many as before, which is all at first."""
    token = _workers.set(_workers.get() if count is None else int(WORKERS.check(count)))
    try:
        yield
    finally:
        _workers.reset(token)


def worker_count() -> int:
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return _workers.get() or usable or 1


def lane_count(budget: Budget, seconds_each: float) -> int:
    """Return how many lanes can each have these seconds of one core. It is even, and at least two."""
    pairs = int(min(MAX_LANES // CORES_IN_A_SECOND, budget.unspent / seconds_each))
    return CORES_IN_A_SECOND * max(1, pairs)


def side_by_side(work: Callable[[Task], Result], tasks: Sequence[Task]) -> list[Result]:
    """Return the result of each task, in the order of the tasks."""
    if (workers := min(worker_count(), len(tasks))) < 2:
        return [*map(work, tasks)]
    from concurrent.futures import ThreadPoolExecutor  # It is no part of a quick plan.

    with ThreadPoolExecutor(workers) as threads:
        return [*threads.map(work, tasks)]


def in_lanes(
    work: Callable[[Task, Budget], Result], tasks: Sequence[Task], budget: Budget
) -> list[Result]:
    """Return the result of each task, given an equal part of the budget in seconds of one core."""
    each = CORES_IN_A_SECOND * budget.unspent / len(tasks)
    lanes = [(task, Budget(each, budget.limit)) for task in tasks]
    results = side_by_side(lambda lane: work(*lane), lanes)
    budget.spend(sum(part.spent for _, part in lanes) / CORES_IN_A_SECOND)
    return results
