"""A plan's decisions apart from its study, to be kept, sent, or tried on other hours."""

from dataclasses import asdict, replace
from functools import partial
from typing import Any

import numpy as np

from gridmend.basics.arrays import Ints
from gridmend.basics.errors import InputError
from gridmend.electrical.check import ElectricalCheck
from gridmend.network.feeder import NONE
from gridmend.network.zones import Configuration
from gridmend.planning.formulation import formulate
from gridmend.planning.results.plan import Plan
from gridmend.study.study import Study
from gridmend.switching.moves import Move
from gridmend.work.evaluator import evaluate

Outcome = dict[str, Any]
"""As JSON: the `order` of jobs, their `crews` (None for whichever is free), and the `open` lines.

Switching within limits adds its `moves` and `held` lines. With `tactics` alone, it is worked out afresh.
"""
FINDINGS = (
    "method",
    "bound",
    "status",
    "seconds",
    "harm_with_ties_open",
    "harm_ignoring_travel",
    "harm_ignoring_limits",
    "harm_ignoring_deadlines",
    "tactics",
    "readings",
)


def outcome_of(plan: Plan) -> Outcome:
    """With its study, it gives the plan back at once."""
    is_any_crew = plan.problem.crews_are_alike and not plan.study.record.is_running
    crews = None if is_any_crew else plan.schedule.crew
    findings = {name: getattr(plan, name) for name in FINDINGS}
    findings["electrical_check"] = asdict(plan.electrical_check)
    if plan.chosen_moves is not None:
        findings |= {
            "moves": [*map(list, plan.chosen_moves())],
            "held": [*map(list, plan.formulation.held.items())],
        }
    return bare_outcome(plan.schedule.order, crews, plan.network) | findings


def bare_outcome(order: Ints, crews: Ints | None, network: Configuration) -> Outcome:
    """The decisions, with no findings."""
    return {
        "order": order.tolist(),
        "crews": None if crews is None else crews.tolist(),
        "open": np.flatnonzero(network.is_open).tolist(),
    }


def plan_from(study: Study, outcome: Outcome) -> Plan:
    """An outcome with no findings gives a plan with the quick bound, or none if ties may close."""
    order, count = np.array(outcome["order"], dtype=np.int64), len(study.damage.line)
    crews = np.array(outcome["crews"] or [NONE] * count, dtype=np.int64)
    fits = crews.shape == order.shape and np.array_equal(np.sort(order), np.arange(count))
    if not fits or crews.min(initial=NONE) < NONE:
        raise InputError("The plan does not belong to this study. Reload the page.")
    assigned = crews if outcome["crews"] else None
    if outcome.get("tactics") is not None and "moves" not in outcome:
        return _operated(study, order, assigned, outcome["tactics"], outcome["method"])
    is_open = np.isin(np.arange(len(study.feeder.lines)), outcome["open"])
    formulation = formulate(study, study.network.with_open(is_open), dict(outcome.get("held", ())))
    schedule = evaluate(formulation.problem, order, assigned)
    findings = {name: outcome[name] for name in FINDINGS if name in outcome}
    if "moves" in outcome:
        findings["chosen_moves"] = partial(tuple, [Move(*move) for move in outcome["moves"]])
    if check := outcome.get("electrical_check"):
        findings["electrical_check"] = ElectricalCheck.of(check)
    if "bound" not in findings:
        findings["bound"] = Plan(study, formulation, schedule, outcome["method"], 0.0).harm_suffered
        if study.options.network.ties == "open":
            findings["bound"] += formulation.relaxation.quick_bound
    return Plan(study, formulation, schedule, **findings)


def carried_over(plan: Plan, study: Study, order: Ints, assigned: Ints | None = None) -> Plan:
    """This order in a study with other crews or hours, switched as the plan is. It has no bound."""
    if plan.tactics is not None:
        return _operated(study, order, assigned, plan.tactics, plan.method)
    formulation = formulate(study, plan.network)
    return Plan(
        study, formulation, evaluate(formulation.problem, order, assigned), plan.method, 0.0
    )


def _operated(
    study: Study, order: Ints, assigned: Ints | None, tactics: list[list[float]], method: str
) -> Plan:
    from gridmend.planning.operation import Operation  # It is no part of a plan without ties.

    operation = Operation(study)
    choice = operation.search.tried(order, assigned, operation.room.tactics_from(tactics))
    plan = operation.plan(choice, method)
    return replace(plan, bound=plan.harm_suffered)
