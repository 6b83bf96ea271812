"""Results as the JSON values that the command line prints."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from math import isinf
from typing import Any

from gridmend.analyses.comparison import Comparison
from gridmend.analyses.investment import Investment
from gridmend.analyses.risk import Risk
from gridmend.analyses.simulation import Simulation
from gridmend.analyses.siting import NewSwitch
from gridmend.output.progress_words import progress_words
from gridmend.output.tables import area_table
from gridmend.planning.results.plan import Plan
from gridmend.storm_room.clashes import clashes
from gridmend.study.driving import travel_warnings
from gridmend.study.record import without_defaults
from gridmend.study.study import Study
from gridmend.uncertainty.statistics import Harms

MILESTONES = (50, 90, 100)


@dataclass(frozen=True)
class Inspection:
    name: str
    buses: int
    lines: int
    sources: tuple[str, ...]
    total_kw: float
    """The connected load, or 0 where the feeder gives no kW."""
    switches: int
    ties: int
    damaged_lines: int
    notes: tuple[str, ...]
    warnings: tuple[str, ...]


def inspect_study(study: Study) -> Inspection:
    feeder, kw = study.feeder, study.feeder.buses.kw
    return Inspection(
        name=study.name,
        buses=len(feeder.buses),
        lines=len(feeder.lines),
        sources=tuple(feeder.buses.names[source] for source in feeder.sources),
        total_kw=0.0 if kw is None else round(feeder.connected_total(kw), 6),
        switches=int(feeder.lines.switch.sum()),
        ties=int(feeder.lines.normally_open.sum()),
        damaged_lines=study.damaged_lines,
        notes=study.notes,
        warnings=(*study.warnings, *travel_warnings(study)),
    )


def plan_as_json(plan: Plan, horizon: float | None = None) -> dict[str, Any]:
    so_far = progress_words(plan.study)
    return {
        "method": plan.method,
        "crews": plan.crews,
        "harm": plan.harm,
        "lower_bound": plan.lower_bound,
        "gap": None if isinf(plan.gap) else plan.gap,
        "proved_optimal": plan.proved_optimal,
        "status": plan.status,
        "seconds": round(plan.seconds, 4),
        "finish": plan.finish,
        "resilience": plan.resilience(horizon),
        **{f"hours_to_{percent}": plan.hours_to(percent / 100) for percent in MILESTONES},
        "kwh_not_served": plan.kwh_not_served,
        "customers": asdict(plan.customers) if plan.customers else None,
        "critical_hours": plan.critical_hours,
        "harm_with_ties_open": plan.harm_with_ties_open,
        "harm_ignoring_travel": plan.harm_ignoring_travel,
        "harm_ignoring_limits": plan.harm_ignoring_limits,
        "electrical_check": asdict(plan.electrical_check),
        "harm_suffered": plan.harm_suffered,
        "harm_ignoring_deadlines": plan.harm_ignoring_deadlines,
        "harm_ignoring_locks": plan.harm_ignoring_locks,
        "is_cut_short": plan.is_cut_short,
        "moved_hours": plan.moved_hours,
        "changed_orders": [asdict(change) for change in plan.changed_orders],
        "unplaced": [without_defaults(state.job) for state in plan.study.record.unplaced],
        "on_hold": [without_defaults(one.job) for one in plan.study.jobs if one.stage == "on hold"],
        "clashes": clashes(plan.study),
        "is_given_out": plan.is_given_out,
        "switching": [asdict(step) for step in plan.switching],
        "repairs": [
            vars(repair) | {"so_far": so_far[job]}
            for repair, job in zip(plan.repairs, plan.order.tolist(), strict=True)
        ],
        "crews_at_work": len(set(plan.schedule.crew[plan.order].tolist())),
        "areas": area_table(plan).records,
        "restoration_hours": plan.restoration_hours,
    }


def comparison_as_json(comparison: Comparison) -> dict[str, Any]:
    plans = [plan_as_json(plan, comparison.horizon) for plan in comparison.plans]
    return {"plans": plans, "horizon": comparison.horizon, "skipped": comparison.skipped}


def harms_as_json(harms: Harms) -> dict[str, Any]:
    return {
        "expected_harm": harms.expected_harm,
        "ci95": harms.ci95,
        **{f"p{percent}": harms.percentile(percent) for percent in (10, 50, 90)},
        "worst_tenth": harms.worst_tenth,
    }


def simulation_as_json(simulation: Simulation) -> dict[str, Any]:
    return {
        "policy": simulation.policy,
        "runs": len(simulation.values),
        **harms_as_json(simulation),
        "lower_bound": simulation.lower_bound,
        "harm_suffered": simulation.harm_suffered,
        "policies": {
            name: {**harms_as_json(harms), "difference_ci95": harms.over(simulation).ci95}
            for name, harms in simulation.policies.items()
        },
        "restoration_hours": simulation.restoration_hours,
    }


def risk_as_json(risk: Risk) -> dict[str, Any]:
    facts = ("mean_damaged_lines", "assumptions", "line_shares")
    return {
        "storms": len(risk.values),
        **harms_as_json(risk),
        **{name: getattr(risk, name) for name in facts},
    }


def investment_as_json(investment: Investment, switches: Sequence[NewSwitch]) -> dict[str, Any]:
    facts = (
        "method budget cost harm_before harm_after one_crew_harm_before one_crew_harm_after "
        "one_crew_lower_bound proved_optimal most_excess status assumptions"
    )
    check = investment.check
    return {
        **{name: getattr(investment, name) for name in facts.split()},
        "simulated": check
        and {"before": harms_as_json(check.before), "after": harms_as_json(check.after)},
        "money": asdict(investment.money),
        "choices": [asdict(project) for project in investment.choices],
        "dropped": [
            dict(zip(("line", "option", "reason"), row, strict=True)) for row in investment.dropped
        ],
        "new_switches": [asdict(switch) for switch in switches],
    }
