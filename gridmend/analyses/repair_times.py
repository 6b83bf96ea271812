"""A study's spreads and its work in hand, as the random times that the sampler draws."""

import numpy as np

from gridmend.arrays import Floats
from gridmend.errors import quoted, refuse, within
from gridmend.planning.formulation import formulate
from gridmend.study import Study
from gridmend.uncertainty.distributions import DISTRIBUTIONS, WIDEST_UNIFORM, check_spread
from gridmend.uncertainty.repair_times import RepairTimes
from gridmend.work.shifts import worked


def repair_times(study: Study) -> RepairTimes:
    """Its jobs come in an order that no plan changes, so that all plans meet the same draws."""
    chosen, situation = study.settings.uncertainty, study.settings.situation
    hours = study.damage.hours
    known, elapsed = np.zeros(len(hours)), np.zeros(len(hours))
    is_unfinished = np.ones(len(hours), dtype=np.bool_)
    for work in situation.work if situation else ():
        job = study.jobs_on(work.line)[work.job - 1]
        since, shift = max(work.start, work.reported_at or 0), work.shift
        known[job] = worked(work.start, since, *shift)
        elapsed[job] = max(0.0, worked(since, study.settings.now, *shift))
        is_unfinished[job] = work.finish is None and known[job] < hours[job]

    jobs = formulate(study.before_any_work()).relaxation.tree.source
    jobs = jobs[is_unfinished[jobs]]
    names = [study.feeder.lines.names[line] for line in study.damage.line[jobs].tolist()]
    for name in filter(chosen.line_cv.__contains__, names):
        with within(f"Line {quoted(name)}"):
            check_spread(chosen.distribution, chosen.line_cv[name])
    distribution, mean = DISTRIBUTIONS[chosen.distribution], (hours - known)[jobs]
    if distribution.own_cv:
        cv = distribution.own_cv(mean)
    else:
        usual = distribution.usual_cv if chosen.cv is None else chosen.cv
        details = (study.job_details[job] for job in jobs.tolist())
        # A ticket's spread gives way to a spread of 0, and to a shape that cannot be so wide.
        widest = WIDEST_UNIFORM if chosen.distribution == "uniform" else np.inf
        own = [
            min(job.cv, widest) if job and job.cv is not None and usual else usual
            for job in details
        ]
        cv = np.array([*map(chosen.line_cv.get, names, own)])
    # A crew may report less than that as left, which is then taken as certain.
    is_short = hours[jobs] < distribution.least_mean
    refuse(
        f"Line {quoted(names[row])}: {chosen.distribution} times are whole hours from 1 up, so "
        f"their mean cannot be {hours[jobs[row]]:g}."
        for row in np.flatnonzero(is_short).tolist()
    )
    return RepairTimes(distribution, jobs, mean, cv, known[jobs], np.minimum(elapsed[jobs], mean))


def with_drawn_hours(study: Study, times: RepairTimes, drawn: Floats) -> Study:
    """The study as one run has it."""
    hours = study.damage.hours.copy()
    hours[times.jobs] = drawn
    return study.with_damage(study.damage._replace(hours=hours))
