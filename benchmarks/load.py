"""Many people editing at once, against one process that this script starts on loopback."""

import random
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from requests import RequestException

import gridmend
from benchmarks.measuring import at_most, observed
from tests.support.servers import server
from tests.support.visitor import Visitor

USERS, SECONDS = 25, 120


def edit_each_second(visitor: Visitor, seed: int, start: float) -> list[float]:
    """Each wait counts from when the edit was due, so a backlog shows. A failure is NaN."""
    chance, lines, waits = random.Random(seed), gridmend.load("ieee123").settings.damage, []
    for due in start + chance.random() + np.arange(SECONDS):
        time.sleep(max(0, due - time.monotonic()))
        line, hours = chance.choice([*lines]), round(chance.uniform(1, 10), 2)
        try:
            failed = "problems" in visitor.edit({"kind": "damage", "names": [line], "value": hours})
        except RequestException:
            failed = True
        waits.append(np.nan if failed else time.monotonic() - due)
    return waits


def under_load(slow_job: bool) -> Iterator[str]:
    with server() as (address, process), ThreadPoolExecutor(USERS) as pool:
        visitors = [Visitor(address, "ieee123") for _ in range(USERS)]
        heavy = Visitor(address, "ieee123", crews=6, method="exact", time_limit=2 * SECONDS)
        heavy.edit({"kind": "thesis_storm", "seed": random.getrandbits(30)})
        job = heavy.start_job("restore") if slow_job else None
        start, megabytes = time.monotonic() + 1, []
        users = [pool.submit(edit_each_second, v, seed, start) for seed, v in enumerate(visitors)]
        while not all(user.done() for user in users):
            if job and job.poll() and job.is_over:
                raise RuntimeError("The slow job ended before the edits did")
            megabytes.append(process.memory_info().rss / 1e6)
            time.sleep(0.3)
    waits = np.concatenate([user.result() for user in users])
    what = (
        f"{USERS} users edit ieee123 each second for {SECONDS} s" + slow_job * ", beside a solver"
    )
    yield at_most(f"{what}: 95th percentile", float(np.nanpercentile(waits, 95)), 0.5, "s")
    yield at_most(f"... errors in {len(waits):,} edits", int(np.isnan(waits).sum()), 0, "")
    quarters = ", ".join(f"{part[-1]:.0f}" for part in np.array_split(megabytes, 4))
    yield observed("... the server's memory after each quarter", f"{quarters} MB")


def measure() -> Iterator[str]:
    yield from under_load(slow_job=False)
    yield from under_load(slow_job=True)
