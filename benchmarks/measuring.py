"""Timing, synthetic feeders and the rows that every suite prints."""

import random
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from statistics import median
from typing import Any

import psutil

from gridmend import Study
from gridmend.network.assembly import LineFacts, assemble_feeder
from gridmend.output.wording import figure


def at_most(what: str, value: float, target: float, unit: str) -> str:
    return _row(what, f"at most {figure(target)} {unit}", value, unit, value <= target)


def at_least(what: str, value: float, target: float, unit: str) -> str:
    return _row(what, f"at least {figure(target)} {unit}", value, unit, value >= target)


def observed(what: str, value: str) -> str:
    return f"| {what} | | {value} | |"


def _row(what: str, target: str, value: float, unit: str, met: bool) -> str:
    row = f"| {what} | {target} | {figure(value, 3)} {unit} | {'met' if met else '**missed**'} |"
    return row.replace(" %", "%").replace("  ", " ")


def seconds(work: Callable[[], object], repeats: int = 1) -> float:
    """The median time."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return median(times)


def in_fresh_process(work: Callable[..., Any], *arguments: object) -> tuple[Any, float]:
    """The result, and the peak memory of the whole process in MB."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(_with_peak_memory, work, *arguments).result()


def _with_peak_memory(work: Callable[..., Any], *arguments: object) -> tuple[Any, float]:
    return work(*arguments), _peak_bytes() / 1e6


def _peak_bytes() -> int:
    if sys.platform == "win32":
        return psutil.Process().memory_info().peak_wset
    import resource

    # macOS counts in bytes, and Linux in kibibytes.
    unit = 1 if sys.platform == "darwin" else 1024
    return unit * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def synthetic_study(lines: int, reach: int = 20, seed: int = 0) -> Study:
    """The thesis's recipe on a random tree. Each bus hangs from one of the last `reach` buses."""
    chance = random.Random(seed)
    facts = [
        LineFacts(f"L{n}", f"B{chance.randint(max(0, n - reach), n - 1)}", f"B{n}")
        for n in range(1, lines + 1)
    ]
    return Study(assemble_feeder(facts, {}, ["B0"])[0]).with_thesis_storm(seed)
