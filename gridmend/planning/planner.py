"""From a study to its plan."""

from collections.abc import Sequence
from dataclasses import replace
from math import inf

from gridmend.planning.checking import PlanChecker, checking
from gridmend.planning.decisions import Decisions
from gridmend.planning.effort import budget_of
from gridmend.planning.held_back import held_back
from gridmend.planning.keeping import kept_plan
from gridmend.planning.results.plan import Plan
from gridmend.planning.search import Search
from gridmend.planning.stages.conditions import has_limits
from gridmend.planning.stages.rows import stages_of
from gridmend.runtime import clock
from gridmend.runtime.budget import Budget
from gridmend.scheduling.methods import QUICK_METHOD
from gridmend.study.study import Study

CUT_SHORT = "The time limit cut the search short, so another run may give another plan."
USUAL_CHECK_SECONDS, SECONDS_PER_LINE_WITH_LIMITS = 3, 2e-4


def expected_seconds(study: Study, budget: Budget) -> float:
    """Return about how long the study's plan takes with its check, for a progress bar."""
    if not has_limits(study):
        return budget.seconds
    check = USUAL_CHECK_SECONDS if study.feeder.kept_circuit else 0
    return budget.seconds + check + SECONDS_PER_LINE_WITH_LIMITS * len(study.feeder.lines)


def plan_study(study: Study, budget: Budget | None = None, cap: float = inf) -> Plan:
    """Return the plan that the study keeps, or else a new one. Its check comes on top of the budget."""
    if study.record.kept:
        return kept_plan(study)
    method, budget = study.options.planning.method, budget or budget_of(study, cap)
    if not has_limits(study):
        return plan_by(study, method, budget)
    with checking(study, cap) as checker:
        plan = plan_by(study, method, budget, checker)
        check, readings = checker.check(plan.timeline)
        if study.options.network.ties == "best":
            check = replace(check, held_back=held_back(plan, checker))
    return plan.with_findings(electrical_check=check, readings=readings)


def quick_plan(study: Study) -> Plan:
    """Return a plan under all the study's conditions, with no search and no check of its switching."""
    return plan_by(study, QUICK_METHOD, Budget(0))


def plan_by(
    study: Study,
    method: str,
    budget: Budget,
    checker: PlanChecker | None = None,
    starts: Sequence[Decisions] = (),
) -> Plan:
    """Return the plan that a method's stages find with this budget."""
    began = clock.now()
    search = Search(study, method, stages_of(method), budget, checker, [*starts]).run()
    is_cut_short = budget.limit.was_hit
    says_so = is_cut_short and "limit" not in search.status
    return Plan.of(
        search.incumbent.best,
        method,
        bound=search.incumbent.bound,
        status=f"{search.status} {CUT_SHORT}".strip() if says_so else search.status,
        seconds=clock.now() - began - (checker.whole.seconds if checker else 0),
        is_cut_short=is_cut_short,
        harm_with_ties_open=search.with_ties_open and search.with_ties_open.incumbent.harm,
    )
