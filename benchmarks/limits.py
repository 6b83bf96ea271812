"""How far past a time limit the searches run, on ieee9500 with every line damaged."""

from collections.abc import Iterator
from functools import partial

import gridmend
from benchmarks.measuring import at_most, seconds
from gridmend.kernels import load_kernels, load_switching_kernels
from gridmend.planning.planner import plan_by
from gridmend.runtime.budget import Budget

LIMITS = (0.1, 0.5, 1, 3)


def measure() -> Iterator[str]:
    load_kernels()
    load_switching_kernels()
    storm = gridmend.load("ieee9500").with_thesis_storm(0)
    gridmend.plan("ieee123", ties="best", method="lp")  # Loads the libraries.
    searches = {
        "Ties `best`, limits off": partial(gridmend.plan, storm, ties="best", limits="off"),
        "... with driving": partial(
            gridmend.plan, storm, ties="best", limits="off", driving={"enabled": True}
        ),
        "... with limits, less the check": lambda time_limit: plan_by(
            storm.edit(ties="best"), "best", Budget.asked_for(1, None, time_limit)
        ),
        "Hardening `best`": partial(gridmend.harden, storm, check=False),
        "... `option3`": partial(gridmend.harden, storm, method="option3", check=False),
    }
    for what, search in searches.items():
        over = max(seconds(partial(search, time_limit=limit)) - limit for limit in LIMITS)
        yield at_most(f"{what}: the most over limits of 0.1 to 3 s", max(0, over), 0.5, "s")
