"""From a study to its plan."""

import time
from typing import Any

import numpy as np

from gridmend.errors import InputError
from gridmend.planning.plan import Plan
from gridmend.progress import Progress, by_the_clock, silent
from gridmend.scheduling.methods import METHODS
from gridmend.scheduling.problem import Deadline, Problem, Proposal
from gridmend.study import Study

Outcome = dict[str, Any]
"""What a method decided, as JSON. With its study, it gives the plan back at once."""
MARGIN_SHARE, MARGIN_SECONDS = 0.03, 0.02
"""The part of a time limit that is kept back for the last step to end in."""


def deadline_for(seconds: float) -> Deadline:
    return Deadline(max(0.0, seconds * (1 - MARGIN_SHARE) - MARGIN_SECONDS))


def problem_of(study: Study) -> Problem:
    settings, tree = study.settings, study.repair_tree
    wanted = [study.feeder.lines.index[name] for name in dict.fromkeys(settings.own_order)]
    own_order = tree.repairs_on(wanted) if wanted else ()
    return Problem(tree, settings.crews, settings.seed, tuple(own_order))


def plan_study(study: Study, progress: Progress = silent) -> Plan:
    settings, began = study.settings, time.perf_counter()
    method = METHODS[settings.method]
    seconds = method.seconds and (settings.time_limit or method.seconds)
    deadline = deadline_for(seconds)
    with by_the_clock(progress, seconds):
        problem = problem_of(study)
        proposal = method.propose(problem, deadline)
    return _plan(study, problem, proposal, settings.method, time.perf_counter() - began)


def outcome_of(plan: Plan) -> Outcome:
    lines = plan.problem.tree.line[plan.schedule.order].tolist()
    facts = ("method", "method_bound", "status", "seconds")
    return {"lines": lines, **{name: getattr(plan, name) for name in facts}}


def plan_from(study: Study, outcome: Outcome) -> Plan:
    problem = problem_of(study)
    order = problem.tree.repairs_on(outcome["lines"])
    if sorted(order) != list(range(len(problem.tree))):
        raise InputError("The plan does not belong to this study. Reload the page.")
    proposal = Proposal(np.array(order, dtype=np.int64), outcome["method_bound"], outcome["status"])
    return _plan(study, problem, proposal, outcome["method"], outcome["seconds"])


def plan_with_order(study: Study, lines: list[int]) -> Plan:
    """The plan that takes the repairs on these lines in this order."""
    outcome = {
        "lines": lines,
        "method": study.settings.method,
        "method_bound": 0,
        "status": "",
        "seconds": 0,
    }
    return plan_from(study, outcome)


def _plan(study: Study, problem: Problem, proposal: Proposal, method: str, seconds: float) -> Plan:
    schedule = problem.evaluate(proposal.order)
    return Plan(study, problem, schedule, method, proposal.lower_bound, proposal.status, seconds)
