"""Stages that have named buses back by their times, or as soon as can be, at little cost to the others.

A search is told that those buses weigh more, by as little as meets their times. Its plan is then priced
with the true weights, and its routes are improved for as long as no such bus is late.
"""

from dataclasses import replace

import numpy as np

from gridmend.basics.arrays import Floats, Ints
from gridmend.network.feeder import NONE
from gridmend.planning.search import Search
from gridmend.planning.solution import Solution, evaluated
from gridmend.runtime.budget import Budget
from gridmend.scheduling.incumbent import Incumbent
from gridmend.scheduling.routes.search import improve_routes
from gridmend.study.study import Study
from gridmend.work.problem import SAME_HOUR

FIRST_PULL, PULL_STEP, OVERRIDING = 0.004, 3.0, 1e3
"""A bus's extra weight, as a share of all the weight."""
MAX_RANKS = 3


def set_due_hours(search: Search, budget: Budget) -> None:
    """Hold every later plan to the hours that were asked for, or to the soonest that can be found."""
    buses, wanted = _wishes(search.study)
    search.due = due = np.full(len(search.study.weights), np.inf)
    due[buses] = np.maximum(wanted, search.study.now) + SAME_HOUR
    if search.is_in_time(free := search.incumbent.best):
        return
    # Where the times cannot all be met, the earlier one counts for more.
    rank = np.unique(wanted, return_inverse=True)[1].clip(max=MAX_RANKS)
    soonest = _leaning(search, OVERRIDING * 10.0 ** (MAX_RANKS - rank), budget)
    due[buses] = np.maximum(wanted, soonest.bus_hours[buses]) + SAME_HOUR
    search.incumbent.settle_for(soonest)
    search.least_gain, search.status = 0.0, ""
    search.offer(free)


def lean_least(search: Search, budget: Budget) -> None:
    """Raise the pull of each late bus until a quick plan is in time, and then search with those pulls."""
    buses, _ = _wishes(search.study)
    pulls, unchecked = np.zeros(len(buses)), replace(search, checker=None)
    while pulls.max(initial=0) < OVERRIDING:
        tried = _leaning(unchecked, pulls, Budget(0))
        if tried.chosen_moves is None or search.checker is None:
            search.offer(tried)
        if not (is_late := (tried.bus_hours > search.due)[buses]).any():
            break
        pulls[is_late] = np.maximum(FIRST_PULL, PULL_STEP * pulls[is_late])
    if not search.incumbent.is_proved and (budget.left or search.checker):
        search.offer(_leaning(search, pulls, budget))


def search_routes_in_time(search: Search, budget: Budget) -> None:
    best = search.incumbent.best
    if best.chosen_moves is None:
        zones, due = best.formulation.zone_of_bus, np.asarray(search.due)
        latest = np.full(len(best.problem.zones.parent), np.inf)
        np.minimum.at(latest, zones[zones != NONE], due[zones != NONE])
        routes = Incumbent(best.schedule, search.incumbent.bound)
        improve_routes(routes, search.study.options.seed, budget, latest)
        decisions = replace(best.decisions, order=routes.best.order, crews=routes.best.crew)
        search.offer(evaluated(search.study, decisions))


def _leaning(search: Search, pulls: Floats, budget: Budget) -> Solution:
    """Return the plan of a search in which the buses with deadlines weigh more, at its true harm."""
    study, weights = search.study, search.study.weights.copy()
    weights[_wishes(study)[0]] += pulls * (study.weights.sum() or 1)
    found = search.variant(study.with_weights(weights), budget, is_inner=True)
    return evaluated(study, found.incumbent.best.decisions)


def _wishes(study: Study) -> tuple[Ints, Floats]:
    """Return the buses with deadlines that a source can reach, and their hours. 'First' is by hour 0."""
    loads, feeder = study.options.loads, study.feeder
    hours = {**loads.restore_by, **dict.fromkeys(loads.restore_first, 0.0)}
    buses = np.array([feeder.buses.index[bus] for bus in hours], dtype=np.int64)
    is_reached = feeder.supply.connected[buses]
    return buses[is_reached], np.array([*hours.values()])[is_reached]
