"""The Harden view's case: a first answer, and then the full one."""

from typing import Any

from callbacks.services.steps import Step
from callbacks.views.asked import Asked
from gridmend.analyses.case.findings import HardeningCase
from gridmend.analyses.case.making import make_case
from layouts.content import Content
from layouts.harden.case import case_content, unmade_case

IGNORES = (
    *("damage", "jobs", "unplaced", "situation", "uncertainty", "time_limit", "options"),
    *("storm.peak_speed", "storm.storms"),
    *(f"hardening.{name}" for name in ("question", "threat", "method", "new_switches", "lifetime")),
)


def steps(asked: Asked) -> dict[str, Step]:
    study = asked.study
    return {
        "main": Step(
            "Finding a first answer",
            asked.key("first case", IGNORES),
            lambda progress: make_case(study, True, progress),
        ),
        "full": Step(
            "Making the full case",
            asked.key("case", IGNORES),
            lambda progress: make_case(study, False, progress),
        ),
    }


def content(asked: Asked, results: dict[str, Any]) -> Content:
    full = results.get("full")
    case = full if isinstance(full, HardeningCase) else results["main"]
    return case_content(asked.study, case, is_working=full is None)


def refused(asked: Asked, problems: list[str]) -> Content:
    return unmade_case(asked.study, problems)
