"""Turns a plan into the form in which its study keeps it, and back."""

from dataclasses import asdict, replace
from functools import lru_cache
from math import isclose

import numpy as np

from gridmend.basics.errors import InputError
from gridmend.network.feeder import NONE
from gridmend.planning.outcome import Outcome, plan_from
from gridmend.planning.results.plan import WHAT_IFS, Plan
from gridmend.scheduling.methods import METHODS
from gridmend.study.orders import KeptPlan, Orders, Step, hours_by_name
from gridmend.study.steps_taken import taken_steps
from gridmend.study.study import Study

SAME_HARM = 1e-6


def orders_of(plan: Plan, is_given_out: bool = False) -> Orders:
    study, order = plan.study, plan.order.tolist()
    names, is_open = plan.feeder.lines.names, plan.network.is_open
    is_normal = np.array_equal(is_open, study.network.is_open)
    steps = ({name: getattr(step, name) for name in Step.model_fields} for step in plan.switching)
    return Orders(
        method=plan.method,
        jobs=tuple(study.jobs[job].job.id for job in order),
        crews=tuple(map(study.roster.id_at, plan.schedule.crew[order].tolist())),
        opened=None if is_normal else tuple(names[line] for line in np.flatnonzero(is_open)),
        steps=tuple(map(Step.of, steps)),
        promised=hours_by_name(study.feeder, plan.bus_hours),
        is_given_out=is_given_out,
    )


def kept_form(plan: Plan, is_given_out: bool = False) -> KeptPlan:
    names = plan.feeder.lines.names
    moves, tactics = None, None
    if plan.chosen_moves is not None:
        moves = tuple((hour, names[line], closes) for hour, line, closes in plan.chosen_moves())
    if plan.decisions.switching.tactics is not None:
        tactics = [
            (
                names[int(line)],
                is_backwards,
                rank,
                names[int(wait)] if wait >= 0 else int(wait),
                insists,
            )
            for line, is_backwards, rank, wait, insists in plan.decisions.switching.tactics
        ]
    return KeptPlan.of(
        {
            "orders": orders_of(plan, is_given_out),
            "harm": plan.harm,
            "lower_bound": plan.lower_bound,
            "status": plan.status,
            "what_ifs": {
                name: harm for name in WHAT_IFS if (harm := getattr(plan, name)) is not None
            },
            "electrical_check": plan.electrical_check,
            "moves": moves,
            "held": {names[line]: hour for line, hour in plan.decisions.switching.held.items()},
            "tactics": tactics,
        }
    )


def keeping(plan: Plan) -> Study:
    """Return the plan's study, which from now on opens with this very plan."""
    study = plan.study
    return (
        study
        if study.record.kept
        else study.with_record(replace(study.record, kept=kept_form(plan)))
    )


@lru_cache(maxsize=4)
def kept_plan(study: Study) -> Plan:
    """Return the plan that a study keeps. Its times and its harm are worked out again from its orders."""
    kept = study.record.kept
    assert kept
    try:
        decisions = _decisions(study, kept)
    except KeyError as unknown:
        raise InputError(
            f"The stored plan names {unknown}, which this study does not have."
        ) from None
    findings: Outcome = {"status": kept.status, "bound": kept.lower_bound, **kept.what_ifs}
    findings["electrical_check"] = asdict(kept.electrical_check)
    if kept.electrical_check.level != "none":
        coming = kept.orders.steps[len(taken_steps(study)) :]
        findings["readings"] = [[step.highest_loading, step.lowest_voltage] for step in coming]
    plan = plan_from(study, decisions | findings)
    # What was proved and checked holds only for the study that it was made for.
    return plan if isclose(plan.harm, kept.harm, rel_tol=SAME_HARM) else plan_from(study, decisions)


def _decisions(study: Study, kept: KeptPlan) -> Outcome:
    orders, index = kept.orders, study.feeder.lines.index
    order = np.array([study.place_of_job[job] for job in orders.jobs], dtype=np.int64)
    crews = np.full(len(study.jobs), NONE)
    crews[order] = [study.roster.place_of[crew] for crew in orders.crews]
    opened = np.flatnonzero(study.network.is_open).tolist()
    decisions: Outcome = {
        "method": orders.method if orders.method in METHODS else study.options.planning.method,
        # Jobs on hold are in no orders.
        "order": np.append(order, np.flatnonzero(crews == NONE)).tolist(),
        "crews": crews.tolist(),
        "open": opened if orders.opened is None else [index[name] for name in orders.opened],
    }
    if kept.moves is not None:
        decisions["moves"] = [(hour, index[line], closes) for hour, line, closes in kept.moves]
        decisions["held"] = [(index[line], hour) for line, hour in kept.held.items()]
    if kept.tactics is not None:
        decisions["tactics"] = [
            [
                index[line],
                int(is_backwards),
                rank,
                index[wait] if isinstance(wait, str) else wait,
                int(insists),
            ]
            for line, is_backwards, rank, wait, insists in kept.tactics
        ]
    return decisions
