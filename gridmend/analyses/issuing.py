"""Gives a plan out: stores its orders, its switching and its estimates with its study."""

from dataclasses import astuple, replace

import numpy as np

from gridmend.analyses.estimates import Estimates, estimates_of, known
from gridmend.basics.errors import InputError
from gridmend.planning.keeping import kept_form, kept_plan
from gridmend.planning.results.plan import Plan
from gridmend.study.orders import NO_ESTIMATE, GivenEstimate, Issue, hours_by_name

MAX_LOADS_FOLLOWED = 200
"""Of the critical and named loads, so many have every estimate kept for the review."""


def given_out(plan: Plan) -> Plan:
    """Return the same plan, with a study that shows it until a re-plan replaces it."""
    if plan.is_given_out:
        return plan
    if plan.is_stand_in:
        raise InputError("This is only a quick plan. Let the search and its check finish first.")
    if plan.electrical_check.violations:
        raise InputError(
            f"This plan is not workable, so it is not given out. {plan.electrical_check.violations[0]}"
        )
    study, found = plan.study, estimates_of(plan)
    p50, p90 = (hours_by_name(study.feeder, hours) for hours in found.by_bus.clip(max=NO_ESTIMATE))
    kept = kept_form(plan, is_given_out=True).changed(bus_p50=p50, bus_p90=p90)
    issue = Issue(
        at=study.now,
        harm=plan.harm,
        hours_to_90=plan.hours_to(0.9),
        hours_to_100=plan.hours_to(1),
        jobs=len(study.jobs),
        estimates=_to_follow(found),
    )
    # Orders that were replaced before any time had passed promised nothing.
    earlier = [one for one in study.record.issues if one.at < study.now]
    return kept_plan(study.with_record(replace(study.record, kept=kept, issues=(*earlier, issue))))


def _to_follow(found: Estimates) -> tuple[GivenEstimate, ...]:
    study = found.plan.study
    buses, is_out = study.feeder.buses, found.by_bus[1] > study.now
    named = np.flatnonzero(np.array([*map(bool, buses.labels)]) & ~study.is_critical)
    followed = np.append(np.flatnonzero(study.is_critical), named)
    followed = followed[is_out[followed]][:MAX_LOADS_FOLLOWED]
    estimates = [GivenEstimate(*astuple(one)) for one in (found.storm, *found.areas)]
    for bus in followed.tolist():
        p50, p90 = map(known, found.by_bus[:, bus].tolist())
        estimates.append(GivenEstimate("bus", buses.names[bus], p50, p90, p90))
    return tuple(estimates)
