"""Stages that keep a re-plan from being worse than the plan before, or changing it for a trivial gain."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from gridmend.basics.arrays import Ints
from gridmend.network.feeder import NONE
from gridmend.planning.decisions import Decisions, Switching
from gridmend.planning.history import earlier_network, moves_of
from gridmend.planning.results.order_changes import earlier_crews
from gridmend.planning.search import Search
from gridmend.planning.solution import Solution, evaluated
from gridmend.planning.stages.conditions import keeps_to_limits, may_close_ties
from gridmend.runtime.budget import Budget
from gridmend.scheduling.methods import DEFAULT_METHOD
from gridmend.study.orders import hours_of_buses
from gridmend.study.steps_taken import coming_steps
from gridmend.work.problem import ROUNDING, SAME_HOUR

STEADY = "Crews keep their jobs, since changing them would save under {:g}% of the harm to come."
KEPT = "The plan before is kept, since this method's own order would do more harm."


def start_from_orders(search: Search, _: Budget) -> None:
    """Try the order and crews of the plan before on each tree, with jobs that are new after them."""
    for tree in search.trees:
        if tree.try_order(*_earlier(search, tree.best.order)) and search.method != DEFAULT_METHOD:
            tree.status = f"{tree.status} {KEPT}".strip()


def keep_switching(search: Search, _: Budget) -> None:
    """Take the plan before with its own switching, if that still holds and is no worse."""
    earlier = _with_its_switching(search)
    if earlier and earlier.harm <= search.incumbent.harm * (1 + ROUNDING):
        search.incumbent.settle_for(earlier)


def keep_orders(search: Search, _: Budget) -> None:
    """Take the steadiest plan that is within the least gain of the best."""
    best, percent = search.incumbent.best, search.study.options.planning.least_gain
    least_gain = percent / 100 * (best.harm - best.harm_suffered)
    for steady in _steadiest_first(search, best):
        if steady.harm <= best.harm * (1 + ROUNDING) + least_gain and search.is_in_time(steady):
            search.incumbent.settle_for(steady)
            search.least_gain = least_gain
            if steady.harm > best.harm * (1 + ROUNDING):
                search.status = STEADY.format(percent)
            return


def _steadiest_first(search: Search, best: Solution) -> Iterator[Solution]:
    """Yield the plan before, then its orders with new switching, then its crews in a new order."""
    study, crew_of = search.study, earlier_crews(search.study)
    if not crew_of:
        return
    if earlier := _with_its_switching(search):
        yield earlier
    old, order = np.array([*crew_of], dtype=np.int64), best.schedule.order
    crews, as_before = best.schedule.crew.copy(), order.copy()
    crews[old] = [*crew_of.values()]
    # The old jobs fill the places that they have between them, and the new ones keep their own.
    as_before[np.sort(np.argsort(order)[old])] = old
    tree = may_close_ties(search) and not keeps_to_limits(study) and earlier_network(study)
    if tree:
        yield evaluated(study, Decisions(as_before, crews, Switching(tree)))
    for tried in (as_before, order):
        decisions = replace(best.decisions, order=tried, crews=crews)
        if best.chosen_moves is None:
            yield evaluated(study, decisions)
        else:
            yield search.operation.solution(search.operation.choice_of(decisions))


def _earlier(search: Search, order: Ints) -> tuple[Ints, Ints]:
    crew_of = earlier_crews(search.study)
    kept, crews = np.array([*crew_of], dtype=np.int64), np.full(len(order), NONE)
    crews[kept] = [*crew_of.values()]
    return np.append(kept, order[~np.isin(order, kept)]), crews


def _with_its_switching(search: Search) -> Solution | None:
    """Return the plan before with the steps that it has left, if every bus is still back as it said."""
    study, orders, coming = search.study, search.study.record.orders, coming_steps(search.study)
    if not (orders and coming and may_close_ties(search) and keeps_to_limits(study)):
        return None
    if study.now and coming[0].hour <= study.now + SAME_HOUR:  # A late repair has held it up.
        return None
    order, crews = _earlier(search, np.arange(len(study.jobs)))
    if (found := search.operation.following(order, crews, moves_of(study, coming))) is None:
        return None
    moved = np.abs(found.bus_hours - hours_of_buses(study.feeder, orders.promised))
    return None if (moved > SAME_HOUR).any() else found
