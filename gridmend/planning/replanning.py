"""Takes a storm's progress from its plan."""

from typing import Any

import numpy as np

from gridmend.errors import InputError
from gridmend.planning.formulation import closing_hours
from gridmend.planning.plan import Plan
from gridmend.study import Study
from gridmend.work.settings import HOUR
from gridmend.work.situation import Situation


def study_at(plan: Plan, hour: float) -> Study:
    """The study at this hour, if all has gone by the plan. A crew on its way is committed."""
    study, hour = plan.study, HOUR.check(hour)
    if hour < study.settings.now:
        raise InputError(f"It is already hour {study.settings.now:g}, and the past is fixed.")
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
    before = plan.study.settings.situation
    reported = {(work.line, work.job): work.reported_at for work in before.work} if before else {}
    return [
        {
            **{name: getattr(one, name) for name in ("line", "job", "crew", "departure", "start")},
            "finish": one.finish if one.finish <= hour else None,
            "reported_at": reported.get((one.line, one.job)),
        }
        for one in plan.repairs
        if one.departure < hour or (one.line, one.job) in reported
    ]


def _switching(plan: Plan) -> dict[str, Any]:
    normal, is_open, names = (
        plan.study.network.is_open,
        plan.network.is_open,
        plan.feeder.lines.names,
    )
    hours = closing_hours(plan.study, plan.network)
    hours = np.zeros(len(names)) if hours is None else hours
    closed = np.flatnonzero((hours > 0) | (normal & ~is_open))
    return {
        "opened": [names[line] for line in np.flatnonzero(is_open)] if len(closed) else None,
        "closed_at": {names[line]: hours[line] for line in closed},
    }
