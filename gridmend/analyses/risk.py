"""A feeder's risk: many storms, each with a quick plan under the study's own conditions."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from gridmend.analyses.stakes import size_biased
from gridmend.basics.arrays import Floats, Ints, sums_by
from gridmend.hazards.threat import Failures
from gridmend.hazards.wind import SIZE_BIASED, storm_generator
from gridmend.network.feeder import NONE
from gridmend.planning.planner import quick_plan
from gridmend.runtime.progress import Progress, part, silent
from gridmend.scheduling.loading import expect_to_plan
from gridmend.study.study import Study
from gridmend.uncertainty.statistics import Harms, Weighted
from gridmend.work.evaluator import Schedule
from gridmend.work.problem import Problem


@dataclass(frozen=True, eq=False)
class Risk(Harms):
    """The harm of each storm."""

    mean_damaged_lines: float
    lines: tuple[str, ...]
    harm_by_line: Floats
    """Each line's part of the expected harm."""
    assumptions: tuple[str, ...]

    @property
    def line_shares(self) -> dict[str, float]:
        """Each line's share of the expected harm, the largest first, for those that have any."""
        shares = self.harm_by_line / (self.expected_harm or 1)
        return {
            self.lines[at]: float(shares[at])
            for at in np.argsort(-shares, kind="stable")
            if shares[at]
        }


def assess_risk(study: Study, progress: Progress = silent) -> Risk:
    study = study.before_any_work()
    threat, count, seed = study.threat, study.options.storm.storms, study.options.seed
    biased = size_biased(study, threat)
    passes, names = 1 + biased.is_rare, study.feeder.lines.names
    expect_to_plan(passes * count * threat.expected_failures.sum())

    def plain(number: int) -> tuple[Ints, float]:
        return threat.counts(storm_generator(seed, number)), 1.0

    def with_damage(number: int) -> tuple[Ints, float]:
        return biased.draw(storm_generator(seed, number, SIZE_BIASED))

    harms, by_line, damaged = _planned(study, plain, part(progress, 0, passes))
    rare = None
    if biased.is_rare:
        rare, by_line, _ = _planned(study, with_damage, part(progress, 1, passes))
        damaged = float(threat.chance.sum())
    return Risk(harms.values, damaged, names, by_line, threat.assumptions, rare=rare)


def _planned(
    study: Study, draw: Callable[[int], tuple[Ints, float]], progress: Progress
) -> tuple[Weighted, Floats, float]:
    """Each storm's harm, each line's mean part of it, and the mean number of damaged lines."""
    count, lines = study.options.storm.storms, len(study.feeder.lines)
    harms, by_line, damaged = Weighted(*np.empty((2, count))), np.zeros(lines), 0
    for number in range(count):
        counts, weight = draw(number)
        damage = study.threat.damage(Failures.of(counts))
        plan = quick_plan(study.with_damage(damage))
        harms.values[number], harms.weights[number] = plan.harm, weight
        by_line += weight * sums_by(damage.line, harm_by_job(plan.problem, plan.schedule), lines)
        damaged += len(set(damage.line.tolist()))
        progress((number + 1) / count)
    return harms, by_line / count, damaged / count


def harm_by_job(problem: Problem, schedule: Schedule) -> Floats:
    """Shares that sum to the harm: the hours that each job adds to its crew's day, with any drive
    or wait before it, times the weight that waits for it or for that crew's later jobs.
    """
    zones, zone_of, finish = problem.zones, problem.jobs.zone, schedule.finish
    # The job that each zone waits for longest: its own last, unless the zone above is as late.
    by_finish = np.lexsort((-problem.jobs.hours, finish))
    awaited = np.full(len(zones.parent), NONE)
    awaited[zone_of[by_finish]] = by_finish
    # A zone that the limits hold back waits for whichever job makes room for it.
    is_held = (zones.earliest > 0) & (schedule.energized > np.append(finish, 0)[awaited])
    last_by_then = np.searchsorted(finish[by_finish], schedule.energized[is_held], side="right") - 1
    awaited[is_held] = by_finish[last_by_then]
    jobs, energized = awaited.tolist(), schedule.energized.tolist()
    for zone, parent in enumerate(zones.parent.tolist()):
        if parent != NONE and energized[parent] == energized[zone]:
            jobs[zone] = jobs[parent]
    waiting = sums_by(np.array(jobs, dtype=np.int64), zones.weight, len(problem)).tolist()

    crew_of, behind = schedule.crew.tolist(), [0.0] * problem.crews
    first_job = [NONE] * problem.crews
    for job in schedule.order[::-1].tolist():
        crew = crew_of[job]
        waiting[job] = behind[crew] = behind[crew] + waiting[job]
        first_job[crew] = job
    hours = finish - schedule.departure
    firsts = [job for job in first_job if job != NONE]
    hours[firsts] = finish[firsts]
    return hours * waiting
