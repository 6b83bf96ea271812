"""Writes a report outside the dashboard, running the analyses that are asked for."""

from collections.abc import Callable, Sequence

from gridmend import InputError, Plan
from gridmend.analyses.comparison import compare_methods, plans_by_crews
from gridmend.analyses.investment import harden_study
from gridmend.analyses.returns import budget_curve, propose_switches
from gridmend.analyses.risk import assess_risk
from gridmend.analyses.simulation import simulate_study
from gridmend.errors import listed, quoted
from gridmend.study import Study
from layouts.compare.methods import compare_content
from layouts.content import Content
from layouts.harden.investment import harden_content
from layouts.report.document import report_html
from layouts.uncertainty.repair_times import simulation_content
from layouts.uncertainty.storms import risk_content

ANALYSES: dict[str, Callable[[Study], Content]] = {
    "compare": lambda study: compare_content(
        study, compare_methods(study), plans_by_crews(study), None
    ),
    "simulate": lambda study: simulation_content(study, simulate_study(study, every_policy=True)),
    "risk": lambda study: risk_content(study, assess_risk(study)),
    "harden": lambda study: harden_content(
        study, harden_study(study), budget_curve(study), propose_switches(study)
    ),
}


def write_report(plan: Plan, analyses: Sequence[str]) -> bytes:
    for name in analyses:
        if name not in ANALYSES:
            raise InputError(f"There is no analysis {quoted(name)}. Use {listed([*ANALYSES])}.")
    return report_html(
        plan, {name: run(plan.study) for name, run in ANALYSES.items() if name in analyses}
    )
