"""Routes, shifts and a whole utility."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from statistics import mean, median
from tempfile import TemporaryDirectory

import gridmend
from benchmarks.browser import frame_rate, new_browser
from benchmarks.measuring import at_least, at_most, observed, seconds
from benchmarks.utility import (
    COLUMNS,
    DRIVING,
    ROWS,
    latency,
    sites_in,
    star_of,
    write_drives,
    write_utility,
)
from gridmend import Study
from gridmend.kernels import load_kernels
from gridmend.planning.planner import quick_plan
from tests.support.servers import serving

PUBLISHED = {
    "st70": 19_215,
    "kroD100": 949_594,
    "lin105": 585_823,
    "pr226": 7_100_308,
    "lin318": 5_560_679,
}
"""Silva, Subramanian, Vidal and Ochi (2012), table 2."""
ROUTING_SECONDS, UTILITY_SECONDS, CREWS = 5, 10, 200


def measure() -> Iterator[str]:
    load_kernels()
    if feeders := os.environ.get("GRIDMEND_TEST_FEEDERS"):
        yield from _routing(Path(feeders).parent / "routing")
    plan = gridmend.plan("ieee9500", shift=16, driving={"enabled": True}, time_limit=3)
    yield at_most("ieee9500, 16-hour shifts and driving, 3 s: proved gap", 100 * plan.gap, 5, "%")
    with TemporaryDirectory() as scratch:
        folder = write_utility(Path(scratch) / "utility")
        yield from _utility(folder)
        yield from _in_the_browser(folder)


def _routing(folder: Path) -> Iterator[str]:
    ours, theirs = [], []
    for name, best in PUBLISHED.items():
        sites = sites_in(folder / f"{name}.tsp")
        with TemporaryDirectory() as scratch:
            table = write_drives(Path(scratch) / "drives.csv", sites)
            plan = gridmend.plan(star_of(sites), travel_times=table, time_limit=ROUTING_SECONDS)
        ours.append(100 * (latency(sites, [int(job.line) for job in plan.repairs]) / best - 1))
        asked = json.dumps([sites.real.tolist(), sites.imag.tolist(), ROUTING_SECONDS])
        command = [sys.executable, "-m", "benchmarks.routing_peer"]
        peer = json.loads(subprocess.check_output(command, input=asked, text=True))
        theirs.append(100 * (latency(sites, peer) / best - 1))
        yield observed(
            f"{name} above its published best; OR-Tools", f"{ours[-1]:.1f}%; {theirs[-1]:.1f}%"
        )
    yield at_most("... the mean", mean(ours), 0.5, "%")
    behind = sum(own > peer for own, peer in zip(ours, theirs, strict=True))
    yield at_most("... sets on which OR-Tools does better", behind, 0, "")
    plan = gridmend.plan(
        folder / "champaign-lines.csv",
        travel_times=folder / "champaign-hours.csv",
        crews=20,
        time_limit=ROUTING_SECONDS,
    )
    yield at_most("Champaign's 200 sites by real road times, 20 crews: harm", plan.harm, 2059, "")


def _utility(folder: Path) -> Iterator[str]:
    yield at_most(
        "Reading the utility's 110,400 lines", seconds(partial(gridmend.load, folder), 3), 4, "s"
    )
    study = gridmend.load(folder).edit(crews=CREWS, driving=DRIVING, time_limit=UTILITY_SECONDS)
    yield at_most("Its quick plan", seconds(partial(quick_plan, study)), 1, "s")
    best, districts = gridmend.plan(study), _districts(study, folder.parent)
    yield at_most("... above `best`", 100 * (quick_plan(study).harm / best.harm - 1), 8, "%")
    yield observed(
        f"`best`, {len(best.repairs):,} jobs: harm; driving for each job",
        f"{best.harm:,.0f}; {best.days.driving.mean():.2f} h",
    )
    yield observed("... cut short by its limit", "yes" if best.is_cut_short else "no")
    yield at_least("... under the districts", 100 * (1 - best.harm / districts), 1, "%")
    yield at_most("... proved gap", 100 * best.gap, 7, "%")


def _districts(whole: Study, scratch: Path) -> float:
    """Each feeder is planned alone for a second, with its share of the crews from the same depot."""
    buses, first, harm = whole.feeder.buses, whole.feeder.sources[0], 0.0
    driving = {**DRIVING, "depot": (buses.x[first], buses.y[first])}
    for copy in range(COLUMNS * ROWS):
        folder = write_utility(scratch / "district", range(copy, copy + 1))
        crews = CREWS // (COLUMNS * ROWS)
        harm += gridmend.plan(folder, crews=crews, driving=driving, time_limit=1).harm
    return harm


def _in_the_browser(folder: Path) -> Iterator[str]:
    with serving() as address, new_browser(address) as page:
        page.open().find("#file-input").send_keys("\n".join(map(str, folder.glob("*.csv"))))
        page.shows("#report-dialog", "110,400 lines", 90)
        page.press("Done")
        page.amend(crews=CREWS, driving=DRIVING).finished()
        times = []
        for line in [*page.settings["damage"]][:3]:
            edit = {"kind": "damage", "names": [line], "value": 9}
            began = time.perf_counter()
            page.run("Gridmend.app.editor.edit(arguments[0])", edit)
            page.settled().driver.execute_async_script("requestAnimationFrame(arguments[0])")
            times.append(time.perf_counter() - began)
            page.finished()
        yield at_most("On the screen: an edit until the quick plan shows", median(times), 2, "s")
        page.press("Play")
        yield at_least("... playback", frame_rate(page), 25, "fps")
