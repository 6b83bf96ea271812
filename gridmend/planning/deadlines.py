"""Has named buses back by their times, or as soon as can be, at the least cost to the others that it finds.

The search is told that those buses weigh more, by as little as meets their times. The plan is then priced
with the true weights, and its routes are improved for as long as no such bus is late.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from gridmend.basics.arrays import Floats, Ints
from gridmend.network.feeder import NONE
from gridmend.planning.formulation import formulate
from gridmend.planning.results.plan import Plan
from gridmend.planning.steadiness import steadiest
from gridmend.runtime.clock import Deadline
from gridmend.scheduling.incumbent import Incumbent
from gridmend.scheduling.methods import METHODS, QUICK_METHOD
from gridmend.study.study import Study
from gridmend.work.evaluator import evaluate
from gridmend.work.problem import SAME_HOUR

Planner = Callable[[Study, str, Deadline], Plan]
FREE_SHARE, SOONEST_SHARE, LEANING_SHARE, POLISH_SHARE = 0.25, 0.15, 0.25, 0.25
FIRST_PULL, PULL_STEP, OVERRIDING = 0.004, 3.0, 1e3
"""A bus's extra weight, as a share of all the weight."""
MOST_RANKS = 3


def plan_with_deadlines(
    study: Study, method: str, deadline: Deadline, search: Planner, quick: Planner
) -> Plan:
    """`search` has its switching judged. `quick` has only the screen."""
    buses, wanted = _wishes(study)
    free = search(study, method, deadline.share(FREE_SHARE))
    asked = np.maximum(wanted, study.now) + SAME_HOUR
    if _is_in_time(free, buses, asked):
        if METHODS[method].seconds and deadline.left and not free.is_unbeatable:
            longer = search(study, method, deadline.share(1 - FREE_SHARE))
            if _is_in_time(longer, buses, asked) and longer.harm < free.harm:
                free = longer
        return replace(free, harm_ignoring_deadlines=free.harm)

    def leaning(planner: Planner, name: str, pulls: Floats, limit: Deadline) -> Plan:
        weights = study.weights.copy()
        weights[buses] += pulls * (study.weights.sum() or 1)
        return _repriced(planner(study.with_weights(weights), name, limit), study)

    # Where the times cannot all be met, the earlier one counts for more.
    rank = np.unique(wanted, return_inverse=True)[1].clip(max=MOST_RANKS)
    overriding = OVERRIDING * 10.0 ** (MOST_RANKS - rank)
    soonest = leaning(search, method, overriding, deadline.share(SOONEST_SHARE))
    due = np.maximum(wanted, soonest.bus_hours[buses]) + SAME_HOUR
    plans = [soonest, free]
    pulls, is_late = np.zeros(len(buses)), free.bus_hours[buses] > due
    while is_late.any() and pulls.max() < OVERRIDING:
        pulls[is_late] = np.maximum(FIRST_PULL, PULL_STEP * pulls[is_late])
        tried = leaning(quick, QUICK_METHOD, pulls, Deadline(0))
        is_late = tried.bus_hours[buses] > due
        # No judge has seen its switching, which will do only for a quick plan.
        if tried.tactics is None or not deadline.seconds:
            plans.append(tried)
    if deadline.left and pulls.any():
        plans.append(leaning(search, method, pulls, deadline.share(LEANING_SHARE)))
    plan = min((one for one in plans if _is_in_time(one, buses, due)), key=lambda one: one.harm)
    if METHODS[method].searches_routes and plan.tactics is None:
        plan = _polished(plan, buses, due, free.bound, deadline.share(POLISH_SHARE))
    bound, unbound = min(free.bound, plan.harm), min(free.harm, plan.harm)
    return replace(plan, method=method, bound=bound, seconds=0.0, harm_ignoring_deadlines=unbound)


def _is_in_time(plan: Plan, buses: Ints, due: Floats) -> bool:
    return bool((plan.bus_hours[buses] <= due).all())


def _wishes(study: Study) -> tuple[Ints, Floats]:
    """The buses that a source can reach, and their hours. 'First' is by hour 0."""
    options, feeder = study.options, study.feeder
    hours = {**options.loads.restore_by, **dict.fromkeys(options.loads.restore_first, 0.0)}
    buses = np.array([feeder.buses.index[bus] for bus in hours], dtype=np.int64)
    is_reached = feeder.supply.connected[buses]
    return buses[is_reached], np.array([*hours.values()])[is_reached]


def _repriced(plan: Plan, study: Study) -> Plan:
    formulation = formulate(study, plan.network, plan.formulation.held)
    schedule = evaluate(formulation.problem, plan.schedule.order, plan.schedule.crew)
    return Plan(
        study,
        formulation,
        schedule,
        plan.method,
        0.0,
        chosen_moves=plan.chosen_moves,
        tactics=plan.tactics,
    )


def _polished(plan: Plan, buses: Ints, due: Floats, bound: float, deadline: Deadline) -> Plan:
    from gridmend.scheduling.routes.search import improve_routes  # It is no part of a quick plan.

    zones = plan.formulation.zone_of_bus[buses]
    latest = np.full(len(plan.problem.zones.parent), np.inf)
    np.minimum.at(latest, zones[zones != NONE], due[zones != NONE])
    incumbent = Incumbent(plan.problem, plan.schedule, bound)
    improve_routes(incumbent, plan.study.options.seed, deadline, latest)
    steady = steadiest(plan.study, plan.problem, incumbent.schedule, plan.harm_suffered)
    in_time = (one for one in (steady, incumbent.schedule) if (one.energized <= latest).all())
    return replace(plan, schedule=next(in_time, plan.schedule))
