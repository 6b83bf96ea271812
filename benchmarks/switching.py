"""Ties within limits, on six storms on ieee9500 with its real switches and three crews."""

import os
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from statistics import mean

import gridmend
from benchmarks.measuring import at_least, at_most, observed, seconds
from gridmend.kernels import load_kernels, load_switching_kernels
from gridmend.output.results import plan_as_json
from gridmend.planning.planner import quick_plan
from tests.support.replay_plan import Grid, replay

STORMS = Path(__file__).parent / "storms"
BASELINES = {"a": 16_929, "b": 94_809, "c": 76_996, "d": 174_512, "e": 372_198, "f": 1_270_256}
OTHER_PERCENTS = (0.2, 0.5, 0.5, 1, 2, 5)


def measure() -> Iterator[str]:
    load_kernels()
    load_switching_kernels()
    feeder = gridmend.load("ieee9500").edit(switches="listed", crews=3, ties="best")
    gridmend.plan(feeder, time_limit=0.5)  # Loads the libraries.
    plans = {
        name: gridmend.plan(feeder, damage=STORMS / f"ieee9500-{name}.csv") for name in BASELINES
    }
    gains = [100 * (1 - round(plan.harm) / BASELINES[name]) for name, plan in plans.items()]
    for (name, plan), gain in zip(plans.items(), gains, strict=True):
        yield observed(
            f"Storm {name}, {len(plan.repairs)} repairs: harm; under the baseline; proved gap",
            f"{plan.harm:,.0f}; {gain:.1f}%; {plan.gap:.1%}",
        )
    six = [*plans.values()]
    yield at_least("Harm under the baseline: the least", min(gains), 0, "%")
    yield at_least("... the mean", mean(gains), 8, "%")
    yield at_most("Proved gap, mean", 100 * mean(plan.gap for plan in six), 15, "%")
    yield at_most("The plan, longest", max(plan.seconds for plan in six), 3, "s")
    yield at_most(
        "Its power-flow check, longest", max(plan.electrical_check.seconds for plan in six), 10, "s"
    )
    quick = max(seconds(partial(quick_plan, plan.study), 3) for plan in six)
    yield at_most("A screened quick plan, longest", quick, 1, "s")

    others = [
        gridmend.plan(feeder.with_random_storm(OTHER_PERCENTS[seed % 6], seed))
        for seed in range(18)
    ]
    gaps = sorted(plan.gap for plan in others)
    yield observed(
        "18 other storms of 5 to 126 repairs: mean / median / largest gap",
        f"{mean(gaps):.0%} / {gaps[len(gaps) // 2]:.0%} / {gaps[-1]:.0%}",
    )
    if folder := os.environ.get("GRIDMEND_TEST_FEEDERS"):
        master = Path(folder) / "ieee9500" / "Master.dss"
        faults = sum(len([*replay(Grid(master), plan_as_json(plan))]) for plan in six + others)
        yield at_most("Faults that the replay finds in all 24", faults, 0, "")
