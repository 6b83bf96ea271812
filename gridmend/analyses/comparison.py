"""Several plans side by side."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from gridmend.basics.errors import InputError
from gridmend.planning.planner import plan_study
from gridmend.planning.results.plan import Plan
from gridmend.runtime.progress import Progress, part, silent
from gridmend.scheduling.methods import METHODS
from gridmend.study.study import Study

MOST_DEFAULT_SECONDS = 10.0


@dataclass(frozen=True)
class Comparison:
    plans: tuple[Plan, ...]
    """The least harm first. Each carries the best bound that any method proved."""
    skipped: dict[str, str]
    """Why a method declined, by its name."""

    @classmethod
    def of(cls, plans: Iterable[Plan], skipped: dict[str, str]) -> "Comparison":
        # Harms that differ only by rounding count as equal, and their plans keep their order.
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
        limit = study.options.time_limit or (MOST_DEFAULT_SECONDS if is_slow else None)
        return study.edit(method=method, time_limit=limit)

    names = (
        name
        for name, method in METHODS.items()
        if study.options.planning.own_order or not method.follows_user
    )
    return {name: under(name) for name in names}


def compare_methods(
    study: Study, progress: Progress = silent, known: Plan | None = None
) -> Comparison:
    """A plan of this study that is `known` stands for its method, so that its figure is the same."""
    plans, skipped, studies = [], {}, studies_by_method(study)
    for index, (method, variant) in enumerate(studies.items()):
        if known and known.method == method:
            plans.append(known)
            continue
        try:
            plans.append(plan_study(variant, part(progress, index, len(studies))))
        except InputError as refusal:
            skipped[method] = str(refusal)
    return Comparison.of(plans, skipped)
