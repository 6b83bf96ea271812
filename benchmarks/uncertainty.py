"""The speed and memory of simulation."""

from collections.abc import Iterator

import gridmend
from benchmarks.measuring import at_most, in_fresh_process, observed, seconds, synthetic_study


def simulation_seconds(repairs: int, runs: int) -> float:
    """The conversion policy with 10 crews, with its LP bound, bands and bus estimates."""
    study = synthetic_study(repairs).edit(crews=10)
    gridmend.simulate("ieee13", policy="conversion", runs=2)  # Loads the solver.
    return seconds(
        lambda: gridmend.simulate(study, policy="conversion", runs=runs), 3 if runs < 2e4 else 1
    )


def measure() -> Iterator[str]:
    yield at_most("10,000 runs of 120 repairs", simulation_seconds(120, 10_000), 0.5, "s")
    took, memory = in_fresh_process(simulation_seconds, 2500, 10_000)
    yield at_most("10,000 runs of 2,500 repairs", took, 5, "s")
    yield at_most("... peak memory of the process", memory, 500, "MB")
    yield at_most(
        "... with 40,000 runs", in_fresh_process(simulation_seconds, 2500, 40_000)[1], 500, "MB"
    )
    study, found = gridmend.load("ieee9500"), []
    driven = study.edit(driving={"enabled": True})
    for policy in ("conversion", "best"):
        took = seconds(lambda name=policy: gridmend.simulate(driven, policy=name, runs=2000), 3)
        yield at_most(f"2,000 runs of ieee9500's storm with driving, `{policy}`", took, 2, "s")
    took = seconds(lambda: found.append(gridmend.risk(study, storms=1000)), 3)
    yield at_most("1,000 storms on ieee9500, each planned", took, 5, "s")
    yield observed("... damaged lines in each", f"{found[0].mean_damaged_lines:.0f}")
