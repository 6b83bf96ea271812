"""A plan's decisions apart from its study, to be kept, sent, or tried on other hours."""

from dataclasses import asdict
from functools import partial
from typing import Any

import numpy as np

from gridmend.basics.arrays import Ints
from gridmend.basics.errors import InputError
from gridmend.electrical.check import ElectricalCheck
from gridmend.network.feeder import NONE
from gridmend.planning.decisions import Decisions, Switching
from gridmend.planning.operation import carried_out
from gridmend.planning.results.plan import FINDINGS, Plan
from gridmend.planning.solution import evaluated
from gridmend.study.study import Study
from gridmend.switching.moves import Move

Outcome = dict[str, Any]
"""As JSON: the `order` of jobs, their `crews` (None for whichever is free), and the `open` lines.

Switching within limits adds its `moves` and `held` lines. With `tactics` alone, it is worked out afresh.
"""


def outcome_of(plan: Plan) -> Outcome:
    """Return the plan's decisions and findings. With its study, they give the plan back at once."""
    crews = plan.schedule.crew if plan.study.record.is_running else plan.schedule.assigned
    findings = {name: getattr(plan, name) for name in FINDINGS}
    findings["electrical_check"] = asdict(plan.electrical_check)
    if plan.chosen_moves is not None:
        findings["moves"] = [*map(list, plan.chosen_moves())]
        findings["held"] = [*map(list, plan.decisions.switching.held.items())]
    return bare_outcome(Decisions(plan.schedule.order, crews, plan.decisions.switching)) | findings


def bare_outcome(decisions: Decisions) -> Outcome:
    """Return what holds for any repair times: the order, the crews, the tree and the tactics."""
    return {
        "order": decisions.order.tolist(),
        "crews": None if decisions.crews is None else decisions.crews.tolist(),
        "open": np.flatnonzero(decisions.switching.tree.is_open).tolist(),
        "tactics": decisions.switching.tactics,
    }


def plan_from(study: Study, outcome: Outcome) -> Plan:
    """An outcome with no findings gives a plan with the quick bound, or none if ties may close."""
    order, count = np.array(outcome["order"], dtype=np.int64), len(study.damage.line)
    crews = np.array(outcome["crews"] or [NONE] * count, dtype=np.int64)
    fits = crews.shape == order.shape and np.array_equal(np.sort(order), np.arange(count))
    if not fits or crews.min(initial=NONE) < NONE:
        raise InputError("The plan does not belong to this study. Reload the page.")
    tree = study.network.with_open(np.isin(np.arange(len(study.feeder.lines)), outcome["open"]))
    moves = (
        partial(tuple, [Move(*move) for move in outcome["moves"]]) if "moves" in outcome else None
    )
    switching = Switching(tree, dict(outcome.get("held", ())), moves, outcome.get("tactics"))
    decisions = Decisions(order, crews if outcome["crews"] else None, switching)
    solution = evaluated(study, decisions) if moves else carried_out(study, decisions)
    findings = {name: outcome[name] for name in FINDINGS if name in outcome}
    if check := outcome.get("electrical_check"):
        findings["electrical_check"] = ElectricalCheck.of(check)
    if "bound" not in findings:
        is_fixed = study.options.network.ties == "open" and switching.tactics is None
        to_come = solution.formulation.relaxation.quick_bound if is_fixed else 0.0
        findings["bound"] = solution.harm_suffered + to_come
    return Plan.of(solution, **findings)


def carried_over(plan: Plan, study: Study, order: Ints, crews: Ints | None = None) -> Plan:
    """Return this order in a study with other crews or hours, switched as the plan is. It has no bound."""
    return Plan.of(
        carried_out(study, Decisions(order, crews, plan.decisions.switching)), plan.method
    )
