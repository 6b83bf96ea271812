"""Local search in the field, where it matters which crew takes a repair."""

from itertools import cycle

import numpy as np

from gridmend.network.feeder import NONE
from gridmend.scheduling.compiling import fastest
from gridmend.scheduling.kernels import anneal_routes
from gridmend.scheduling.local_search import PYTHON_SLOWDOWN
from gridmend.scheduling.problem import Deadline, Incumbent
from gridmend.work.evaluator import Field

WORK_PER_SECOND, MOST_WORK_AT_ONCE, OVERHEAD = 1.5e8, 4e6, 30
"""In repairs and zones that are passed over."""
STEPS_PER_REPAIR, MOST_RUNS, STAGES = 4000, 9, 30
HEATS, COOLING = (0.02, 0.5, 0.1), 0.02


def improve_routes(incumbent: Incumbent, field: Field, deadline: Deadline) -> None:
    tree, generator = incumbent.problem.tree, np.random.default_rng(incumbent.problem.seed)
    is_open = ~np.isin(np.arange(len(tree)), list(field.fixed))
    if not (count := int(is_open.sum())):
        return
    earliest = np.maximum.reduceat(
        np.where(is_open, 0, incumbent.schedule.finish), tree.first_repair[:-1]
    )
    repairs = np.column_stack([tree.hours, field.sites.real, field.sites.imag])
    crews = np.column_stack([field.free_from, field.released, field.places.real, field.places.imag])
    facts = (repairs, tree.zone, tree.parent, np.column_stack([tree.weight, earliest]), crews)
    unit = tree.weight[np.unique(tree.zone[is_open])].sum() / count * tree.hours[is_open].mean()

    step_work = count + len(tree.parent) + OVERHEAD
    steps_left = WORK_PER_SECOND * deadline.seconds / step_work
    for _, heat in zip(range(MOST_RUNS), cycle(HEATS), strict=False):
        kernel = fastest(anneal_routes, deadline)
        slowdown = PYTHON_SLOWDOWN if kernel is anneal_routes else 1
        steps = min(steps_left / slowdown, STEPS_PER_REPAIR * count)
        stages = max(STAGES, int(steps * step_work * slowdown / MOST_WORK_AT_ONCE))
        if steps < 2 * stages or incumbent.is_proved:
            return
        steps_left -= steps * slowdown
        schedule, at_once = incumbent.schedule, int(steps / stages)
        for stage in range(stages):
            if not deadline.left:
                return
            # The schedule's order is by departure, so neighbours in it are neighbours in time.
            order = schedule.order[is_open[schedule.order]]
            crew = schedule.crew[order]
            best = order.copy(), crew.copy()
            allowances = (
                heat * unit * COOLING ** (stage / stages) * generator.standard_exponential(at_once)
            )
            kernel(order, crew, *best, *facts, generator.random((at_once, 5)), allowances)
            for found, takers in (best, (order, crew)):
                assigned = np.full(len(tree), NONE)
                assigned[found] = takers
                schedule = incumbent.problem.evaluate(
                    np.append(np.flatnonzero(~is_open), found), assigned
                )
                incumbent.schedule = min(incumbent.schedule, schedule, key=lambda known: known.harm)
