"""From a study to its plan."""

from dataclasses import replace
from functools import partial
from math import inf
from typing import TYPE_CHECKING

from gridmend.electrical.settings import has_electrical_facts
from gridmend.planning.deadlines import plan_with_deadlines
from gridmend.planning.fixed_tree import plan_on_tree
from gridmend.planning.history import has_tie_closed, present_network
from gridmend.planning.keeping import kept_plan
from gridmend.planning.results.plan import Plan
from gridmend.runtime import clock
from gridmend.runtime.clock import Deadline
from gridmend.runtime.progress import Progress, by_the_clock, silent
from gridmend.scheduling.methods import DEFAULT_METHOD, METHODS, QUICK_METHOD
from gridmend.study.study import Study

if TYPE_CHECKING:
    from gridmend.planning.checking import Judge

USUAL_CHECK_SECONDS = 3


def usual_seconds(study: Study) -> float:
    """The time limit unless one is set. It is 0 where neither the order nor the tree is searched."""
    own = METHODS[study.options.planning.method].seconds
    return own or (METHODS[DEFAULT_METHOD].seconds if study.options.network.ties == "best" else 0)


def has_limits(study: Study) -> bool:
    """Whether a tie is or may be closed, and the feeder has the facts to say what it can carry."""
    options = study.options
    if options.network.limits == "off" or (
        options.network.ties == "open" and not has_tie_closed(study)
    ):
        return False
    return bool(study.network.is_open.any()) and has_electrical_facts(study.feeder, study.limits)


def plan_study(study: Study, progress: Progress = silent, most_seconds: float = inf) -> Plan:
    """Return the plan that the study keeps, or else a new one.

    Checking that comes on top of the time limit.
    """
    if study.record.kept:
        return kept_plan(study)
    usual, method = usual_seconds(study), study.options.planning.method
    seconds = min(most_seconds, study.options.time_limit or usual) if usual else 0
    if not has_limits(study):
        with by_the_clock(progress, seconds):
            return plan_by(study, method, Deadline.within(seconds))

    from gridmend.planning.checking import judging  # These are no part of a plan without ties.
    from gridmend.planning.held_back import held_back

    began = clock.now()
    checking = USUAL_CHECK_SECONDS if study.feeder.kept_circuit else 0
    with by_the_clock(progress, seconds + checking), judging(study, most_seconds) as judge:
        plan = plan_by(study, method, Deadline.within(seconds), judge)
        check, readings = judge.check(plan.timeline)
        if study.options.network.ties == "best":
            check = replace(check, held_back=held_back(plan, judge))
    check = replace(check, seconds=round(clock.now() - began - plan.seconds, 4))
    return replace(plan, electrical_check=check, readings=readings)


def quick_plan(study: Study) -> Plan:
    """Under all the study's conditions, but with no time to search, and with the screen for a judge."""
    return plan_by(study, QUICK_METHOD, Deadline(0))


def plan_by(study: Study, method: str, deadline: Deadline, judge: "Judge | None" = None) -> Plan:
    if not (study.options.loads.has_deadlines and METHODS[method].meets_deadlines):
        return _plan_by(study, method, deadline, judge)
    began = clock.now()
    plan = plan_with_deadlines(study, method, deadline, partial(_plan_by, judge=judge), _plan_by)
    return replace(plan, seconds=clock.now() - began)


def _plan_by(study: Study, method: str, deadline: Deadline, judge: "Judge | None" = None) -> Plan:
    # The modules for ties are slow to load.
    began = clock.now()
    if study.options.network.ties in ("open", "best") and has_limits(study):
        from gridmend.planning.within_limits import plan_within_limits

        plan = plan_within_limits(study, method, deadline, judge)
    elif study.options.network.ties == "open":
        plan = plan_on_tree(study, present_network(study), method, deadline)
    else:
        from gridmend.planning.with_ties import plan_with_ties

        plan = plan_with_ties(study, method, deadline)
    return replace(plan, seconds=plan.seconds or clock.now() - began)
