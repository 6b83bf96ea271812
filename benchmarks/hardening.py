"""Hardening: speed on 2,500 lines, optimality on IEEE 13, and the three options of section 5.7.2."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

import gridmend
from benchmarks.measuring import at_least, at_most, observed, seconds, synthetic_study
from gridmend import Study
from gridmend.analyses.budgets import budget_curve
from gridmend.analyses.exposure import Exposure
from gridmend.hardening.methods import HARDENING_METHODS
from gridmend.runtime.budget import Budget

OPTIONS = ("option1", "option2", "option3")


def with_options(study: Study, seed: int, share: float = 0.3) -> Study:
    """Three options a line, at random rising costs and savings, and this share of their cost to spend."""
    generator, options, most = np.random.default_rng(seed), [], 0.0
    for line, hours in study.settings.damage.items():
        costs, saved = (
            np.cumsum(generator.uniform(1, 10, 3)),
            np.sort(generator.uniform(0, 0.9 * hours, 3)),
        )
        most += costs[-1]
        options += [
            {"line": line, "option": str(k), "cost": costs[k], "hours_saved": saved[k]}
            for k in range(3)
        ]
    return study.edit(options=options, crews=1, hardening={"budget": share * most})


def harm(study: Study, method: str) -> float:
    return gridmend.harden(study, method=method, check=False).harm_after


def measure() -> Iterator[str]:
    study = with_options(synthetic_study(2500), 0)
    problem = Exposure(study).problem.within(study.settings.hardening.budget)
    harms = {}
    for name, target, repeats in (("option1", 0.1, 9), ("option3", 3, 3), ("best", 10, 1)):
        method, found = HARDENING_METHODS[name], []
        took = seconds(
            lambda m=method, f=found: f.append(m.decide(problem, Budget(m.seconds))),
            repeats,
        )
        harms[name] = problem.optimum(found[0].choice).harm
        yield at_most(f"2,500 lines, three options each: `{name}`", took, target, "s")
    gains = ", ".join(
        f"`{name}` {1 - harms[name] / harms['option1']:.2%}" for name in ("option3", "best")
    )
    yield observed("... harm under `option1`'s", gains)
    whole = seconds(lambda: harm(study, "option1"), 3)
    yield observed("... `option1` from the options table to the ranked projects", f"{whole:.2f} s")
    yield at_most(
        "... a budget curve of 20 points, with both baselines",
        seconds(lambda: budget_curve(study), 3),
        3,
        "s",
    )

    small = [
        with_options(gridmend.load("ieee13").with_thesis_storm(seed), seed) for seed in range(50)
    ]
    proved = [gridmend.harden(study, method="exact", check=False) for study in small]
    same = sum(
        exact.proved_optimal and abs(harm(study, "best") / exact.harm_after - 1) < 1e-6
        for study, exact in zip(small, proved, strict=True)
    )
    yield at_least(
        "IEEE 13: `best` equals the integer program's proved optimum on", same, 50, "cases"
    )

    wins, ties, widest = Counter[str](), 0, 0.0
    for seed in range(200):
        study = with_options(gridmend.load("ieee34").with_thesis_storm(seed), seed, share=0.5)
        found = {name: harm(study, name) for name in OPTIONS}
        winners = [name for name in OPTIONS if found[name] <= min(found.values()) * (1 + 1e-9)]
        wins.update(winners)
        ties, widest = (
            ties + (len(winners) == 3),
            max(widest, max(found.values()) / min(found.values()) - 1),
        )
    counts = " / ".join(str(wins[name]) for name in OPTIONS)
    what = "IEEE 34, 200 trials: option 1 / 2 / 3 is best or tied (the thesis: 53 / 69 / 158, all tied on 19)"
    yield observed(what, f"{counts}, all tied on {ties}; at most {widest:.1%} apart")
