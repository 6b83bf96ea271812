"""The hardening case on the 9500-node feeder, with a budget of two million."""

from collections.abc import Iterator
from functools import partial
from statistics import mean
from time import perf_counter

import gridmend
from benchmarks.measuring import at_most, observed, seconds
from gridmend.analyses.case.choosing import Search, first_choice, improved
from gridmend.analyses.case.climate import REPORTING, TRAINING, Climate, StormSample
from gridmend.analyses.case.judges import simulating_judge
from gridmend.analyses.case.making import TRAINING_SHARE, storm_count
from gridmend.analyses.case.offers import Offers
from gridmend.output.case_phrases import margin_rows

SEEDS, FRESH_STORMS = 3, 300
CONDITIONS = {
    "a switch on every line": {},
    "switches as built": {"switches": "listed"},
    "as built, with shifts, driving and ties": {
        "switches": "listed",
        "shift": 16,
        "driving": {"enabled": True},
        "ties": "best",
    },
}


def gain_of_search(study: gridmend.Study) -> float:
    """In harm avoided over the projects' lives, on storms that neither choice has seen."""
    study = study.with_spans()
    offers = Offers(study, climate := Climate.of(study))
    counts = {TRAINING: int(TRAINING_SHARE * storm_count(study, climate)), REPORTING: FRESH_STORMS}
    training, fresh = (
        simulating_judge(offers, StormSample.of(study, climate, *own), study.weights, lambda: None)
        for own in counts.items()
    )
    first, score = first_choice(offers), Search.by(offers, fresh).score
    return score(improved(offers, first, training)) / score(first) - 1


def measure() -> Iterator[str]:
    whole = gridmend.load("ieee9500").edit(hardening={"budget": 2e6})
    for name, settings in CONDITIONS.items():
        study = whole.edit(**settings)
        gridmend.hardening_case(study, first_answer=True)
        first = seconds(partial(gridmend.hardening_case, study, first_answer=True))
        began, case = perf_counter(), gridmend.hardening_case(study)
        full = perf_counter() - began
        assert case.money
        yield at_most(f"ieee9500, {name}: a first answer", first, 3, "s")
        yield at_most("... the full case", full, 15, "s")
        yield at_most(
            "... its interval, of the benefit",
            100 * case.money.benefit.reach / case.money.benefit.value,
            10,
            "%",
        )
        for rule, margin in margin_rows(case):
            yield observed(f"... harm avoided, over {rule.lower()}", margin)
    for climate in ("coastal", "inland"):
        for switches in ("all", "listed"):
            study = whole.edit(switches=switches, case={"climate": climate})
            gain = mean(gain_of_search(study.edit(seed=seed)) for seed in range(SEEDS))
            what = f"The search over the one-crew choice on fresh storms: {climate}, switches {switches}"
            yield observed(what, f"{gain:+.1%}")
