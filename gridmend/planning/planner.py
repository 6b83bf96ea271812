"""From a study to its plan."""

from gridmend.planning.plan import Plan
from gridmend.scheduling.evaluator import evaluate
from gridmend.scheduling.methods import METHODS
from gridmend.scheduling.problem import Problem
from gridmend.study import Study


def plan_study(study: Study) -> Plan:
    settings = study.settings
    problem = Problem(study.repair_tree, settings.crews)
    proposal = METHODS[settings.method].propose(problem)
    schedule = evaluate(problem.tree, proposal.order, problem.crews)
    return Plan(study, problem, schedule, settings.method, proposal.lower_bound)
