"""Plans a study whose switches are settled."""

from dataclasses import replace

import numpy as np

from gridmend.basics.arrays import Flags, Ints
from gridmend.network.feeder import NONE
from gridmend.network.zones import Configuration
from gridmend.planning.formulation import Formulation, formulate
from gridmend.planning.later_failures import in_waves
from gridmend.planning.results.plan import Plan
from gridmend.planning.steadiness import earlier_crews, steadiest
from gridmend.runtime.clock import Deadline
from gridmend.scheduling.bounds.field_bound import field_bound
from gridmend.scheduling.incumbent import Incumbent
from gridmend.scheduling.methods import METHODS
from gridmend.scheduling.relaxation import Relaxation
from gridmend.scheduling.routes.nearby import nearby_plans
from gridmend.scheduling.thesis import rules
from gridmend.study.study import Study
from gridmend.work.evaluator import Schedule, evaluate
from gridmend.work.problem import ROUNDING
from gridmend.work.waiting import ready_first

ORDER_SHARE, BOUND_SHARE, ROUTES_SHARE = 0.12, 0.13, 0.8
"""Of the time, where routes are searched afterwards."""
FAR_BEHIND = 0.05
STEADY = "Crews keep their jobs, since changing them would save under {:g}% of the harm to come."
KEPT = "The plan before is kept, since this method's own order would do more harm."


def plan_on_tree(study: Study, network: Configuration, name: str, deadline: Deadline) -> Plan:
    """By the method of this name. The plan's bound holds for this tree alone."""
    formulation = formulate(study, network)
    if not study.has_failures_to_come:
        return _planned(study, formulation, name, deadline)
    found = _planned(study, in_waves(study, formulation), name, deadline).schedule
    return Plan(
        study, formulation, evaluate(formulation.problem, found.order, found.crew), name, 0.0
    )


def _planned(study: Study, formulation: Formulation, name: str, deadline: Deadline) -> Plan:
    method, network = METHODS[name], formulation.network
    problem, relaxation = formulation.problem, formulation.relaxation
    has_routes = method.searches_routes and not problem.crews_are_alike
    proposal = method.propose(relaxation, deadline.share(ORDER_SHARE if has_routes else 1))
    is_needed = network.feeder.in_service[study.damage.line]

    def real_order(relaxed: Ints, of: Relaxation = relaxation) -> Ints:
        order = completed(of.jobs_of(relaxed), len(problem))
        order = order if method.follows_user else _needed_first(order, is_needed)
        return ready_first(problem, order) if problem.has_waits else order

    order = real_order(proposal.order)
    first = Plan(study, formulation, evaluate(problem, order), name, 0.0)
    bound = first.harm_suffered + max(proposal.lower_bound, relaxation.quick_bound)
    incumbent, status, blind = Incumbent(problem, first.schedule, bound), proposal.status, None
    if method.starts_from_quick and not problem.crews_are_alike:
        # The best order of the relaxation may do worse in the field than one that it started from.
        of_practice = rules.OF_PRACTICE if has_routes else ()
        for start in (rules.conversion, *of_practice):
            incumbent.offer(real_order(start(relaxation).order))
    if method.counts_the_drive and problem.has_waits:
        patient = Relaxation.with_waits_as_work(problem)
        incumbent.offer(real_order(rules.conversion(patient).order, patient))
    if method.counts_the_drive and problem.has_driving:
        quick = real_order(rules.conversion(relaxation).order)
        efforts = (False, True) if has_routes and deadline.left else (False,)
        finish = first.schedule.finish
        for is_thorough in efforts:
            for tried in nearby_plans(problem, relaxation, quick, finish, is_thorough):
                incumbent.offer(*tried)
    earlier = earlier_decisions(study, name, order)
    is_kept = earlier is not None and incumbent.offer(*earlier) is incumbent.schedule
    if not problem.crews_are_alike and not incumbent.is_proved:
        share = BOUND_SHARE if has_routes else 0
        incumbent.raise_bound(
            field_bound(problem, relaxation, incumbent.schedule, deadline.share(share))
        )
    if has_routes:
        blind = _search_routes(formulation, incumbent, order, deadline.share(ROUTES_SHARE))
        incumbent.schedule = _tidied(incumbent, is_needed)
    elif is_kept:
        status = f"{status} {KEPT}".strip()
    if method.searches_routes and earlier is not None:
        steady = steadiest(study, problem, incumbent.schedule, first.harm_suffered)
        if steady.harm > incumbent.harm * (1 + ROUNDING):
            status = f"{status} {STEADY.format(study.options.planning.least_gain)}".strip()
        incumbent.schedule = steady
    return replace(
        first,
        schedule=incumbent.schedule,
        bound=incumbent.bound,
        status=status,
        harm_ignoring_travel=blind,
    )


def _search_routes(
    formulation: Formulation, incumbent: Incumbent, order: Ints, deadline: Deadline
) -> float | None:
    """With driving, gives the harm that the same search would leave if it did not know of that."""
    from gridmend.scheduling.routes.search import improve_routes  # It is no part of a quick plan.

    problem, seed, relaxation = formulation.problem, formulation.seed, formulation.relaxation
    if not problem.has_driving:
        improve_routes(incumbent, seed, deadline)
        return None
    still = problem.without_driving()
    blind = Incumbent(still, evaluate(still, order), relaxation.quick_bound)
    as_driven = evaluate(problem, order).harm
    # Where the list that ignores driving is far behind, no search without the drives would catch up.
    is_close = as_driven < incumbent.harm * (1 + FAR_BEHIND) and not blind.is_proved
    share = 0.5 if is_close else 1
    improve_routes(incumbent, seed, deadline.share(share))
    if not is_close:
        return as_driven
    blind.offer(incumbent.schedule.order, incumbent.schedule.crew)
    improve_routes(blind, seed, deadline.share(share))
    # A gain that has nothing to do with driving is not credited to it.
    blind.offer(incumbent.schedule.order, incumbent.schedule.crew)
    found = blind.schedule
    return min(incumbent.offer(found.order, crews).harm for crews in (None, found.crew))


def _tidied(incumbent: Incumbent, is_needed: Flags) -> Schedule:
    """A search does not care about jobs that restore nobody, so they go last, to whichever crew is free."""
    found, problem = incumbent.schedule, incumbent.problem
    waiting = problem.zones.weight.tolist()
    for zone, parent in reversed([*enumerate(problem.zones.parent.tolist())]):
        if parent != NONE:
            waiting[parent] += waiting[zone]
    is_needed = is_needed & (np.array(waiting)[problem.jobs.zone] > 0)
    order, crews = _needed_first(found.order, is_needed), np.where(is_needed, found.crew, NONE)
    most = found.harm * (1 + ROUNDING)
    tidy = evaluate(problem, order, crews)
    tidy = tidy if tidy.harm <= most else found
    # Nor does it care who has tree work that is done in time, which may leave one crew with all of it.
    if problem.jobs.for_tree_crew.any():
        shared = evaluate(
            problem, tidy.order, np.where(problem.jobs.for_tree_crew, NONE, tidy.crew)
        )
        return shared if shared.harm <= most else tidy
    return tidy


def earlier_decisions(study: Study, name: str, order: Ints) -> tuple[Ints, Ints] | None:
    """The order and crews of the plan before, with jobs that are new since then after it."""
    orders, method = study.record.orders, METHODS[name]
    if not orders or method.follows_user:
        return None
    if name != orders.method and not method.keeps_any_earlier_plan:
        return None
    crew_of = earlier_crews(study)
    kept, assigned = np.array([*crew_of], dtype=np.int64), np.full(len(order), NONE)
    assigned[kept] = [*crew_of.values()]
    return np.append(kept, order[~np.isin(order, kept)]), assigned


def completed(order: Ints, count: int) -> Ints:
    """With the jobs that it lacks at its end."""
    return order if len(order) == count else np.append(order, np.setdiff1d(np.arange(count), order))


def _needed_first(order: Ints, is_needed: Flags) -> Ints:
    return order if is_needed.all() else order[np.argsort(~is_needed[order], kind="stable")]
