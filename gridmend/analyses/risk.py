"""A feeder's risk: many storms, each with a quick plan under the study's own conditions."""

from dataclasses import dataclass

import numpy as np

from gridmend.arrays import Floats, sums_by
from gridmend.network.feeder import NONE
from gridmend.planning.planner import quick_plan
from gridmend.progress import Progress, silent
from gridmend.scheduling.loading import expect_to_plan
from gridmend.study import Study
from gridmend.uncertainty.statistics import Harms
from gridmend.uncertainty.wind import storm_generator
from gridmend.work.evaluator import Schedule
from gridmend.work.jobs import Damage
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
    threat, count, seed = study.threat, study.settings.storm.storms, study.settings.seed
    harms, by_line, damaged = np.empty(count), np.zeros(len(study.feeder.lines)), 0
    expect_to_plan(count * threat.chance.sum())
    for number in range(count):
        damage = Damage.by_line(threat.draw(storm_generator(seed, number)))
        plan = quick_plan(study.with_damage(damage))
        harms[number], damaged = plan.harm, damaged + len(damage.line)
        by_line[damage.line] += harm_by_job(plan.problem, plan.schedule)
        progress((number + 1) / count)
    return Risk(
        harms, damaged / count, study.feeder.lines.names, by_line / count, threat.assumptions
    )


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
