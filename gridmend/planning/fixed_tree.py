"""Plans a study whose switches are settled."""

from dataclasses import replace

import numpy as np

from gridmend.arrays import Flags, Ints
from gridmend.clock import Deadline
from gridmend.network.feeder import NONE
from gridmend.network.zones import Configuration
from gridmend.planning.formulation import Formulation, formulate
from gridmend.planning.plan import Plan
from gridmend.scheduling import rules
from gridmend.scheduling.incumbent import Incumbent
from gridmend.scheduling.methods import METHODS
from gridmend.study import Study
from gridmend.work.evaluator import Schedule, evaluate
from gridmend.work.problem import ROUNDING

ORDER_SHARE = 0.3
"""Of the time, where routes are searched afterwards."""
KEPT = "The plan before is kept, since this method's own order would do more harm."


def plan_on_tree(study: Study, network: Configuration, name: str, deadline: Deadline) -> Plan:
    """By the method of this name. The plan's bound holds for this tree alone."""
    method, formulation = METHODS[name], formulate(study, network)
    problem, relaxation = formulation.problem, formulation.relaxation
    has_routes = method.searches_routes and not problem.crews_are_alike
    proposal = method.propose(relaxation, deadline.share(ORDER_SHARE if has_routes else 1))
    is_needed = network.feeder.in_service[study.damage.line]

    def real_order(relaxed: Ints) -> Ints:
        order = completed(relaxation.jobs_of(relaxed), len(problem))
        return order if method.follows_user else _needed_first(order, is_needed)

    orders = [real_order(proposal.order)]
    first = Plan(study, formulation, evaluate(problem, orders[0]), name, 0.0)
    bound = first.harm_suffered + max(proposal.lower_bound, relaxation.quick_bound)
    incumbent, status, blind = Incumbent(problem, first.schedule, bound), proposal.status, None
    if method.starts_from_quick and not problem.crews_are_alike:
        # The best order of the relaxation may do worse in the field than one that it started from.
        starts = (rules.conversion, *rules.OF_PRACTICE) if has_routes else (rules.conversion,)
        orders += [real_order(start(relaxation).order) for start in starts]
        for order in orders[1:]:
            incumbent.offer(order)

    earlier = earlier_decisions(study, name, orders[0])
    is_kept = earlier is not None and incumbent.offer(*earlier) is incumbent.schedule
    if has_routes:
        blind = _search_routes(formulation, incumbent, orders[0], deadline.share(1 - ORDER_SHARE))
        incumbent.schedule = _tidied(incumbent, is_needed)
    elif is_kept:
        status = f"{status} {KEPT}".strip()
    return replace(
        first, schedule=incumbent.schedule, bound=bound, status=status, harm_ignoring_travel=blind
    )


def _search_routes(
    formulation: Formulation, incumbent: Incumbent, order: Ints, deadline: Deadline
) -> float | None:
    """With driving, gives the harm that the same search would leave if it did not know of that."""
    from gridmend.scheduling.routes import improve_routes  # It is no part of a quick plan.

    problem, seed = formulation.problem, formulation.seed
    if not problem.has_driving:
        improve_routes(incumbent, seed, deadline)
        return None
    still = problem.without_driving()
    blind = Incumbent(still, evaluate(still, order), incumbent.bound)
    blind.offer(incumbent.schedule.order, incumbent.schedule.crew)
    share = 1 if blind.is_proved else 0.5
    improve_routes(incumbent, seed, deadline.share(share))
    improve_routes(blind, seed, deadline.share(share))
    # A gain that has nothing to do with driving is not credited to it.
    blind.offer(incumbent.schedule.order, incumbent.schedule.crew)
    found = blind.schedule
    return min(incumbent.offer(found.order, crews).harm for crews in (None, found.crew))


def _tidied(incumbent: Incumbent, is_needed: Flags) -> Schedule:
    """A search does not care about jobs that restore nobody, so they go to whichever crew is free."""
    found = incumbent.schedule
    order, crews = _needed_first(found.order, is_needed), np.where(is_needed, found.crew, NONE)
    tidy = evaluate(incumbent.problem, order, crews)
    return tidy if tidy.harm <= found.harm * (1 + ROUNDING) else found


def earlier_decisions(study: Study, name: str, order: Ints) -> tuple[Ints, Ints] | None:
    """The order and crews of the plan before, with jobs that are new since then after it."""
    situation, method = study.settings.situation, METHODS[name]
    if not situation or method.follows_user:
        return None
    if name != situation.method and not method.keeps_any_earlier_plan:
        return None
    crew_of = {}
    for line, crew, *later in situation.planned:
        number, jobs = later[0] if later else 1, study.jobs_on(line)
        if number <= len(jobs) and crew > 0:
            crew_of[jobs[number - 1]] = crew - 1
    kept, assigned = np.array([*crew_of], dtype=np.int64), np.full(len(order), NONE)
    assigned[kept] = [*crew_of.values()]
    return np.append(kept, order[~np.isin(order, kept)]), assigned


def completed(order: Ints, count: int) -> Ints:
    """With the jobs that it lacks at its end."""
    return order if len(order) == count else np.append(order, np.setdiff1d(np.arange(count), order))


def _needed_first(order: Ints, is_needed: Flags) -> Ints:
    return order if is_needed.all() else order[np.argsort(~is_needed[order], kind="stable")]
