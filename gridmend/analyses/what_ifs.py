"""What a plan's ties, driving, limits, deadlines and locks come to, each by a short search of its own.

Each search starts from the plan itself, so that it needs little work, and so that a gain which has
nothing to do with its question is not credited to that.
"""

from math import inf

from gridmend.planning.commitments import locks_next_jobs
from gridmend.planning.effort import budget_of
from gridmend.planning.history import has_tie_closed
from gridmend.planning.planner import expected_seconds, plan_by, plan_study
from gridmend.planning.results.plan import Plan
from gridmend.planning.stages.conditions import keeps_to_limits
from gridmend.planning.stages.rows import meets_deadlines
from gridmend.runtime.budget import Budget
from gridmend.runtime.progress import Progress, by_the_clock, silent
from gridmend.scheduling.incumbent import Incumbent
from gridmend.scheduling.methods import DEFAULT_METHOD, METHODS, QUICK_METHOD
from gridmend.scheduling.relaxation import completed
from gridmend.scheduling.routes.search import improve_routes
from gridmend.scheduling.thesis.rules import conversion
from gridmend.study.study import Study
from gridmend.work.evaluator import evaluate

SHARE_EACH, MAX_SECONDS_EACH = 0.04, 1.0
"""Of the plan's own budget, and on top of it."""
FAR_BEHIND = 0.05


def full_plan(study: Study, progress: Progress = silent, cap: float = inf) -> Plan:
    """Return the study's plan as users see it, with its what-ifs. `cap` is a site's limit in seconds."""
    if study.record.kept:
        return plan_study(study)
    budget = budget_of(study, cap)
    with by_the_clock(progress, expected_seconds(study, budget)):
        plan = plan_study(study, budget, cap)
        budget.limit.extend(plan.electrical_check.seconds)
        return with_what_ifs(plan, budget)


def with_what_ifs(plan: Plan, budget: Budget) -> Plan:
    """Return the plan with the harms of those questions that its study raises."""
    study, options, found = plan.study, plan.study.options, dict[str, float | None]()

    def share() -> Budget:
        return Budget(min(MAX_SECONDS_EACH, SHARE_EACH * budget.seconds), budget.limit)

    def harm_with(**groups: object) -> float:
        # A solver that is stopped early has nothing better than the quick plan.
        is_solver = METHODS[plan.method].effort and plan.method != DEFAULT_METHOD
        method = QUICK_METHOD if is_solver else plan.method
        starts = [plan.decisions] if METHODS[plan.method].effort else []
        return plan_by(study.supposing(**groups), method, share(), starts=starts).harm

    orders = study.record.orders
    # Once a plan has used ties, the work so far was done for them.
    if options.network.ties != "open" and not (orders and (orders.opened or has_tie_closed(study))):
        known = plan.harm_with_ties_open if plan.is_switched else plan.harm
        found["harm_with_ties_open"] = (
            harm_with(network={"ties": "open"}) if known is None else known
        )
    else:
        found["harm_with_ties_open"] = None
    # The plan itself would do in each of these studies, so the search need not beat it.
    if keeps_to_limits(study):
        found["harm_ignoring_limits"] = min(plan.harm, harm_with(network={"limits": "off"}))
    if options.loads.has_deadlines and meets_deadlines(plan.method):
        unhurried = harm_with(loads={"restore_by": {}, "restore_first": ()})
        found["harm_ignoring_deadlines"] = min(plan.harm, unhurried)
    if orders and locks_next_jobs(study) and not plan.is_unbeatable:
        found["harm_ignoring_locks"] = min(plan.harm, harm_with(planning={"lock_next": False}))
    is_routed = plan.method == DEFAULT_METHOD and plan.problem.has_driving
    if is_routed and plan.chosen_moves is None and not study.has_failures_to_come:
        found["harm_ignoring_travel"] = _harm_ignoring_travel(plan, share())
    return plan.with_findings(**found)


def _harm_ignoring_travel(plan: Plan, budget: Budget) -> float:
    """Return the harm of an order that was made with no thought of driving, driven as it is."""
    problem, relaxation = plan.problem, plan.formulation.relaxation
    order = completed(relaxation.jobs_of(conversion(relaxation).order), len(problem))
    as_driven = evaluate(problem, order).harm
    if as_driven > plan.harm * (1 + FAR_BEHIND):  # No search without the drives would catch up.
        return as_driven
    still = problem.without_driving()
    blind = Incumbent(evaluate(still, order))
    blind.offer(evaluate(still, plan.schedule.order, plan.schedule.crew))
    improve_routes(blind, plan.study.options.seed, budget)
    driven = (evaluate(problem, blind.best.order, crews).harm for crews in (None, blind.best.crew))
    return max(plan.harm, min(driven))
