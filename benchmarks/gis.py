"""Opening GIS layers."""

import os
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import gridmend
from benchmarks.measuring import at_least, at_most, observed, seconds
from tests.formats.test_gis import bare_geometry
from tests.support.drawings import Drawn, as_file
from tests.support.oracle import opened

MUX_KW = 4711.75


def measure() -> Iterator[str]:
    if feeders := os.environ.get("GRIDMEND_TEST_FEEDERS"):
        path = Path(feeders).parent / "gis" / "mux.gpkg"
        yield at_most(
            "Opening mux.gpkg by its end names", seconds(partial(gridmend.load, path), 3), 3, "s"
        )
        connected = (
            gridmend.inspect(opened(bare_geometry(path, seed))).total_kw for seed in range(5)
        )
        what = "... as bare geometry moved by up to 1 m: load connected, least of 5"
        yield at_least(what, 100 * min(connected) / MUX_KW, 99, "%")
    small, large = (
        seconds(partial(opened, as_file(Drawn(0, lines).features())), 3) for lines in (1000, 10_000)
    )
    yield observed("Building 10,000 flawed lines from geometry", f"{large:.1f} s")
    yield at_most("... against 1,000", large / small, 15, "times")
