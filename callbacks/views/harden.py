"""Harden, line by line: what a budget buys, what other budgets would, and where switches would help."""

from dataclasses import replace
from typing import Any

from callbacks.services.cache import recall
from callbacks.services.caps import within_solver_cap
from callbacks.services.plans import known_plan
from callbacks.services.steps import Refusal, Step
from callbacks.views import case
from callbacks.views.asked import Asked
from gridmend import Study
from gridmend.analyses.budgets import budget_curve
from gridmend.analyses.investment import Investment, harden_study, with_simulation
from gridmend.analyses.siting import propose_switches
from gridmend.hardening.methods import HARDENING_METHODS
from gridmend.runtime.progress import Progress
from layouts.content import Content
from layouts.harden.investment import harden_content, unsolved_content

THREAT = ("record", "storm", "hardening", "line_options")
"""What is at stake and what could be built. Money is worked out afresh, so no step reads it."""


def steps(asked: Asked) -> dict[str, Step]:
    usual_seconds = HARDENING_METHODS[asked.study.options.spending.method].seconds
    asked = replace(asked, study=within_solver_cap(asked.study.before_any_work(), usual_seconds))
    reads = (*THREAT, "spending", "effort", "time_limit", "uncertainty")

    def choose(study: Study, progress: Progress) -> Investment:
        return harden_study(study, False, progress)

    def simulate(study: Study, progress: Progress) -> Investment:
        if isinstance(chosen := recall(main.key), Investment):
            return with_simulation(chosen, study, progress)
        return harden_study(study, True, progress)

    main = asked.step("choice", "Spending the budget", reads, choose)
    return {
        "main": main,
        "simulated": asked.step("investment", "Simulating the hardening", reads, simulate),
        "curve": asked.step("budget curve", "Trying other budgets", THREAT, budget_curve),
        "sites": asked.step("sites", "Siting switches", (*THREAT, "siting"), propose_switches),
    }


def hardening_step(asked: Asked) -> Step:
    """The last word on the study's hardening, by whichever question it asks."""
    return case.steps(asked)["full"] if asked.is_for_a_case else steps(asked)["simulated"]


def content(asked: Asked, results: dict[str, Any]) -> Content:
    simulated, curve, sites = (
        None if isinstance(results.get(name), Refusal) else results.get(name)
        for name in ("simulated", "curve", "sites")
    )
    # Money is quick to work out, so a change of it reuses the rest.
    investment = replace(simulated or results["main"], economics=asked.study.options.economics)
    own = known_plan(asked.base, asked.study)
    known = None if own.is_stand_in else own
    return harden_content(asked.study, investment, curve, sites, known, "simulated" not in results)


def refused(asked: Asked, problems: list[str]) -> Content:
    return unsolved_content(asked.study, problems)
