"""A study's spreads and its work in hand, as the random times that the sampler draws."""

import numpy as np

from gridmend.basics.arrays import Flags, Floats, Ints
from gridmend.basics.errors import quoted, refuse, within
from gridmend.planning.formulation import formulate
from gridmend.study.study import Study
from gridmend.uncertainty.distributions import DISTRIBUTIONS, WIDEST_UNIFORM, check_spread
from gridmend.uncertainty.repair_times import RepairTimes
from gridmend.work.settings import JOB_HOURS
from gridmend.work.shifts import worked


def repair_times(study: Study) -> RepairTimes:
    """Its jobs come in an order that no plan changes, so that all plans meet the same draws."""
    chosen, hours = study.options.uncertainty, study.damage.hours
    known, elapsed, is_unfinished = _work_so_far(study)
    jobs = formulate(study.before_any_work()).relaxation.tree.source
    jobs = jobs[is_unfinished[jobs]]
    names = [study.feeder.lines.names[line] for line in study.damage.line[jobs].tolist()]
    for name in names:
        if name in chosen.line_cv:
            with within(f"Line {quoted(name)}"):
                check_spread(chosen.distribution, chosen.line_cv[name])
    distribution, mean = DISTRIBUTIONS[chosen.distribution], (hours - known)[jobs]
    cv = distribution.own_cv(mean) if distribution.own_cv else _spreads(study, jobs, names)
    # Only a job's whole time is held to the least mean. A crew may report less than that as left,
    # which is then taken as certain.
    is_short = hours[jobs] < distribution.least_mean
    refuse(
        f"Line {quoted(names[row])}: {chosen.distribution} times are whole hours from 1 up, so "
        f"their mean cannot be {hours[jobs[row]]:g}."
        for row in np.flatnonzero(is_short).tolist()
    )
    return RepairTimes(distribution, jobs, mean, cv, known[jobs], np.minimum(elapsed[jobs], mean))


def _work_so_far(study: Study) -> tuple[Floats, Floats, Flags]:
    """By job: the hours worked up to its last report, those worked since, and whether any are left."""
    known, elapsed = np.zeros((2, len(study.damage.line)))
    is_unfinished = np.ones(len(known), dtype=np.bool_)
    for job, state in enumerate(() if study.record.is_plain else study.jobs):
        if state.has_started and (work := state.work):
            reported = max(work.start, state.known_at)
            known[job] = worked(work.start, reported, *work.shift)
            elapsed[job] = max(0.0, worked(reported, study.now, *work.shift))
            is_unfinished[job] = state.stage != "done" and known[job] < state.hours
    return known, elapsed, is_unfinished


def _spreads(study: Study, jobs: Ints, line_names: list[str]) -> Floats:
    """Each job's coefficient of variation: its line's, or else its ticket's, or else the study's."""
    chosen = study.options.uncertainty
    usual = DISTRIBUTIONS[chosen.distribution].usual_cv if chosen.cv is None else chosen.cv
    widest = WIDEST_UNIFORM if chosen.distribution == "uniform" else np.inf
    spreads = []
    for job, name in zip(jobs.tolist(), line_names, strict=True):
        ticket = study.jobs[job].job
        if name in chosen.line_cv:
            spreads.append(chosen.line_cv[name])
        elif ticket.cv is not None and usual:
            # A ticket's spread gives way to a spread of 0, and to a shape that cannot be so wide.
            spreads.append(min(ticket.cv, widest))
        else:
            spreads.append(usual)
    return np.array(spreads)


def with_drawn_hours(study: Study, times: RepairTimes, drawn: Floats) -> Study:
    """The study as one run has it."""
    hours = study.damage.hours.copy()
    hours[times.jobs] = drawn
    return study.with_hours(hours.clip(JOB_HOURS.lowest, JOB_HOURS.highest))
