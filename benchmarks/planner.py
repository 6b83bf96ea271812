"""The hardest plans: every condition at once, a whole utility with rated ties, and every line broken."""

import json
import sys
import time
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import psutil

import gridmend
from benchmarks.measuring import at_most, observed, seconds
from benchmarks.utility import write_utility
from gridmend.kernels import load_kernels, load_switching_kernels
from gridmend.output.results import plan_as_json

SEEDS = range(5)


def measure() -> Iterator[str]:
    load_kernels()
    load_switching_kernels()
    yield from _opening_study()
    yield from _every_line_broken()
    with TemporaryDirectory() as folder:
        yield from _rated_utility(write_utility(Path(folder) / "utility", is_rated=True))


def _opening_study() -> Iterator[str]:
    study = gridmend.load("ieee9500")
    study = study.edit(switches="listed", shift=16, driving={"enabled": True}, ties="best")
    gridmend.plan(study, effort=0.05)  # Loads the libraries.
    plans = [gridmend.plan(study, seed=seed) for seed in SEEDS]
    yield at_most("The opening study: harm", plans[0].harm, 585_000, "")
    yield at_most("... proved gap", 100 * plans[0].gap, 18, "%")
    harms = [plan.harm for plan in plans]
    yield observed(f"... harm over {len(plans)} seeds", f"{min(harms):,.0f} to {max(harms):,.0f}")
    yield at_most("... its search", median(plan.seconds for plan in plans), 3.5, "s")
    checks = median(plan.electrical_check.seconds for plan in plans)
    yield observed("... its power flows", f"{checks:.1f} s")
    alone = gridmend.plan(study, workers=1)
    is_same = "the same plan" if alone.repairs == plans[0].repairs else "**another plan**"
    yield observed("... its search on one core", f"{alone.seconds:.1f} s, {is_same}")


def _every_line_broken() -> Iterator[str]:
    storm, beyond = gridmend.load("ieee9500").with_thesis_storm(0), []
    for _ in range(3):
        began = time.perf_counter()
        plan = gridmend.plan(storm, ties="best", limits="off", time_limit=2)
        planning = time.perf_counter() - began
        writing = seconds(partial(lambda made: json.dumps(plan_as_json(made)), plan))
        beyond.append(planning - plan.seconds + writing)
    what = f"ieee9500 with every line broken, {len(plan.switching):,} steps: time beyond the search"
    yield at_most(what, median(beyond), 0.5, "s")


def _rated_utility(folder: Path) -> Iterator[str]:
    flags = ["--crews", "200", "--shift", "16", "--speed", "40", "--ties", "best", "--json"]
    command, answer = (
        [sys.executable, "-m", "dashboard", "plan", str(folder), *flags],
        folder.with_suffix(".json"),
    )
    began, peak = time.perf_counter(), 0
    with answer.open("w") as output, psutil.Popen(command, stdout=output) as process:
        while process.poll() is None:
            with suppress(psutil.NoSuchProcess):
                peak = max(peak, process.memory_info().rss)
            time.sleep(0.05)
    what = "The utility with shifts, driving and rated ties: the whole command"
    yield at_most(what, time.perf_counter() - began, 40, "s")
    yield at_most("... peak memory", peak / 1e6, 1500, "MB")
    plan = json.loads(answer.read_text())
    saved = 1 - plan["harm"] / plan["harm_with_ties_open"]
    yield observed(
        "... harm under that with the ties open; proved gap", f"{saved:.1%}; {plan['gap']:.0%}"
    )
