"""Takes a storm's progress from its plan."""

from typing import Any

import numpy as np

from gridmend.basics.errors import InputError
from gridmend.planning.results.plan import Plan
from gridmend.study.study import Study
from gridmend.work.settings import HOUR
from gridmend.work.situation import Situation, Step

AS_PLANNED = ("line", "job", "crew", "departure", "start")
JUST_PAST_HOURS = 6


def present_hour(study: Study, given: object) -> float:
    """A time of day that has only just passed is a slip, and does not mean tomorrow."""
    return HOUR.check(study.clock.hour_of(given, max(0.0, study.now - JUST_PAST_HOURS)))


def study_at(plan: Plan, hour: object) -> Study:
    """The study at this hour or clock time, if all has gone by the plan. A crew on its way is committed."""
    study, clock = plan.study, plan.study.clock
    hour = present_hour(study, hour)
    if hour < study.now:
        now = clock.words(study.now) if clock.start else f"hour {study.now:g}"
        raise InputError(f"It is already {now}, and the past is fixed.")
    situation = {
        "hour": hour,
        "work": _work(plan, hour),
        **_switching(plan),
        "method": plan.method,
        "planned": [
            (one.line, one.crew) if one.job == 1 else (one.line, one.crew, one.job)
            for one in plan.repairs
        ],
        "promised": plan.restoration_hours,
    }
    return study.edit(situation=Situation.of(situation))


def _work(plan: Plan, hour: float) -> list[dict[str, Any]]:
    before = plan.study.record.situation
    earlier = {(work.line, work.job): work for work in before.work} if before else {}
    shifts, found = plan.study.shifts, []
    for one in plan.repairs:
        if one.departure >= hour and (one.line, one.job) not in earlier:
            continue
        work = dict(earlier.get((one.line, one.job)) or {"shift": shifts[one.crew - 1]})
        if one.finish <= hour and work.get("finish") is None:
            work |= {"finish": one.finish, "is_reported": False}
        found.append(work | {name: getattr(one, name) for name in AS_PLANNED})
    return found


def _switching(plan: Plan) -> dict[str, Any]:
    names, is_open = plan.feeder.lines.names, plan.network.is_open
    is_normal = np.array_equal(is_open, plan.study.network.is_open)
    return {
        "opened": None if is_normal else [names[line] for line in np.flatnonzero(is_open)],
        "steps": [
            {name: getattr(step, name) for name in Step.model_fields} for step in plan.switching
        ],
    }
