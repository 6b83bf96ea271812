"""The Compare view: scenarios, every method, the pinned study, and other numbers of crews."""

from typing import Any

from callbacks.services.plans import is_slow, known_plan, plan_step
from callbacks.services.state import study_of
from callbacks.services.steps import Refusal, Step
from callbacks.views import scenarios
from callbacks.views.asked import Asked
from gridmend.analyses.comparison import Comparison, studies_by_method
from gridmend.analyses.more_crews import MoreCrews, weigh_more_crews
from gridmend.scheduling.methods import PRACTICE
from layouts.compare.methods import compare_content
from layouts.compare.scenarios import with_scenarios
from layouts.compare.what_if import WhatIf
from layouts.content import Content


def steps(asked: Asked) -> dict[str, Step]:
    studies = {name: (asked.base, study) for name, study in studies_by_method(asked.study).items()}
    if asked.pinned:
        pinned = (asked.pinned["base"], study_of(asked.pinned))
        studies = {"present": (asked.base, asked.study), "pinned": pinned, **studies}
    plans = {
        name: plan_step(base, study) for name, (base, study) in studies.items() if is_slow(study)
    }
    reads = ("record", "planning", "more_crews")
    more = asked.step("more crews", "Weighing more crews", reads, weigh_more_crews)
    return scenarios.steps(asked) | {"more crews": more} | plans


def content(asked: Asked, results: dict[str, Any]) -> Content | None:
    methods = _methods(asked, results)
    if not methods and not asked.scenarios:
        return None
    return with_scenarios(methods or Content.waiting(), scenarios.side_by_side(asked, results))


def _methods(asked: Asked, results: dict[str, Any]) -> Content | None:
    plans, skipped = [], {}
    for method, study in studies_by_method(asked.study).items():
        if isinstance(refusal := results.get(method), Refusal):
            skipped[method] = " ".join(refusal.problems)
        elif not (plan := known_plan(asked.base, study)).is_stand_in:
            plans.append(plan)
    what_if = None
    if asked.pinned:
        before = known_plan(asked.pinned["base"], study_of(asked.pinned))
        what_if = WhatIf(
            before, known_plan(asked.base, asked.study), asked.pinned["base"] == asked.base
        )
    if PRACTICE not in (plan.method for plan in plans):
        return None
    comparison = Comparison.of(plans, skipped)
    more = results.get("more crews")
    return compare_content(
        asked.study, comparison, more if isinstance(more, MoreCrews) else None, what_if
    )
