"""Opening large feeders, and moving about in them."""

import cmath
import os
import random
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.browser import at_rest, frame_rate, new_browser
from benchmarks.measuring import at_least, at_most, observed, seconds
from tests.support.servers import serving

LINES = 25_000


def large_table() -> str:
    """Branches that wander outwards, with one line in twenty damaged."""
    chance, places, headings = random.Random(1), [0j], [0.0]
    rows = ["from,to,x,y,kw,repair_hours"]
    for bus in range(1, LINES + 1):
        branches = chance.random() < 0.04
        parent = chance.randrange(bus) if branches else bus - 1
        headings.append(headings[parent] + chance.gauss(0, 1.2 if branches else 0.2))
        places.append(place := places[parent] + cmath.rect(1, headings[-1]))
        hours = chance.randint(1, 10) if chance.random() < 0.05 else ""
        rows.append(
            f"B{parent},B{bus},{place.real:.2f},{place.imag:.2f},{chance.randint(0, 9)},{hours}"
        )
    return "\n".join(rows)


def measure() -> Iterator[str]:
    if feeders := os.environ.get("GRIDMEND_TEST_FEEDERS"):
        command = [Path(sys.executable).with_name("gridmend"), "inspect", f"{feeders}/ieee8500"]
        took = seconds(lambda: subprocess.run(command, check=True, capture_output=True), 3)
        yield at_most("`gridmend inspect` on the IEEE 8500 OpenDSS model", took, 5, "s")
    else:
        yield observed("IEEE 8500", "skipped: GRIDMEND_TEST_FEEDERS is not set")
    with TemporaryDirectory() as folder:
        (table := Path(folder, "large.csv")).write_text(large_table(), "utf-8")
        own_data = {**os.environ, "GRIDMEND_DATA": folder}
        with serving(env=own_data) as address, new_browser(address) as page:
            at_rest(page.open("ieee13"))
            start = time.perf_counter()
            page.find("#file-input").send_keys(str(table))
            page.press("Done")
            page.driver.execute_async_script("requestAnimationFrame(arguments[0])")
            took = time.perf_counter() - start
            yield at_most("A table of 25,000 lines, from upload to map and plan", took, 10, "s")
            yield at_least("... panning", frame_rate(at_rest(page), pan=True), 25, "fps")
            page.press("Play")
            yield at_least("... playing", frame_rate(page), 25, "fps")
            yield at_least("... both at once", frame_rate(page, pan=True), 25, "fps")
