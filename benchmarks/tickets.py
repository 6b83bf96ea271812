"""Placing an assessor's tickets on a whole utility."""

from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import gridmend
from benchmarks.measuring import at_most, observed, seconds
from benchmarks.utility import write_utility
from tests.support.oracle import opened

TICKETS, SCATTER_DEGREES = 5000, 1e-4


def measure() -> Iterator[str]:
    with TemporaryDirectory() as folder:
        study = gridmend.load(write_utility(Path(folder)), damage={})
    buses, chance = study.feeder.buses, np.random.default_rng(0)
    near = chance.choice(np.flatnonzero(np.isfinite(buses.x)), TICKETS)
    points = np.c_[buses.x[near], buses.y[near]] + chance.normal(0, SCATTER_DEGREES, (TICKETS, 2))
    sheet = "Ticket,Longitude,Latitude,Damage\n" + "".join(
        f"{number},{x:.6f},{y:.6f},Wire down\n" for number, (x, y) in enumerate(points, 1)
    )
    loaded = []
    took = seconds(lambda: loaded.append(opened({"tickets.csv": sheet}, study)))
    yield at_most(f"{TICKETS:,} tickets by position on 110,400 lines, from the file", took, 3, "s")
    yield observed("... placed", f"{len(loaded[0].settings.jobs):,}")
