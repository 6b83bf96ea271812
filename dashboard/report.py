"""Writes a report outside the dashboard, running the analyses that are asked for."""

import pickle
import sys
from collections.abc import Callable, Sequence
from contextlib import redirect_stdout

from gridmend import InputError, Plan
from gridmend.analyses.budgets import budget_curve
from gridmend.analyses.case.making import make_case
from gridmend.analyses.comparison import compare_methods
from gridmend.analyses.investment import harden_study
from gridmend.analyses.more_crews import weigh_more_crews
from gridmend.analyses.risk import assess_risk
from gridmend.analyses.simulation import simulate_study
from gridmend.analyses.siting import propose_switches
from gridmend.basics.errors import listed, quoted
from layouts.compare.methods import compare_content
from layouts.content import Content
from layouts.harden.investment import harden_content
from layouts.report.document import report_html
from layouts.uncertainty.repair_times import simulation_content
from layouts.uncertainty.storms import risk_content


def _compare(plan: Plan) -> Content:
    study = plan.study
    return compare_content(study, compare_methods(study, known=plan), weigh_more_crews(study), None)


def _simulate(plan: Plan) -> Content:
    return simulation_content(plan.study, simulate_study(plan.study, every_policy=True))


def _risk(plan: Plan) -> Content:
    return risk_content(plan.study, assess_risk(plan.study))


def _harden(plan: Plan) -> Content:
    study = plan.study
    return harden_content(
        study, harden_study(study), budget_curve(study), propose_switches(study), plan
    )


ANALYSES: dict[str, Callable[[Plan], Content]] = {
    "compare": _compare,
    "simulate": _simulate,
    "risk": _risk,
    "harden": _harden,
}


def write_report(plan: Plan, analyses: Sequence[str]) -> bytes:
    known = [*ANALYSES, "case"]
    for name in analyses:
        if name not in known:
            raise InputError(f"There is no analysis {quoted(name)}. Use {listed(known)}.")
    contents = {name: run(plan) for name, run in ANALYSES.items() if name in analyses}
    return report_html(plan, contents, case=make_case(plan.study) if "case" in analyses else None)


def answer_the_engine() -> None:
    """The other end of `gridmend.output.report`."""
    with redirect_stdout(sys.stderr):
        try:
            answer: object = write_report(*pickle.load(sys.stdin.buffer))
        except InputError as error:
            answer = error
    sys.stdout.buffer.write(pickle.dumps(answer))


if __name__ == "__main__":
    answer_the_engine()
