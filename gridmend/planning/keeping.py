"""Turns a plan into the form in which its study keeps it, and back."""

import numpy as np

from gridmend.planning.results.plan import Plan
from gridmend.study.orders import Orders, Step, hours_by_name


def orders_of(plan: Plan) -> Orders:
    study, order = plan.study, plan.order.tolist()
    names, is_open = plan.feeder.lines.names, plan.network.is_open
    is_normal = np.array_equal(is_open, study.network.is_open)
    steps = ({name: getattr(step, name) for name in Step.model_fields} for step in plan.switching)
    return Orders(
        method=plan.method,
        jobs=tuple(study.jobs[job].job.id for job in order),
        crews=tuple(map(study.roster.id_at, plan.schedule.crew[order].tolist())),
        opened=None if is_normal else tuple(names[line] for line in np.flatnonzero(is_open)),
        steps=tuple(map(Step.of, steps)),
        promised=hours_by_name(study.feeder, plan.bus_hours),
    )
