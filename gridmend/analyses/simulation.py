"""How a study's repairs go when their times are uncertain."""

from dataclasses import dataclass
from typing import get_args

import numpy as np

from gridmend.arrays import Floats, Ints
from gridmend.planning.fixed_tree import problem_of
from gridmend.planning.plan import Plan
from gridmend.planning.planner import deadline_for, plan_with_order
from gridmend.progress import Progress, by_the_clock, part, silent
from gridmend.scheduling.methods import METHODS
from gridmend.study import Study
from gridmend.uncertainty.distributions import RepairTimes
from gridmend.uncertainty.sampling import SCORING, TRAINING, Details, Sample, score
from gridmend.uncertainty.settings import Policy
from gridmend.uncertainty.statistics import Harms

POLICIES: tuple[str, ...] = get_args(Policy)
SHORTEST_HOURS = 1e-9


@dataclass(frozen=True, eq=False)
class Simulation(Harms):
    """The runs of the chosen policy."""

    policy: str
    lower_bound: float
    """No policy that cannot see the future has less expected harm."""
    order: Ints
    policies: dict[str, Harms]
    """Every policy that was run, on the same draws."""
    details: Details
    buses: tuple[str, ...]
    bus_p50: Floats
    bus_p90: Floats

    @property
    def restoration_hours(self) -> dict[str, tuple[float, float]]:
        """By connected bus: the hours by which it is back with 50% and 90% confidence."""
        hours = zip(self.bus_p50.tolist(), self.bus_p90.tolist(), strict=True)
        return {
            bus: pair for bus, pair in zip(self.buses, hours, strict=True) if not np.isnan(pair[0])
        }


def repair_times(study: Study) -> RepairTimes:
    tree, chosen = study.repair_tree, study.settings.uncertainty
    names = [study.feeder.lines.names[line] for line in tree.line.tolist()]
    return RepairTimes.of(chosen.distribution, names, tree.hours, chosen.cv, chosen.line_cv)


def simulate_study(
    study: Study, every_policy: bool = False, progress: Progress = silent
) -> Simulation:
    from gridmend.scheduling.linear_program import solve_relaxation
    from gridmend.uncertainty.policies import best_list

    settings, problem, times = study.settings, problem_of(study), repair_times(study)
    policy, seconds = settings.uncertainty.policy, settings.time_limit or METHODS["best"].seconds
    with by_the_clock(part(progress, 0, 2), seconds):
        relaxed = solve_relaxation(
            problem, deadline_for(settings.time_limit or METHODS["lp"].seconds), times.variance
        )
        quick = (name for name in POLICIES if not METHODS[name].seconds)
        orders = {name: METHODS[name].propose(problem, deadline_for(0)).order for name in quick}
        orders["lp"] = relaxed.midpoint_order(problem)
        if policy == "best" or every_policy:
            training = Sample(times, settings.seed, TRAINING)
            orders["best"] = best_list(problem, orders, training, deadline_for(seconds))
    wanted = {name: orders[name] for name in (POLICIES if every_policy else [policy])}
    sample = Sample(times, settings.seed, SCORING)
    harms, details = score(
        problem, wanted, policy, sample, settings.uncertainty.runs, part(progress, 1, 2)
    )
    return Simulation(
        harms[policy].values,
        policy,
        max(relaxed.bound, problem.unlimited_crews_harm),
        orders[policy],
        harms,
        details,
        study.feeder.buses.names,
        *(study.hours_by_bus(hours) for hours in (details.zone_p50, details.zone_p90)),
    )


def sampled_plan(study: Study, lines: list[int], run: int) -> Plan:
    """One of the simulation's runs, with the repairs taken in this order of lines."""
    hours = Sample(repair_times(study), study.settings.seed, SCORING).run(run).clip(SHORTEST_HOURS)
    names = (study.feeder.lines.names[line] for line in study.repair_tree.line.tolist())
    return plan_with_order(
        study.plain().edit(damage=dict(zip(names, hours.tolist(), strict=True))), lines
    )
