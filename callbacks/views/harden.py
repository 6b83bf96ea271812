"""Harden, line by line: what a budget buys, what other budgets would, and where switches would help."""

from dataclasses import replace
from typing import Any

from callbacks.services.cache import recall
from callbacks.services.caps import within_solver_cap
from callbacks.services.plans import known_plan
from callbacks.services.steps import Refusal, Step
from callbacks.views import case
from callbacks.views.asked import Asked
from gridmend.analyses.budgets import budget_curve
from gridmend.analyses.investment import Investment, harden_study, with_simulation
from gridmend.analyses.siting import propose_switches
from gridmend.hardening.methods import HARDENING_METHODS
from gridmend.runtime.progress import Progress
from layouts.content import Content
from layouts.harden.investment import harden_content, unsolved_content

MONEY = ("outage_cost", "storms_per_year", "lifetime", "discount_percent")
INVESTMENT_IGNORES = ("situation", *(f"hardening.{name}" for name in (*MONEY, "new_switches")))
ONE_CREW_IGNORES = (
    *("situation", "uncertainty", "time_limit", "seed"),
    *(f"hardening.{name}" for name in (*MONEY, "budget", "method")),
)
CURVE_IGNORES = (*ONE_CREW_IGNORES, "hardening.new_switches")
SITES_IGNORE = (
    *ONE_CREW_IGNORES,
    "options",
    *(f"hardening.{name}" for name in ("catalogue", "forced", "forbidden")),
)


def steps(asked: Asked) -> dict[str, Step]:
    usual_seconds = HARDENING_METHODS[asked.study.settings.hardening.method].seconds
    study = within_solver_cap(asked.study, usual_seconds)
    main = asked.key("choice", INVESTMENT_IGNORES)
    curve, sites = asked.key("budget curve", CURVE_IGNORES), asked.key("sites", SITES_IGNORE)

    def simulate(progress: Progress) -> Investment:
        if isinstance(chosen := recall(main), Investment):
            return with_simulation(chosen, study, progress)
        return harden_study(study, True, progress)

    return {
        "main": Step(
            "Spending the budget", main, lambda progress: harden_study(study, False, progress)
        ),
        "simulated": Step(
            "Simulating the hardening", asked.key("investment", INVESTMENT_IGNORES), simulate
        ),
        "curve": Step(
            "Trying other budgets", curve, lambda progress: budget_curve(study, progress)
        ),
        "sites": Step("Siting switches", sites, lambda progress: propose_switches(study, progress)),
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
    investment = replace(simulated or results["main"], settings=asked.study.settings.hardening)
    own = known_plan(asked.base, asked.study)
    known = None if own.is_stand_in else own
    return harden_content(asked.study, investment, curve, sites, known, "simulated" not in results)


def refused(asked: Asked, problems: list[str]) -> Content:
    return unsolved_content(asked.study, problems)
