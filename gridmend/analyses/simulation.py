"""How a study's repairs go when their times are uncertain."""

from dataclasses import dataclass, replace
from math import inf

import numpy as np

from gridmend.analyses.repair_times import repair_times, with_drawn_hours
from gridmend.basics.arrays import Floats
from gridmend.planning.decisions import Decisions
from gridmend.planning.interruptions import Interruptions
from gridmend.planning.outcome import Outcome, bare_outcome, plan_from
from gridmend.planning.planner import plan_by, plan_study
from gridmend.planning.results.curve import RestorationCurve
from gridmend.planning.results.plan import Plan
from gridmend.planning.stages.ties import islands_of
from gridmend.runtime.budget import Budget
from gridmend.runtime.progress import Progress, by_the_clock, part, silent
from gridmend.scheduling.methods import DEFAULT_METHOD, METHODS, POLICIES, QUICK_METHOD
from gridmend.scheduling.relaxation import Relaxation, completed
from gridmend.study.study import Study
from gridmend.switching.bound import unavoidable
from gridmend.uncertainty.policies import Policy, trained
from gridmend.uncertainty.repair_times import RepairTimes
from gridmend.uncertainty.sampling import SCORING, TRAINING, Details, Sample, score
from gridmend.uncertainty.statistics import Harms

SCREENED_TRAINING_RUNS = 100
PLAN_SHARE = 1 / 3
"""Of the time, for the plan that a trained policy starts from."""


@dataclass(frozen=True, eq=False)
class Simulation(Harms):
    """The runs of the chosen policy. Each harm is of the whole storm, its past included."""

    policy: str
    lower_bound: float
    """With the same switching, no policy that cannot see the future has less expected harm."""
    harm_suffered: float
    followed: Outcome
    """The chosen policy's decisions."""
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


def simulate_study(
    study: Study, every_policy: bool = False, progress: Progress = silent, most_seconds: float = inf
) -> Simulation:
    """No search or solver call takes over `most_seconds`, whatever its method's usual limit."""
    options, times = study.options, repair_times(study)
    chosen = options.uncertainty.policy
    names = POLICIES if every_policy else (chosen,)
    budget = options.budget(METHODS[DEFAULT_METHOD].effort, most_seconds)
    with by_the_clock(part(progress, 0, 2), budget.seconds):
        if times.is_steady:
            plan, policies, bound = _plans_as_policies(study, times, names, most_seconds)
        else:
            plan, policies, bound = _policies(study, times, names, budget, most_seconds)
    sample = Sample(times, options.seed, SCORING)
    harms, details = score(policies, chosen, sample, options.uncertainty.runs, part(progress, 1, 2))
    if study.failed.any() or plan.problem.spared:
        details = _with_interruptions(details, plan)
    if study.has_failures_to_come:
        # The runs take those lines as down already, so their bound is no bound here.
        spared, bound = plan.schedule.harm - plan.harm, plan.harm_suffered
        harms = {name: Harms((own.values - spared).clip(0)) for name, own in harms.items()}
    policy = policies[chosen]
    decisions = Decisions(policy.order, policy.assigned, plan.decisions.switching)
    followed = {"method": chosen, **bare_outcome(decisions)}
    hours_by_bus = plan.formulation.hours_by_bus
    if plan.chosen_moves:
        hours_by_bus = getattr(policy, "hours_by_bus", hours_by_bus)
    return Simulation(
        harms[chosen].values,
        chosen,
        bound,
        plan.harm_suffered,
        followed,
        harms,
        details,
        study.feeder.buses.names,
        *map(hours_by_bus, (details.zone_p50, details.zone_p90)),
    )


def _with_interruptions(details: Details, plan: Plan) -> Details:
    """Runs have each bus out from hour 0. This gives back the hours for which the plan has it lit.

    That is exact for the past. For a line that is still to fail, it holds for the expected hours.
    """
    plain = RestorationCurve.of(Interruptions.from_the_start(plan.bus_hours), plan.weights)
    (dark, harm), (real_dark, real_harm) = (
        curve.dark_and_harm_at(details.hours) for curve in (plain, plan.curve)
    )
    return replace(
        details,
        dark=(details.dark - dark + real_dark).clip(0),
        accumulated=(details.accumulated - harm + real_harm).clip(0),
    )


def _plans_as_policies(
    study: Study, times: RepairTimes, names: tuple[str, ...], most: float
) -> tuple[Plan, dict[str, Policy], float]:
    """With next to no spread, each policy is its method's plan, crew for crew."""
    plans = {name: plan_study(study.edit(method=name), cap=most) for name in names}
    policies = {name: routes_of(plan) for name, plan in plans.items()}
    trees = {
        (plan.network.is_open.tobytes(), plan.chosen_moves is None): plan for plan in plans.values()
    }
    bound = min(_lists_and_bound(plan, times, most)[1] for plan in trees.values())
    return plans[study.options.uncertainty.policy], policies, bound


def _policies(
    study: Study, times: RepairTimes, names: tuple[str, ...], budget: Budget, most: float
) -> tuple[Plan, dict[str, Policy], float]:
    """All have the switching of one plan, so that only their orders differ."""
    chosen, seed = study.options.uncertainty.policy, study.options.seed
    is_searched = chosen == DEFAULT_METHOD or study.options.network.ties == "best"
    first = budget.share(PLAN_SHARE if is_searched else 0)
    plan = plan_by(study, chosen if chosen == DEFAULT_METHOD else QUICK_METHOD, first)
    policies, bound = _lists_and_bound(plan, times, most)
    if plan.chosen_moves:
        return plan, _screened(plan, policies, times, names), bound
    if DEFAULT_METHOD in names and study.options.loads.has_deadlines:
        policies[DEFAULT_METHOD] = routes_of(
            plan
        )  # Training would trade the deadlines for less harm.
    elif DEFAULT_METHOD in names:
        searched = plan
        if chosen != DEFAULT_METHOD:
            searched = plan_by(study, DEFAULT_METHOD, budget.share(PLAN_SHARE))
        routes = replace(routes_of(searched), problem=plan.problem)
        starts = [replace(routes, assigned=None), routes, *policies.values()]
        hours = Sample(times, seed, TRAINING).batch(0)
        # One crew's expected harm is that of the mean hours, so its plan needs no training.
        training = Budget(
            (1 - PLAN_SHARE) * budget.seconds * (plan.problem.crews > 1), budget.limit
        )
        policies[DEFAULT_METHOD] = trained(starts, times.jobs, hours, seed, training)
    return plan, {name: policies[name] for name in names}, bound


def _screened(
    plan: Plan, lists: dict[str, Policy], times: RepairTimes, names: tuple[str, ...]
) -> dict[str, Policy]:
    """Screening a run is too slow for training, so a policy that trains takes the best list of all."""
    from gridmend.analyses.screened_policies import screened_policy  # It needs Numba at once.

    own, seed = screened_policy(plan), plan.study.options.seed
    policies: dict[str, Policy] = {name: own.following(policy) for name, policy in lists.items()}
    policies[plan.method] = own
    if DEFAULT_METHOD in names:
        starts = [own, own.following(routes_of(plan)), *policies.values()]
        hours = Sample(times, seed, TRAINING).batch(0)[:, :SCREENED_TRAINING_RUNS]
        policies[DEFAULT_METHOD] = trained(starts, times.jobs, hours, seed, Budget(0))
    return {name: policies[name] for name in names}


def routes_of(plan: Plan) -> Policy:
    return Policy(plan.problem, plan.schedule.order, plan.schedule.assigned)


def _lists_and_bound(
    plan: Plan, times: RepairTimes, most: float
) -> tuple[dict[str, Policy], float]:
    """Each untrained method's list for the hours now expected, and a bound on expected harm."""
    problem = plan.problem
    hours, variance = problem.jobs.hours.copy(), np.zeros(len(problem))
    hours[times.jobs], variance[times.jobs] = times.moments
    relaxation = replace(Relaxation.of(problem.with_hours(hours)), variance=variance)
    policies, bound = {}, relaxation.unlimited_crews_harm
    for name in (name for name in POLICIES if name != DEFAULT_METHOD):
        method = METHODS[name]
        proposal = method.propose(relaxation, plan.study.options.budget(method.effort, most))
        policies[name] = Policy(
            problem, completed(relaxation.jobs_of(proposal.order), len(problem))
        )
        bound = max(bound, proposal.lower_bound)
    if plan.chosen_moves:
        # Each run is switched in its own way, so only what no tie avoids can be counted.
        bound = unavoidable(islands_of(plan.study, problem.with_hours(hours))).unlimited_crews_harm
    return policies, plan.harm_suffered + bound


def sampled_plan(study: Study, followed: Outcome, run: int) -> Plan:
    """One of a simulation's runs."""
    times = repair_times(study)
    drawn = Sample(times, study.options.seed, SCORING).run(run)
    return plan_from(with_drawn_hours(study, times, drawn), followed)
