"""Puts in order what a search of routes does not care about."""

import numpy as np

from gridmend.basics.arrays import Flags
from gridmend.network.feeder import NONE
from gridmend.work.evaluator import Schedule, evaluate
from gridmend.work.problem import ROUNDING


def tidied(found: Schedule, is_needed: Flags) -> Schedule:
    """Return a schedule with no more harm, in which jobs that restore nobody go last, to any free crew."""
    problem, order = found.problem, found.order
    waiting = problem.zones.weight.tolist()
    for zone, parent in reversed([*enumerate(problem.zones.parent.tolist())]):
        if parent != NONE:
            waiting[parent] += waiting[zone]
    is_needed = is_needed & (np.array(waiting)[problem.jobs.zone] > 0)
    order = order[np.argsort(~is_needed[order], kind="stable")]
    most = found.harm * (1 + ROUNDING)
    tidy = evaluate(problem, order, np.where(is_needed, found.crew, NONE))
    tidy = tidy if tidy.harm <= most else found
    # Nor does a search care who has tree work that is done in time, so one crew may have all of it.
    if problem.jobs.for_tree_crew.any():
        shared = evaluate(
            problem, tidy.order, np.where(problem.jobs.for_tree_crew, NONE, tidy.crew)
        )
        return shared if shared.harm <= most else tidy
    return tidy
