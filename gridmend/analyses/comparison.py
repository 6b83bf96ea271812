"""Several plans side by side."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from gridmend.errors import InputError
from gridmend.planning.plan import Plan
from gridmend.planning.planner import plan_study
from gridmend.progress import Progress, part, silent
from gridmend.scheduling.methods import METHODS, QUICK_METHOD
from gridmend.study import Study

MOST_DEFAULT_SECONDS = 10.0
MOST_CREW_COUNTS = 24


@dataclass(frozen=True)
class Comparison:
    plans: tuple[Plan, ...]
    """The least harm first. Each carries the best bound that any method proved."""
    skipped: dict[str, str]
    """Why a method declined, by its name."""

    @classmethod
    def of(cls, plans: Iterable[Plan], skipped: dict[str, str]) -> "Comparison":
        ranked = sorted(plans, key=lambda plan: float(f"{plan.harm:.10g}"))
        bound = max(plan.lower_bound for plan in ranked)
        return cls(tuple(replace(plan, bound=bound) for plan in ranked), skipped)

    @property
    def horizon(self) -> float:
        """The last repair of any plan. Resilience is compared up to this hour."""
        return max(plan.finish for plan in self.plans)


def studies_by_method(study: Study) -> dict[str, Study]:
    """The study under each method. No method holds a comparison up for long unless it is told to."""

    def under(method: str) -> Study:
        is_slow = METHODS[method].seconds > MOST_DEFAULT_SECONDS
        limit = study.settings.time_limit or (MOST_DEFAULT_SECONDS if is_slow else None)
        return study.edit(method=method, time_limit=limit)

    return {name: under(name) for name in METHODS if name != "own" or study.settings.own_order}


def compare_methods(study: Study, progress: Progress = silent) -> Comparison:
    plans, skipped, studies = [], {}, studies_by_method(study)
    for index, (method, variant) in enumerate(studies.items()):
        try:
            plans.append(plan_study(variant, part(progress, index, len(studies))))
        except InputError as refusal:
            skipped[method] = str(refusal)
    return Comparison.of(plans, skipped)


def crew_counts(crews: int) -> list[int]:
    """A spread of counts round the present one, which has both its neighbours."""
    most = max(2 * crews, crews + 4)
    spread = range(1, most + 1, max(1, most // MOST_CREW_COUNTS))
    return sorted({*spread, max(1, crews - 1), crews, crews + 1})


def plans_by_crews(study: Study) -> dict[int, Plan]:
    """Quick plans of the plain study. They share one list, so that more crews never do worse."""
    quick = plan_study(study.plain().edit(method=QUICK_METHOD))
    plans = {}
    for crews in crew_counts(study.settings.crews):
        problem = replace(quick.problem, crews=crews)
        plans[crews] = replace(
            quick, problem=problem, schedule=problem.evaluate(quick.schedule.order)
        )
    return plans
