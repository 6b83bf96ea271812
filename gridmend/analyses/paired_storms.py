"""The same storms with and without hardening."""

from dataclasses import dataclass

import numpy as np

from gridmend.analyses.exposure import LEAST_HOURS, expected_hours
from gridmend.analyses.risk import quick_schedule
from gridmend.analyses.simulation import repair_times
from gridmend.arrays import Floats
from gridmend.errors import InputError
from gridmend.planning.plan import Plan
from gridmend.planning.planner import plan_with_order
from gridmend.progress import Progress
from gridmend.scheduling.methods import QUICK_METHOD
from gridmend.scheduling.problem import Problem
from gridmend.study import Study
from gridmend.uncertainty.statistics import Harms
from gridmend.uncertainty.wind import storm_generator
from gridmend.work.evaluator import Schedule

MOST_REPAIRS_SIMULATED, FEWEST_STORMS = 300_000, 30


@dataclass(frozen=True, eq=False)
class Check:
    before: Harms
    after: Harms


def paired_schedules(study: Study, before: Floats, after: Floats) -> list[tuple[Problem, Schedule]]:
    """Quick plans for both. The second keeps the first's order if that is better, so is never worse."""
    (first, first_schedule), (second, schedule) = (
        quick_schedule(study, before),
        quick_schedule(study, after),
    )
    if schedule.harm > first_schedule.harm:
        order = second.tree.repairs_on(first.tree.line[first_schedule.order].tolist())
        schedule = second.evaluate(np.array(order, dtype=np.int64))
    return [(first, first_schedule), (second, schedule)]


def paired_storm(study: Study, hours_after: Floats, number: int) -> tuple[Floats, Floats]:
    """One storm's repair hours by line, without and with hardening.

    In a wind storm, hardening saves each failed pole by chance. With the study's own damage, it
    shortens each random repair time in proportion. Either way the means are the expected times.
    """
    generator, hours = storm_generator(study.settings.seed, number), expected_hours(study)
    remains = np.divide(hours_after, hours, out=np.ones_like(hours), where=hours > 0)
    if study.settings.hardening.threat == "storm":
        failures, pole_hours = study.threat.failures(generator), study.threat.pole_hours
        return failures * pole_hours, generator.binomial(failures, remains) * pole_hours
    drawn = np.zeros_like(hours)
    drawn[study.repair_tree.line] = repair_times(study).draw(generator, 1)[:, 0]
    return drawn, drawn * remains


def check_by_simulation(study: Study, hours_after: Floats, progress: Progress) -> Check | None:
    """Each storm is planned afresh. None if the study's distribution does not fit its damage."""
    try:
        repairs = int(np.count_nonzero(paired_storm(study, hours_after, 0)[0]))
    except InputError:
        return None
    count = min(
        study.settings.storm.storms, max(FEWEST_STORMS, MOST_REPAIRS_SIMULATED // (repairs + 1))
    )
    harms = np.empty((2, count))
    for number in range(count):
        pair = paired_schedules(study, *paired_storm(study, hours_after, number))
        harms[:, number] = [schedule.harm for _, schedule in pair]
        progress((number + 1) / count)
    return Check(Harms(harms[0]), Harms(harms[1]))


def plans_without_and_with(study: Study, hours_after: Floats, check: Check | None) -> list[Plan]:
    """One storm to look at: the study's damage, or the wind storm whose saving is the median one."""
    pair = study.repair_hours, hours_after
    if study.settings.hardening.threat == "storm":
        pair = paired_storm(
            study, hours_after, check.before.over(check.after).run_at(50) if check else 0
        )
    quick, pair = (
        study.plain().edit(method=QUICK_METHOD),
        (pair[0], np.where(pair[1] >= LEAST_HOURS, pair[1], 0)),
    )
    return [
        plan_with_order(quick.with_hours(hours), problem.tree.line[schedule.order].tolist())
        for hours, (problem, schedule) in zip(pair, paired_schedules(study, *pair), strict=True)
    ]
