"""The same storms with and without hardening, each with a quick plan."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from gridmend.analyses.exposure import LEAST_HOURS, expected_damage, expected_hours
from gridmend.analyses.losses import real_loss
from gridmend.analyses.repair_times import repair_times
from gridmend.analyses.stakes import size_biased
from gridmend.basics.arrays import Floats, Ints, rows_of
from gridmend.basics.errors import InputError
from gridmend.hazards.threat import Failures
from gridmend.hazards.wind import SIZE_BIASED, storm_generator
from gridmend.planning.outcome import carried_over
from gridmend.planning.planner import quick_plan
from gridmend.planning.results.plan import Plan
from gridmend.runtime.progress import Progress, part
from gridmend.scheduling.loading import expect_to_plan
from gridmend.study.study import Study
from gridmend.uncertainty.statistics import Harms, Weighted
from gridmend.work.jobs import Damage

MOST_REPAIRS_SIMULATED, FEWEST_STORMS = 300_000, 30

Pair = tuple[Damage, Floats]
"""A storm's jobs, and the hours that each takes with hardening, which may be 0."""


@dataclass(frozen=True, eq=False)
class Check:
    before: Harms
    after: Harms
    loss_avoided: float
    """The mean of what is really spared, whatever the priorities."""


def paired_plans(study: Study, pair: Pair) -> tuple[Plan, Plan]:
    """The second keeps the first's decisions if those are better."""
    damage, hours_after = pair
    remains = hours_after >= LEAST_HOURS
    study = study.before_any_work()
    hardened = study.with_damage(
        rows_of(damage._replace(hours=hours_after), np.flatnonzero(remains))
    )
    before, after = quick_plan(study.with_damage(damage)), quick_plan(hardened)
    order = (np.cumsum(remains) - 1)[before.schedule.order[remains[before.schedule.order]]]
    for crews in (None, before.schedule.crew[remains]):
        if after.harm > before.harm:
            kept = carried_over(before, hardened, order, crews).with_findings(bound=after.bound)
            after = min(after, kept, key=lambda plan: plan.harm)
    return before, after


def expected_pair(study: Study, hours_after: Floats) -> Pair:
    damage = expected_damage(study)
    return damage, damage.hours * _share_left(study, hours_after)[damage.line]


def _share_left(study: Study, hours_after: Floats) -> Floats:
    hours = expected_hours(study)
    return np.divide(hours_after, hours, out=np.ones_like(hours), where=hours > 0)


class PairedStorms:
    """In a wind storm, hardening saves each failed pole or span by chance. With the study's own damage, it
    shortens each random job in proportion. Either way the means are the expected times.
    """

    def __init__(self, study: Study, hours_after: Floats) -> None:
        self._study, self._share_left = study.before_any_work(), _share_left(study, hours_after)
        is_wind = study.options.hardening.threat == "storm"
        self._times = None if is_wind else repair_times(self._study)
        self._biased = size_biased(self._study, study.threat) if is_wind else None

    @property
    def is_rare(self) -> bool:
        return self._biased is not None and self._biased.is_rare

    def draw_with_damage(self, number: int) -> tuple[Pair, float]:
        """A wind storm that breaks something, and its weight."""
        assert self._biased
        generator = storm_generator(self._study.options.seed, number, SIZE_BIASED)
        counts, weight = self._biased.draw(generator)
        return self._thinned(counts, generator), weight

    def _thinned(self, counts: Ints, generator: np.random.Generator) -> Pair:
        line, cause = failures = Failures.of(counts)
        damage, left = (
            self._study.threat.damage(failures),
            generator.binomial(counts, self._share_left),
        )
        cell = 2 * line + cause
        place_in_cell = np.arange(len(cell)) - np.searchsorted(cell, cell)
        return damage, damage.hours * (place_in_cell < left[cause, line])

    def draw(self, number: int) -> Pair:
        study = self._study
        generator = storm_generator(study.options.seed, number)
        if self._times is None:
            return self._thinned(study.threat.counts(generator), generator)
        hours = np.empty(len(self._times.jobs))
        hours[self._times.jobs] = self._times.draw(generator, 1)[:, 0]
        return study.damage._replace(hours=hours), hours * self._share_left[study.damage.line]


def check_by_simulation(study: Study, hours_after: Floats, progress: Progress) -> Check | None:
    """Each storm is planned afresh. None if the study's distribution does not fit its damage."""
    study = study.before_any_work()
    try:
        storms = PairedStorms(study, hours_after)
    except InputError:
        return None
    jobs = len(storms.draw(0)[1])
    affordable = max(FEWEST_STORMS, MOST_REPAIRS_SIMULATED // (jobs + 1))
    count = min(study.options.storm.storms, affordable)
    expect_to_plan(2 * count * jobs)
    passes = 1 + storms.is_rare
    plain = _planned(
        study, lambda number: (storms.draw(number), 1.0), count, part(progress, 0, passes)
    )
    if not storms.is_rare:
        return Check(Harms(plain[0].values), Harms(plain[1].values), plain[2].mean)
    rare = _planned(study, storms.draw_with_damage, count, part(progress, 1, passes))
    return Check(
        Harms(plain[0].values, rare=rare[0]), Harms(plain[1].values, rare=rare[1]), rare[2].mean
    )


def _planned(
    study: Study, draw: Callable[[int], tuple[Pair, float]], count: int, progress: Progress
) -> list[Weighted]:
    """By storm: the harm before, the harm after, and the real loss avoided."""
    found, weights = np.empty((3, count)), np.empty(count)
    for number in range(count):
        pair, weights[number] = draw(number)
        before, after = paired_plans(study, pair)
        found[:, number] = before.harm, after.harm, real_loss(before) - real_loss(after)
        progress((number + 1) / count)
    return [Weighted(values, weights) for values in found]


def plans_without_and_with(
    study: Study, hours_after: Floats, check: Check | None
) -> tuple[Plan, Plan]:
    """One storm to look at: the study's damage, or the wind storm whose saving is the median one."""
    if study.options.hardening.threat == "damage":
        return paired_plans(study, expected_pair(study, hours_after))
    number = check.before.over(check.after).run_at(50) if check else 0
    return paired_plans(study, PairedStorms(study, hours_after).draw(number))
