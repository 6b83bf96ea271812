"""From a study to its plan."""

import time
from dataclasses import replace
from typing import Any

import numpy as np

from gridmend.errors import InputError
from gridmend.planning.conditions import present_state
from gridmend.planning.fixed_tree import plan_on_tree, problem_of, real_problem
from gridmend.planning.plan import Plan
from gridmend.progress import Progress, by_the_clock, silent
from gridmend.scheduling.methods import DEFAULT_METHOD, METHODS
from gridmend.scheduling.problem import Deadline
from gridmend.study import Study

Outcome = dict[str, Any]
"""What a method decided, as JSON. With its study, it gives the plan back at once."""
KEPT = ("method", "bound", "status", "seconds", "harm_with_ties_open", "harm_ignoring_travel")
MARGIN_SHARE, MARGIN_SECONDS = 0.03, 0.02
"""The part of a time limit that is kept back for the last step to end in."""


def deadline_for(seconds: float) -> Deadline:
    return Deadline(max(0.0, seconds * (1 - MARGIN_SHARE) - MARGIN_SECONDS))


def plan_study(study: Study, progress: Progress = silent) -> Plan:
    settings, began = study.settings, time.perf_counter()
    usual = METHODS[settings.method].seconds or METHODS[DEFAULT_METHOD].seconds * (
        settings.ties == "best"
    )
    deadline = deadline_for(seconds := usual and (settings.time_limit or usual))
    with by_the_clock(progress, seconds):
        if settings.ties == "open":
            plan = plan_on_tree(study, present_state(study), deadline)
        else:
            from gridmend.planning.with_ties import plan_with_ties  # It loads networkx.

            plan = plan_with_ties(study, deadline)
    return replace(plan, seconds=time.perf_counter() - began)


def outcome_of(plan: Plan) -> Outcome:
    order = plan.schedule.order
    return {
        "lines": plan.problem.tree.line[order].tolist(),
        "crews": plan.schedule.crew[order].tolist() if plan.problem.field else None,
        "open": np.flatnonzero(plan.feeder.lines.normally_open).tolist(),
        **{name: getattr(plan, name) for name in KEPT},
    }


def plan_from(study: Study, outcome: Outcome) -> Plan:
    operated = study.operated_with(np.isin(np.arange(len(study.feeder.lines)), outcome["open"]))
    problem = real_problem(study, operated)
    order, assigned = np.array(problem.tree.repairs_on(outcome["lines"]), dtype=np.int64), None
    if not np.array_equal(np.sort(order), np.arange(len(problem.tree))):
        raise InputError("The plan does not belong to this study. Reload the page.")
    if outcome["crews"] is not None:
        assigned = np.array(outcome["crews"], dtype=np.int64)[np.argsort(order)]
    return Plan(
        study,
        operated,
        problem,
        problem.evaluate(order, assigned),
        **{name: outcome[name] for name in KEPT},
    )


def plan_with_order(study: Study, lines: list[int]) -> Plan:
    """The plan of a plain study that takes the repairs on these lines in this order."""
    problem = problem_of(study)
    schedule = problem.evaluate(np.array(problem.tree.repairs_on(lines), dtype=np.int64))
    return Plan(study, study, problem, schedule, study.settings.method, problem.quick_bound)
