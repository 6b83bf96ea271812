"""Makes a hardening case: chooses on one sample of storms, and reports on another."""

from itertools import count

import numpy as np

from gridmend.analyses.case.choosing import first_choice, improved
from gridmend.analyses.case.climate import CREDITING, REPORTING, TRAINING, Climate, StormSample
from gridmend.analyses.case.conditions import other_conditions
from gridmend.analyses.case.findings import HardeningCase
from gridmend.analyses.case.judges import one_crew_judge, simulating_judge
from gridmend.analyses.case.ledger import Ledger
from gridmend.analyses.case.offers import Offers
from gridmend.analyses.case.projects import Bought
from gridmend.analyses.case.reporting import Report
from gridmend.planning.stages.conditions import has_limits
from gridmend.runtime.progress import Progress, silent
from gridmend.scheduling.loading import expect_to_plan
from gridmend.study.study import Study

MOST_STORMS, FEWEST_STORMS = 1500, 80
EFFORT = 5_500_000
"""For the reported sample, in lines planned. It is a count, so that any machine gives the same case."""
EFFORT_PER_JOB, LEAST_EFFORT = 12, 2000
"""A plan costs this much however small its feeder and storm are."""
TIMES_WITH_TIES, TIMES_WITH_LIMITS, TIMES_WITH_DRIVING, TIMES_WITH_DEADLINES = 4, 6, 2, 5
FIRST_SHARE, TRAINING_SHARE, CREDITING_SHARE = 0.15, 0.2, 0.08
PLANS_PER_STORM = {True: 2.3, False: 6.2}
"""Roughly, for a first answer and a full case."""


def make_case(study: Study, is_first: bool = False, progress: Progress = silent) -> HardeningCase:
    """A first answer keeps the one-crew choice, and tries only that, on fewer storms with no ties."""
    study = study.before_any_work().with_spans()
    if is_first:
        study = study.edit(ties="open")
    offers, ledger = Offers(study, climate := Climate.of(study)), Ledger(study)
    storms = int(storm_count(study, climate) * (FIRST_SHARE if is_first else 1))
    plans, done = storms * PLANS_PER_STORM[is_first], count()
    expect_to_plan(plans * float(climate.shares(len(study.roster)) @ climate.jobs))

    def tick() -> None:
        progress(min(1.0, next(done) / plans))

    def sample(stream: int, share: float) -> StormSample:
        return StormSample.of(study, climate, stream, int(share * storms))

    chosen = first_choice(offers)
    if is_first:
        bought = Bought(offers, chosen, ledger, one_crew_judge(offers, ledger.worth))
        return Report.of(bought, sample(REPORTING, 1), tick).case()
    training, few = sample(TRAINING, TRAINING_SHARE), sample(CREDITING, CREDITING_SHARE)
    chosen = improved(offers, chosen, simulating_judge(offers, training, study.weights, tick))
    bought = Bought(offers, chosen, ledger, simulating_judge(offers, few, ledger.worth, tick))
    report = Report.of(bought, sample(REPORTING, 1), tick)
    return report.case(
        tuple(report.margins(tick)), other_conditions(bought, few, tick), len(training.storms)
    )


def storm_count(study: Study, climate: Climate) -> int:
    options = study.options
    if options.case.storms:
        return options.case.storms
    jobs = float(climate.shares(len(study.roster)) @ climate.jobs)
    effort = max(LEAST_EFFORT, len(study.feeder.lines) + EFFORT_PER_JOB * jobs)
    if has_limits(study):
        effort *= TIMES_WITH_LIMITS
    elif options.network.ties != "open":
        effort *= TIMES_WITH_TIES
    if options.crews.driving.enabled:
        effort *= TIMES_WITH_DRIVING
    if options.loads.has_deadlines:
        effort *= TIMES_WITH_DEADLINES
    return int(np.clip(EFFORT / effort, FEWEST_STORMS, MOST_STORMS))
