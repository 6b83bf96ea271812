"""Several plans side by side."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from gridmend.analyses.what_ifs import full_plan
from gridmend.basics.errors import InputError
from gridmend.planning.commitments import locks_next_jobs
from gridmend.planning.results.plan import Plan
from gridmend.runtime.progress import Progress, part, silent
from gridmend.scheduling.methods import DEFAULT_METHOD, METHODS, USERS_METHOD
from gridmend.study.study import Study
from gridmend.work.problem import ROUNDING

MAX_USUAL_EFFORT = 10.0
TAKEN_OVER = "Its own search did more harm than “{}”, so it has taken over that plan."


@dataclass(frozen=True)
class Comparison:
    plans: tuple[Plan, ...]
    """The least harm first. Each carries the best bound that any method proved."""
    skipped: dict[str, str]
    """Why a method declined, by its name."""

    @classmethod
    def of(cls, plans: Iterable[Plan], skipped: dict[str, str]) -> "Comparison":
        # Harms that differ only by rounding count as equal, and their plans keep their order.
        ranked = sorted(_with_best_first([*plans]), key=lambda plan: float(f"{plan.harm:.10g}"))
        bound = max(plan.lower_bound for plan in ranked)
        return cls(tuple(plan.with_findings(bound=bound) for plan in ranked), skipped)

    @property
    def horizon(self) -> float:
        """The last repair of any plan. Resilience is compared up to this hour."""
        return max(plan.finish for plan in self.plans)


def _with_best_first(plans: list[Plan]) -> list[Plan]:
    """Have the default method take over another's plan if that does less harm.

    It does not where it has deadlines to meet, or has been given out.
    """
    best = next((plan for plan in plans if plan.method == DEFAULT_METHOD), None)
    if best is None or best.study.record.kept or best.study.options.loads.has_deadlines:
        return plans
    workable = (plan for plan in plans if not plan.electrical_check.violations)
    leader = min(workable, key=lambda plan: plan.harm, default=best)
    if leader.harm >= best.harm * (1 - ROUNDING):
        return plans
    status = TAKEN_OVER.format(METHODS[leader.method].title)
    taken = replace(leader.with_findings(method=DEFAULT_METHOD, status=status), study=best.study)
    return [taken, *(plan for plan in plans if plan is not best)]


def studies_by_method(study: Study) -> dict[str, Study]:
    """The study under each method. No method holds a comparison up for long unless it is told to."""

    def under(method: str) -> Study:
        if method == study.options.planning.method:
            return study
        is_slow = METHODS[method].effort > MAX_USUAL_EFFORT and not study.options.time_limit
        effort = study.options.effort or (MAX_USUAL_EFFORT if is_slow else None)
        # Otherwise only the default method would keep each crew's next job.
        lock_next = locks_next_jobs(study) if study.record.orders else None
        return study.edit(method=method, effort=effort, lock_next=lock_next)

    names = (name for name in METHODS if study.options.planning.own_order or name != USERS_METHOD)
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
            plans.append(full_plan(variant, part(progress, index, len(studies))))
        except InputError as refusal:
            skipped[method] = str(refusal)
    return Comparison.of(plans, skipped)
