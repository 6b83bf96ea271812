"""Ties without limits (figure 6.2 of the thesis), and driving."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

import gridmend
from benchmarks.measuring import at_most, observed
from benchmarks.methods import storms
from gridmend import Study
from gridmend.kernels import load_kernels

TIES = (("646", "611"), ("634", "675"), ("652", "680"))


def least_over_trees(study: Study) -> float:
    """Opens every set of three lines, and proves the optimum of each tree that could be the best."""
    count, least = len(study.feeder.lines), np.inf
    options = study.options.changed(network={"added_ties": ()})
    trees = (
        Study(study.feeder.with_open(np.isin(np.arange(count), lines)), options, study.record)
        for lines in combinations(range(count), len(TIES))
    )
    quick = [
        gridmend.plan(tree, method="conversion")
        for tree in trees
        if tree.feeder.supply.connected.all()
    ]
    for plan in sorted(quick, key=lambda plan: plan.harm):
        if plan.lower_bound < least:
            least = min(least, gridmend.plan(plan.study, method="best").harm)
    return least


def measure() -> Iterator[str]:
    load_kernels()
    gaps: dict[str, list[float]] = {
        strategy: [] for strategy in ("best", "spt", "mst", "wspt", "open")
    }
    for seed, storm in enumerate(storms("ieee13", 2, 200)):
        study = storm.edit(added_ties=TIES, limits="off")
        ties = dict(
            zip(
                study.feeder.lines.names[-3:],
                np.random.default_rng([seed, 1]).integers(1, 11, 3),
                strict=True,
            )
        )
        study = study.edit(damage={**study.settings.damage, **ties})
        least = least_over_trees(study)
        for strategy, found in gaps.items():
            found.append(100 * (gridmend.plan(study, ties=strategy).harm / least - 1))
    what = (
        "IEEE 13, three damaged ties, 2 crews, 200 storms: `best` over the best of all trees, mean"
    )
    yield at_most(what, round(float(np.mean(gaps.pop("best"))), 6), 0.5, "%")
    for strategy, found in gaps.items():
        yield observed(
            f"... figure 6.2, {strategy}: mean / median / 90th percentile",
            " / ".join(
                f"{value:.1f}%" for value in (np.mean(found), *np.percentile(found, [50, 90]))
            ),
        )

    study = gridmend.load("ieee9500").with_random_storm(7.92, 1)
    plan, count = gridmend.plan(study, ties="best", limits="off"), len(study.settings.damage)
    yield at_most(f"ieee9500, its own ties, {count} repairs, 10 crews", plan.seconds, 3, "s")
    yield observed(
        "... harm under that with ties open; proved gap",
        f"{1 - plan.harm / plan.harm_with_ties_open:.1%}; {plan.gap:.0%}",
    )
    for speed in (30, 10):
        plan = gridmend.plan(study, driving={"enabled": True, "speed_kmh": speed})
        blind = gridmend.plan(
            study,
            method="own",
            own_order=[job.line for job in gridmend.plan(study).repairs],
            driving=plan.study.settings.driving,
        )
        yield at_most(f"The same storm, driving at {speed} km/h", plan.seconds, 3, "s")
        yield observed(
            "... harm under the travel-blind `best` order, driven as it is",
            f"{1 - plan.harm / blind.harm:.1%}",
        )
