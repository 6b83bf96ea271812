"""The Present mode: the user's own study, or a guided story."""

from typing import Any

from callbacks.services.config import current_site
from callbacks.services.keys import content_key
from callbacks.services.plans import is_slow, known_plan, plan_step, searched_plan
from callbacks.services.steps import Step
from callbacks.views.asked import Asked
from callbacks.views.harden import hardening_step
from gridmend.analyses.case.findings import HardeningCase
from gridmend.analyses.investment import Investment
from gridmend.scheduling.methods import PRACTICE
from layouts.content import Content
from layouts.present.slides import case_slides, deck, hardening_slide, plan_slide, practice_slide
from layouts.present.stories import STORIES


def steps(asked: Asked) -> dict[str, Step]:
    if story := STORIES.get(asked.question):
        return {
            "main": Step(
                "Working out the story",
                content_key("story", asked.question),
                lambda _: story(searched_plan, current_site().caps.solver_seconds),
            )
        }
    studies = {"plan": asked.study, "practice": asked.study.edit(method=PRACTICE)}
    plans = {
        name: plan_step(asked.base, study) for name, study in studies.items() if is_slow(study)
    }
    if asked.study.options.spending.budget is None:
        return plans
    return {**plans, "hardening": hardening_step(asked)}


def content(asked: Asked, results: dict[str, Any]) -> Content:
    if asked.question in STORIES:
        return Content([], deck=results["main"])
    study = asked.study
    plan, practice = (
        known_plan(asked.base, study),
        known_plan(asked.base, study.edit(method=PRACTICE)),
    )
    slides = [plan_slide(plan)]
    if not practice.is_stand_in:  # Its stand-in is another method's plan.
        slides.append(practice_slide(practice, plan))
    if isinstance(investment := results.get("hardening"), Investment) and investment.choices:
        slides.append(hardening_slide(study, investment, None if plan.is_stand_in else plan))
    elif isinstance(case := results.get("hardening"), HardeningCase) and case.projects:
        slides += case_slides(study, case)
    return Content([], deck=deck(study, slides))
