"""How the gain from hardening varies with the budget and the crews, and what switches would add."""

from dataclasses import dataclass, replace

import numpy as np

from gridmend.analyses.comparison import crew_counts
from gridmend.analyses.exposure import Exposure, expected_hours
from gridmend.analyses.risk import quick_schedule
from gridmend.arrays import Floats
from gridmend.hardening.best import alternate
from gridmend.hardening.frontier import exact_choice
from gridmend.hardening.greedy import by_rank, greedy
from gridmend.hardening.siting import site_switches
from gridmend.progress import Progress, silent
from gridmend.scheduling.problem import Deadline
from gridmend.scheduling.rules import conversion
from gridmend.study import Study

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
    whole, lines = exposure.problem, exposure.problem.tree.line
    # Most of the gain comes early, so the points crowd there.
    budgets = (
        whole.committed + (whole.most_cost - whole.committed) * np.linspace(0, 1, POINTS) ** 2.5
    )
    is_storm = study.settings.hardening.threat == "storm"
    scores = (
        study.threat.chance if is_storm else exposure.hours,
        study.feeder.behind_lines(study.weights),
    )
    harms, is_small = np.empty((3, POINTS)), True
    for point, budget in enumerate(budgets.tolist()):
        problem = whole.within(budget)
        choice = exact_choice(problem, Deadline(EXACT_SECONDS)) if is_small else None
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
    problems = [quick_schedule(study, hours)[0] for hours in (expected_hours(study), hours_after)]
    orders, gains = [conversion(problem).order for problem in problems], {}
    for crews in crew_counts(study.settings.crews):
        before, after = (
            replace(problem, crews=crews).evaluate(order).harm
            for problem, order in zip(problems, orders, strict=True)
        )
        gains[crews] = 1 - after / before if before else 0.0
    return gains


@dataclass(frozen=True)
class NewSwitch:
    line: str
    harm_avoided: float
    """For one crew on expected times, given the switches proposed before it."""
    share: float


def limited(study: Study) -> Study:
    """A feeder with a switch on every line has room for no more, so it is taken as built."""
    return study.edit(switches="listed") if study.settings.switches == "all" else study


def propose_switches(study: Study, progress: Progress = silent) -> list[NewSwitch]:
    count, feeder = study.settings.hardening.new_switches, study.feeder
    harm, sites = site_switches(
        feeder, expected_hours(study), study.weights, limited(study).switched, count, progress
    )
    return [NewSwitch(feeder.lines.names[line], gain, gain / harm) for line, gain in sites]
