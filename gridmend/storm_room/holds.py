"""Finds what waits for a job on hold. The plan's times for that rest on an assumed start."""

from math import inf

import numpy as np

from gridmend.planning.history import mending_of
from gridmend.planning.results.plan import Plan
from gridmend.study.steps_taken import taken_steps, tied_groups
from gridmend.switching.moves import Mending
from gridmend.work.problem import SAME_HOUR


def _never_released(plan: Plan) -> Mending:
    return mending_of(plan.study, np.where(plan.problem.is_on_hold, inf, plan.schedule.finish))


def milestone_waits_for_a_hold(plan: Plan, share: float) -> bool:
    """Whether the hour by which this share of the weight is back counts on a job that is on hold."""
    if not plan.problem.is_on_hold.any():
        return False
    ready = _never_released(plan).interval(plan.study.now, plan.network.is_open).ready
    is_counted = (plan.weights > 0) & (plan.bus_hours <= plan.hours_to(share) + SAME_HOUR)
    return bool((is_counted & (ready == inf) & (plan.bus_hours > plan.study.now)).any())


def holds_awaited(plan: Plan) -> list[tuple[str, ...]]:
    """Return, for each of a plan's switching steps, the lines on hold that it waits for.

    Steps of one hour on feeders that are tied together are one operation, so they all wait.
    """
    study, steps, timeline = plan.study, plan.switching, plan.timeline
    if not steps or not plan.problem.is_on_hold.any():
        return [()] * len(steps)
    lines, mending, taken = study.feeder.lines, _never_released(plan), len(taken_steps(study))
    held = np.flatnonzero(mending.mended == inf).tolist()
    group = tied_groups(study, [lines.index[step.line] for step in steps]).tolist()
    soonest = plan.schedule.finish[plan.problem.is_on_hold].min() - SAME_HOUR
    awaited = dict[tuple[float, int], tuple[str, ...]]()
    for step, effect in zip(steps[taken:], timeline.effects, strict=True):
        hour, line, closes = effect.move
        if not closes or hour < soonest:
            continue
        near = [lines.names[one] for one in held if group[one] == group[line]]
        named = [name for name in near if name in step.after]
        ready = mending.interval(hour, timeline.interval_at(hour).is_open).ready
        if named or (ready[effect.lights | effect.shifts] == inf).any():
            known = awaited.get((hour, group[line]), ())
            awaited[hour, group[line]] = (*dict.fromkeys([*known, *(named or known or near)]),)
    return [awaited.get((step.hour, group[lines.index[step.line]]), ()) for step in steps]
