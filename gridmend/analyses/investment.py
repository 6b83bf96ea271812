"""What to buy for a budget, and what it saves."""

from dataclasses import dataclass, replace
from math import fsum

import numpy as np

from gridmend.analyses.exposure import Exposure
from gridmend.analyses.losses import real_load, real_loss
from gridmend.analyses.paired_storms import Check, check_by_simulation, expected_pair, paired_plans
from gridmend.basics.arrays import Floats
from gridmend.hardening.best import simple_bound
from gridmend.hardening.methods import HARDENING_METHODS
from gridmend.hardening.money import Money, appraise
from gridmend.hardening.problem import Choice
from gridmend.hardening.settings import Economics
from gridmend.network.zones import Configuration
from gridmend.planning.formulation import formulate
from gridmend.planning.results.plan import Plan
from gridmend.runtime.progress import Progress, by_the_clock, part, silent
from gridmend.study.study import Study
from gridmend.work.problem import ROUNDING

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
    """Of quick plans on expected repair times, with the study's crews, driving and ties."""
    one_crew_harm_before: float
    one_crew_harm_after: float
    one_crew_lower_bound: float
    loss_avoided: float
    """On expected times, in `loss_unit`, whatever the priorities."""
    loss_unit: str
    most_excess: float
    """No other choice within the budget beats `harm_after` by more (5.15)."""
    status: str
    dropped: tuple[tuple[str, str, str], ...]
    """The line, the option and the reason."""
    assumptions: tuple[str, ...]
    hours_after: Floats
    check: Check | None
    threat: str
    economics: Economics

    @property
    def cost(self) -> float:
        return round(fsum(project.cost for project in self.choices), 9)

    @property
    def simulated(self) -> Check | None:
        """The same, by the name that the command's JSON gives it."""
        return self.check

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
        led_by = self.check if self.check and self.leads_with_simulation else self
        return appraise(self.cost, led_by.loss_avoided, self.loss_unit, self.economics)


def harden_study(study: Study, check: bool = True, progress: Progress = silent) -> Investment:
    study = study.before_any_work()
    exposure, options = Exposure(study), study.options
    method = HARDENING_METHODS[options.spending.method]
    effort = options.budget(method.seconds)
    problem = exposure.problem.within(exposure.budget)
    with by_the_clock(part(progress, 0, 1 + check), effort.seconds):
        decision = method.decide(problem, effort)
    hours_after = exposure.hours_after(decision.choice)
    before, after = paired_plans(study, expected_pair(study, hours_after))
    one_crew_before, one_crew_after = (
        _one_crew_harm(plan, exposure.network) for plan in (before, after)
    )
    bound = min(max(decision.lower_bound, simple_bound(problem)), one_crew_after)
    names = study.feeder.lines.names
    investment = Investment(
        method=options.spending.method,
        budget=exposure.budget,
        choices=_projects(exposure, decision.choice, before.harm - after.harm),
        harm_before=before.harm,
        harm_after=after.harm,
        one_crew_harm_before=one_crew_before,
        one_crew_harm_after=one_crew_after,
        one_crew_lower_bound=bound,
        loss_avoided=real_loss(before) - real_loss(after),
        loss_unit=real_load(study)[1],
        most_excess=_most_excess(after, one_crew_after, bound),
        status=decision.status,
        dropped=tuple(
            (names[offer.line], offer.option, why) for offer, why in exposure.levels.dropped
        ),
        assumptions=exposure.assumptions,
        hours_after=hours_after,
        check=None,
        threat=options.hardening.threat,
        economics=options.economics,
    )
    return with_simulation(investment, study, part(progress, 1, 2)) if check else investment


def with_simulation(investment: Investment, study: Study, progress: Progress) -> Investment:
    """No time limit cuts this short, since fewer storms would change the figures."""
    return replace(investment, check=check_by_simulation(study, investment.hours_after, progress))


def _one_crew_harm(plan: Plan, network: Configuration) -> float:
    """With the switches as the choice was made for."""
    is_same = np.array_equal(plan.network.is_open, network.is_open)
    formulation = plan.formulation if is_same else formulate(plan.study, network)
    return formulation.relaxation.one_crew.harm


def _most_excess(after: Plan, one_crew_harm: float, one_crew_bound: float) -> float:
    """No choice beats the one-crew bound over m, but only while the ties stay open."""
    if after.study.options.network.ties != "open":
        return after.harm
    # Another choice may leave more jobs than this one, so crews that are idle here count too.
    crews = max(after.crews, after.problem.crews)
    excess = after.harm - one_crew_bound / crews
    if after.problem.crews_are_alike:
        unlimited = after.formulation.relaxation.unlimited_crews_harm
        excess = min(excess, (one_crew_harm - one_crew_bound + (crews - 1) * unlimited) / crews)
    return max(0.0, excess)


def _projects(exposure: Exposure, choice: Choice, avoided: float) -> tuple[Project, ...]:
    """The saving is shared by hours saved times the weight that waits, before and after alike."""
    problem, feeder, bought = exposure.problem, exposure.study.feeder, exposure.bought(choice)
    waiting = np.zeros(len(feeder.lines))
    waiting[problem.tree.source] = sum(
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
