"""How the gain from hardening varies with the budget and the crews."""

from dataclasses import dataclass

import numpy as np

from gridmend.analyses.crew_counts import plans_by_crews
from gridmend.analyses.exposure import Exposure
from gridmend.analyses.paired_storms import expected_pair, paired_plans
from gridmend.basics.arrays import Floats
from gridmend.hardening.best import alternate
from gridmend.hardening.frontier import exact_choice
from gridmend.hardening.greedy import by_rank, greedy
from gridmend.runtime.budget import Budget
from gridmend.runtime.progress import Progress, silent
from gridmend.study.study import Study

POINTS = 20
EXACT_SECONDS = 0.3


@dataclass(frozen=True, eq=False)
class BudgetCurve:
    """One-crew harm on expected times. No curve rises, since spending less is always allowed."""

    budgets: Floats
    harm: Floats
    likeliest_first: Floats
    most_load_first: Floats


def budget_curve(study: Study, progress: Progress = silent) -> BudgetCurve:
    exposure = Exposure(study)
    whole, lines = exposure.problem, exposure.problem.tree.source
    # Most of the gain comes early, so the points crowd there.
    budgets = (
        whole.committed + (whole.most_cost - whole.committed) * np.linspace(0, 1, POINTS) ** 2.5
    )
    is_storm = study.options.hardening.threat == "storm"
    scores = (
        study.threat.chance if is_storm else exposure.hours,
        exposure.network.feeder.behind_lines(study.weights),
    )
    harms, is_small = np.empty((3, POINTS)), True
    for point, budget in enumerate(budgets.tolist()):
        problem = whole.within(budget)
        choice = exact_choice(problem, Budget(EXACT_SECONDS)) if is_small else None
        is_small = choice is not None
        own = (
            alternate(problem, greedy(problem, 1), rounds=1)[1]
            if choice is None
            else problem.optimum(choice).harm
        )
        baselines = [problem.optimum(by_rank(problem, score[lines])).harm for score in scores]
        harms[:, point] = [min(own, *baselines), *baselines]
        progress((point + 1) / POINTS)
    return BudgetCurve(budgets, *np.minimum.accumulate(harms, axis=1))


def gain_by_crews(study: Study, hours_after: Floats) -> dict[int, float]:
    """The share of harm that hardening avoids on expected times (5.24), by the number of crews."""
    before, after = map(plans_by_crews, paired_plans(study, expected_pair(study, hours_after)))
    return {
        crews: 1 - after[crews].harm / plan.harm if plan.harm else 0.0
        for crews, plan in before.items()
    }
