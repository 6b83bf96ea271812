"""The scenarios that the Compare view sets side by side."""

from contextlib import suppress
from typing import Any

from callbacks.services.config import current_site
from callbacks.services.plans import known_plan, plan_steps
from callbacks.services.state import base_study, study_of
from callbacks.services.steps import Refusal, Step
from callbacks.views import harden
from callbacks.views.asked import Asked
from gridmend import InputError
from gridmend.analyses.case.findings import HardeningCase
from gridmend.analyses.investment import Investment
from layouts.compare.scenarios import Scenario, SideBySide
from layouts.parts import Json

MOST_NAME_CHARACTERS = 80


def steps(asked: Asked) -> dict[str, Step]:
    opened, _ = _opened(asked)
    found, with_hardening = {}, _are_about_hardening(opened)
    for name, one in opened.items():
        # One that cannot be planned is reported by `side_by_side`.
        with suppress(InputError):
            if plan := plan_steps(one.base, one.study, one.outcome).get("plan"):
                found[f"plan of {name}"] = plan
            if with_hardening:
                found[f"hardening of {name}"] = harden.hardening_step(one)
    return found


def side_by_side(asked: Asked, results: dict[str, Any]) -> SideBySide:
    opened, problems = _opened(asked)
    scenarios = []
    for name, one in opened.items():
        try:
            plan = known_plan(one.base, one.study, one.outcome)
        except InputError as error:
            problems.append(_left_out(name, error))
            continue
        result = results.get(f"hardening of {name}")
        if isinstance(result, Refusal):
            problems.append(f"“{name}” has no hardening. {' '.join(result.problems)}")
        investment = result if isinstance(result, Investment | HardeningCase) else None
        is_open = one.study is asked.study
        scenarios.append(Scenario(name, base_study(one.base).name, plan, investment, is_open))
    return SideBySide(scenarios, problems)


def _opened(asked: Asked) -> tuple[dict[str, Asked], list[str]]:
    """Those that open, by name, and what is left out."""
    opened: dict[str, Asked] = {}
    problems, given, most = [], asked.scenarios, current_site().caps.scenarios
    if len(given) > most:
        given = given[: int(most)]
        problems.append(f"This site compares at most {most:g} scenarios, so the rest are left out.")
    for place, scenario in enumerate(given, 1):
        name = str(scenario["name"])[:MOST_NAME_CHARACTERS]
        # Two tabs may have given the same name at the same moment.
        name = f"{name} #{place}" if name in opened else name
        if scenario.get("unanswered"):
            problems.append(f"“{name}” is shown without its last edits. Open it to apply them.")
        try:
            opened[name] = _asked_about(scenario["state"], asked)
        except InputError as error:
            problems.append(_left_out(name, error))
    return opened, problems


def _asked_about(state: Json | None, asked: Asked) -> Asked:
    return Asked(state["base"], study_of(state)) if state else asked


def _are_about_hardening(opened: dict[str, Asked]) -> bool:
    """Restore's figures take no notice of a budget, so they alone would show no difference."""
    choices = [
        (settings.hardening, settings.case, settings.options)
        for settings in (one.study.settings for one in opened.values())
    ]
    has_budgets = all(hardening.budget is not None for hardening, _, _ in choices)
    return has_budgets or any(choice != choices[0] for choice in choices)


def _left_out(name: str, error: InputError) -> str:
    return f"“{name}” is left out. {' '.join(error.shown())}"
