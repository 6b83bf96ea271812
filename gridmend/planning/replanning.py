"""Takes a storm's progress from its plan."""

import numpy as np

from gridmend.errors import InputError
from gridmend.planning.conditions import closing_hours
from gridmend.planning.plan import Plan
from gridmend.study import Study
from gridmend.work.settings import HOUR, Situation


def study_at(plan: Plan, hour: float) -> Study:
    """The study at this hour, if all has gone by the plan. A crew on its way is committed."""
    study, hour, lines = plan.study, HOUR.check(hour), plan.feeder.lines
    if (before := study.settings.situation) and hour < before.hour:
        raise InputError(f"It is already hour {before.hour:g}, and the past is fixed.")
    reported = {work.line for work in before.work} if before else set()
    work = [
        {
            **{name: getattr(job, name) for name in ("line", "crew", "departure", "start")},
            "finish": job.finish if job.finish <= hour else None,
        }
        for job in plan.repairs
        if job.departure < hour or job.line in reported
    ]
    closed_at = closing_hours(study, plan.operated)
    closed = np.flatnonzero(
        (closed_at > 0) | (study.feeder.lines.normally_open & ~lines.normally_open)
    )
    situation = {
        "hour": hour,
        "work": work,
        "opened": [lines.names[line] for line in np.flatnonzero(lines.normally_open)]
        if len(closed)
        else None,
        "closed_at": {lines.names[line]: closed_at[line] for line in closed},
        "method": plan.method,
        "planned": [(job.line, job.crew) for job in plan.repairs],
        "promised": plan.restoration_hours,
    }
    return study.edit(situation=Situation.of(situation))
