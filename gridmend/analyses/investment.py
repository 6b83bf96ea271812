"""What to buy for a budget, and what it saves."""

from dataclasses import dataclass
from math import fsum

import numpy as np

from gridmend.analyses.exposure import Exposure
from gridmend.analyses.paired_storms import Check, check_by_simulation, paired_schedules
from gridmend.arrays import Floats
from gridmend.hardening.best import simple_bound
from gridmend.hardening.methods import HARDENING_METHODS
from gridmend.hardening.money import Money, appraise
from gridmend.hardening.problem import Choice
from gridmend.hardening.settings import Hardening
from gridmend.planning.planner import deadline_for
from gridmend.progress import Progress, by_the_clock, part, silent
from gridmend.scheduling.problem import ROUNDING
from gridmend.study import Study

WIDE_DIFFERENCE = 0.2


@dataclass(frozen=True)
class Project:
    line: str
    option: str
    cost: float
    hours_saved: float
    harm_avoided: float
    """Its part of the whole saving on expected times."""


@dataclass(frozen=True, eq=False)
class Investment:
    method: str
    budget: float
    choices: tuple[Project, ...]
    """The most harm avoided for the money first."""
    harm_before: float
    harm_after: float
    """On expected repair times, with the study's crews."""
    one_crew_harm_before: float
    one_crew_harm_after: float
    one_crew_lower_bound: float
    most_excess: float
    """By (5.15), no other choice within the budget beats `harm_after` by more."""
    status: str
    dropped: tuple[tuple[str, str, str], ...]
    """The line, the option and the reason."""
    assumptions: tuple[str, ...]
    hours_after: Floats
    check: Check | None
    settings: Hardening

    @property
    def cost(self) -> float:
        return round(fsum(project.cost for project in self.choices), 9)

    @property
    def proved_optimal(self) -> bool:
        """For one crew."""
        return (
            self.one_crew_harm_after - self.one_crew_lower_bound
            <= ROUNDING * self.one_crew_harm_before
        )

    @property
    def leads_with_simulation(self) -> bool:
        """Whether expected times mislead, as they do when damage is rare."""
        return self.check is not None and any(
            abs(expected - simulated.expected_harm) > WIDE_DIFFERENCE * simulated.expected_harm
            for expected, simulated in (
                (self.harm_before, self.check.before),
                (self.harm_after, self.check.after),
            )
        )

    @property
    def leading_harms(self) -> tuple[float, float]:
        if self.check and self.leads_with_simulation:
            return self.check.before.expected_harm, self.check.after.expected_harm
        return self.harm_before, self.harm_after

    @property
    def money(self) -> Money:
        before, after = self.leading_harms
        return appraise(self.cost, before - after, self.settings)


def harden_study(study: Study, check: bool = True, progress: Progress = silent) -> Investment:
    exposure, settings, crews = Exposure(study), study.settings, study.settings.crews
    problem, method = (
        exposure.problem.within(exposure.budget),
        HARDENING_METHODS[settings.hardening.method],
    )
    seconds = method.seconds and (settings.time_limit or method.seconds)
    with by_the_clock(part(progress, 0, 1 + check), seconds):
        decision = method.decide(problem, deadline_for(seconds))
    hours_after = exposure.hours_after(decision.choice)
    (before, first), (after, second) = paired_schedules(study, exposure.hours, hours_after)
    bound = min(max(decision.lower_bound, simple_bound(problem)), after.one_crew.harm)
    by_5_15 = (after.one_crew.harm - bound) / crews + (
        crews - 1
    ) / crews * after.unlimited_crews_harm
    names = study.feeder.lines.names
    return Investment(
        method=settings.hardening.method,
        budget=exposure.budget,
        choices=_projects(exposure, decision.choice, first.harm - second.harm),
        harm_before=first.harm,
        harm_after=second.harm,
        one_crew_harm_before=before.one_crew.harm,
        one_crew_harm_after=after.one_crew.harm,
        one_crew_lower_bound=bound,
        most_excess=max(0.0, min(by_5_15, second.harm - bound / crews)),
        status=decision.status,
        dropped=tuple(
            (names[offer.line], offer.option, why) for offer, why in exposure.menu.dropped
        ),
        assumptions=exposure.assumptions,
        hours_after=hours_after,
        check=check_by_simulation(study, hours_after, part(progress, 1, 2)) if check else None,
        settings=settings.hardening,
    )


def _projects(exposure: Exposure, choice: Choice, avoided: float) -> tuple[Project, ...]:
    """The saving is shared by hours saved times the weight that waits, before and after alike."""
    problem, feeder, bought = exposure.problem, exposure.study.feeder, exposure.bought(choice)
    waiting = np.zeros(len(feeder.lines))
    waiting[problem.tree.line] = sum(
        problem.waiting(problem.optimum(c).zones) for c in (problem.nothing, choice)
    )
    parts = [float(waiting[offer.line]) * offer.hours_saved for offer in bought]
    scale = avoided / (sum(parts) or 1)
    projects = (
        Project(feeder.lines.names[offer.line], *offer[1:], scale * share)
        for offer, share in zip(bought, parts, strict=True)
    )
    return tuple(
        sorted(projects, key=lambda project: -project.harm_avoided / (project.cost or 1e-12))
    )
