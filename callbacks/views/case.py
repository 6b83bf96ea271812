"""The Harden view's case: a first answer, and then the full one."""

from typing import Any

from callbacks.services.steps import Step
from callbacks.views.asked import Asked
from gridmend import Study
from gridmend.analyses.case.findings import HardeningCase
from gridmend.analyses.case.making import make_case
from gridmend.runtime.progress import Progress
from layouts.content import Content
from layouts.harden.case import case_content, unmade_case

READS = ("storm", "hardening", "spending", "economics", "case")


def steps(asked: Asked) -> dict[str, Step]:
    def first(study: Study, progress: Progress) -> HardeningCase:
        return make_case(study, True, progress)

    def full(study: Study, progress: Progress) -> HardeningCase:
        return make_case(study, False, progress)

    return {
        "main": asked.step("first case", "Finding a first answer", READS, first),
        "full": asked.step("case", "Making the full case", READS, full),
    }


def content(asked: Asked, results: dict[str, Any]) -> Content:
    full = results.get("full")
    case = full if isinstance(full, HardeningCase) else results["main"]
    return case_content(asked.study, case, is_working=full is None)


def refused(asked: Asked, problems: list[str]) -> Content:
    return unmade_case(asked.study, problems)
