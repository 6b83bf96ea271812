"""From a study to its plan."""

from dataclasses import replace
from math import inf

from gridmend import clock
from gridmend.clock import Deadline
from gridmend.planning.fixed_tree import plan_on_tree
from gridmend.planning.formulation import present_network
from gridmend.planning.plan import Plan
from gridmend.progress import Progress, by_the_clock, silent
from gridmend.scheduling.methods import DEFAULT_METHOD, METHODS, QUICK_METHOD
from gridmend.study import Study


def usual_seconds(study: Study) -> float:
    """The time limit unless one is set. It is 0 where neither the order nor the tree is searched."""
    own = METHODS[study.settings.method].seconds
    return own or (METHODS[DEFAULT_METHOD].seconds if study.settings.ties == "best" else 0)


def plan_study(study: Study, progress: Progress = silent, most_seconds: float = inf) -> Plan:
    usual = usual_seconds(study)
    seconds = usual and min(most_seconds, study.settings.time_limit or usual)
    with by_the_clock(progress, seconds):
        return plan_by(study, study.settings.method, Deadline.within(seconds))


def quick_plan(study: Study) -> Plan:
    """Under all the study's conditions, but with no time to search for an order or a tree."""
    return plan_by(study, QUICK_METHOD, Deadline(0))


def plan_by(study: Study, method: str, deadline: Deadline) -> Plan:
    began = clock.now()
    if study.settings.ties == "open":
        plan = plan_on_tree(study, present_network(study), method, deadline)
    else:
        from gridmend.planning.with_ties import plan_with_ties  # It loads networkx.

        plan = plan_with_ties(study, method, deadline)
    return replace(plan, seconds=clock.now() - began)
