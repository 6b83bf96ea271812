"""The Harden view: what a budget buys, what other budgets would, and where switches would help."""

from dataclasses import replace
from typing import Any

from callbacks.services.caps import within_solver_cap
from callbacks.services.steps import Refusal, Step
from callbacks.views.asked import Asked
from gridmend.analyses.investment import harden_study
from gridmend.analyses.returns import budget_curve, propose_switches
from gridmend.hardening.methods import HARDENING_METHODS
from layouts.content import Content
from layouts.harden.investment import harden_content, unsolved_content

INPUTS = ("damage", "storm", "km_per_unit", "hardening")
MONEY = ("outage_cost", "storms_per_year", "lifetime", "discount_percent")


def steps(asked: Asked) -> dict[str, Step]:
    study = within_solver_cap(
        asked.study, HARDENING_METHODS[asked.study.settings.hardening.method].seconds
    )
    main = asked.key(
        *INPUTS, "options", "uncertainty", "time_limit", leaving_out=(*MONEY, "new_switches")
    )
    curve = asked.key(*INPUTS, "options", leaving_out=(*MONEY, "new_switches", "budget", "method"))
    sites = asked.key(
        *INPUTS, leaving_out=(*MONEY, "budget", "method", "catalogue", "forced", "forbidden")
    )
    return {
        "main": Step(
            "Spending the budget", main, lambda progress: harden_study(study, True, progress)
        ),
        "curve": Step(
            "Trying other budgets", curve, lambda progress: budget_curve(study, progress)
        ),
        "sites": Step("Siting switches", sites, lambda progress: propose_switches(study, progress)),
    }


def content(asked: Asked, results: dict[str, Any]) -> Content:
    # Money is quick to work out, so a change of it reuses the rest.
    investment = replace(results["main"], settings=asked.study.settings.hardening)
    curve, sites = (
        None if isinstance(results.get(n), Refusal) else results.get(n) for n in ("curve", "sites")
    )
    return harden_content(asked.study, investment, curve, sites)


def refused(asked: Asked, problems: list[str]) -> Content:
    return unsolved_content(asked.study, problems)
