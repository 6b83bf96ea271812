"""The thesis's case studies (figures 2.3 and 2.4, tables 2.1 and 2.2), on its recipe."""

from collections.abc import Iterator
from statistics import mean, median

import numpy as np

import gridmend
from benchmarks.measuring import at_least, at_most, observed
from gridmend import Study
from gridmend.kernels import load_kernels

RULES = ("most-weight", "weight-per-hour", "most-downstream")


def storms(feeder: str, crews: int, count: int) -> list[Study]:
    return [
        gridmend.load(feeder).with_thesis_storm(seed).edit(crews=crews) for seed in range(count)
    ]


def harm(study: Study, method: str) -> float:
    return gridmend.plan(study, method=method).harm


def ieee13() -> Iterator[str]:
    studies = storms("ieee13", 2, 200)
    plans = [gridmend.plan(study) for study in studies]
    proved = sum(plan.proved_optimal for plan in plans)
    yield at_least("IEEE 13, 2 crews, 200 storms: `best` proved optimal on", proved, 200, "storms")
    yield at_most("... median time", median(plan.seconds for plan in plans), 0.4, "s")
    gaps = {
        method: 100 * np.array([harm(plan.study, method) / plan.harm - 1 for plan in plans])
        for method in ("conversion", "lp", *RULES)
    }
    gaps["the better of conversion and lp"] = np.minimum(gaps["conversion"], gaps["lp"])
    for method, gap in gaps.items():
        shares = np.histogram(gap, [-1, 1e-6, 2, 5, 10, np.inf])[0] / len(gap)
        spread = " / ".join(f"{share:.0%}" for share in shares)
        what = f"... figure 2.3, {method}: mean gap; storms at 0 / to 2% / to 5% / to 10% / more"
        yield observed(what, f"{gap.mean():.1f}%; {spread}")


def ieee123() -> Iterator[str]:
    plans = [gridmend.plan(study, time_limit=2) for study in storms("ieee123", 5, 20)]
    under = mean(100 * (1 - plan.harm / harm(plan.study, "conversion")) for plan in plans)
    yield at_least("IEEE 123, 5 crews, 20 storms: `best` under conversion, mean", under, 1.4, "%")
    yield at_most("... proved gap, mean", mean(100 * plan.gap for plan in plans), 1.6, "%")
    yield at_most("... longest time", max(plan.seconds for plan in plans), 2, "s")
    for method in ("best", "conversion", "lp", "exact"):
        plan = (
            plans[0]
            if method == "best"
            else gridmend.plan(plans[0].study, method=method, time_limit=10)
        )
        yield observed(f"... table 2.1, {method}", f"harm {plan.harm:,.0f} in {plan.seconds:.2g} s")


def ieee9500() -> Iterator[str]:
    [study] = storms("ieee9500", 10, 1)
    relaxed, best = gridmend.plan(study, method="lp"), gridmend.plan(study, time_limit=5)
    yield at_most(
        "IEEE 9500, 10 crews: `lp` converged",
        np.inf if relaxed.status else relaxed.seconds,
        20,
        "s",
    )
    yield at_most("... `best` proved within", 100 * best.gap, 0.35, "%")
    yield at_most("... its time", best.seconds, 5, "s")
    quick = [gridmend.plan(study, method=method) for method in ("conversion", *RULES)]
    for plan in (best, relaxed, *quick):
        halfway = plan.curve.restored[plan.curve.hours <= best.finish / 2][-1]
        what = f"... table 2.2 and figure 2.4, {plan.method}"
        yield observed(what, f"harm {plan.harm:,.0f}; {halfway:.0%} restored at half time")


def measure() -> Iterator[str]:
    load_kernels()
    for case in (ieee13, ieee123, ieee9500):
        yield from case()
