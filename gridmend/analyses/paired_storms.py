"""The same storms with and without hardening, each with a quick plan."""

from dataclasses import dataclass, replace

import numpy as np

from gridmend.analyses.exposure import LEAST_HOURS, expected_damage, expected_hours
from gridmend.analyses.repair_times import repair_times
from gridmend.arrays import Floats, rows_of
from gridmend.errors import InputError
from gridmend.planning.outcome import carried_over
from gridmend.planning.plan import Plan
from gridmend.planning.planner import quick_plan
from gridmend.progress import Progress
from gridmend.scheduling.loading import expect_to_plan
from gridmend.study import Study
from gridmend.uncertainty.statistics import Harms
from gridmend.uncertainty.wind import storm_generator
from gridmend.work.jobs import Damage

MOST_REPAIRS_SIMULATED, FEWEST_STORMS = 300_000, 30

Pair = tuple[Damage, Floats]
"""A storm's jobs, and the hours that each takes with hardening, which may be 0."""


@dataclass(frozen=True, eq=False)
class Check:
    before: Harms
    after: Harms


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
            kept = replace(carried_over(before, hardened, order, crews), bound=after.bound)
            after = min(after, kept, key=lambda plan: plan.harm)
    return before, after


def expected_pair(study: Study, hours_after: Floats) -> Pair:
    damage = expected_damage(study)
    return damage, damage.hours * _share_left(study, hours_after)[damage.line]


def _share_left(study: Study, hours_after: Floats) -> Floats:
    hours = expected_hours(study)
    return np.divide(hours_after, hours, out=np.ones_like(hours), where=hours > 0)


class PairedStorms:
    """In a wind storm, hardening saves each failed pole by chance. With the study's own damage, it
    shortens each random job in proportion. Either way the means are the expected times.
    """

    def __init__(self, study: Study, hours_after: Floats) -> None:
        self._study, self._share_left = study.before_any_work(), _share_left(study, hours_after)
        is_wind = study.settings.hardening.threat == "storm"
        self._times = None if is_wind else repair_times(self._study)

    def draw(self, number: int) -> Pair:
        study = self._study
        generator = storm_generator(study.settings.seed, number)
        if self._times is None:
            failures, pole_hours = study.threat.failures(generator), study.threat.pole_hours
            left = generator.binomial(failures, self._share_left) * pole_hours
            damage = Damage.by_line(failures * pole_hours)
            return damage, left[damage.line]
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
    count = min(study.settings.storm.storms, affordable)
    expect_to_plan(2 * count * jobs)
    harms = np.empty((2, count))
    for number in range(count):
        harms[:, number] = [plan.harm for plan in paired_plans(study, storms.draw(number))]
        progress((number + 1) / count)
    return Check(Harms(harms[0]), Harms(harms[1]))


def plans_without_and_with(
    study: Study, hours_after: Floats, check: Check | None
) -> tuple[Plan, Plan]:
    """One storm to look at: the study's damage, or the wind storm whose saving is the median one."""
    if study.settings.hardening.threat == "damage":
        return paired_plans(study, expected_pair(study, hours_after))
    number = check.before.over(check.after).run_at(50) if check else 0
    return paired_plans(study, PairedStorms(study, hours_after).draw(number))
