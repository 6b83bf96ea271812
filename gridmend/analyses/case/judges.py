"""Two ways to say what a portfolio leaves of a year's harm, and where more could be saved."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gridmend.analyses.case.climate import StormSample
from gridmend.analyses.case.offers import Offers, Portfolio
from gridmend.analyses.losses import dark_hours
from gridmend.analyses.stakes import darkened
from gridmend.basics.arrays import Floats
from gridmend.hardening.problem import NO_TIME
from gridmend.network.repair_tree import RepairTree
from gridmend.network.zones import Configuration
from gridmend.planning.planner import quick_plan
from gridmend.planning.results.plan import Plan
from gridmend.scheduling.thesis.one_crew import one_crew_optimum

MOMENTS = np.array([0, 0.05, 0.15, 0.3, 0.55, 1])
"""When a further job might be fitted in, as shares of the time for which every crew is busy."""


class Verdict(NamedTuple):
    harm: float
    worth: Floats
    """By cause and line: the harm that a year's failures there would add, if nothing prevented them."""


Judge = Callable[[Portfolio], Verdict]


def one_crew_judge(offers: Offers, weights: Floats) -> Judge:
    """The thesis's model (section 5.5): one crew in its optimal order, on a year's expected repair times."""

    def judge(portfolio: Portfolio) -> Verdict:
        study, hours = offers.switched(portfolio), offers.climate.hours_a_year
        left = (hours * np.maximum(1 - offers.effect_of(portfolio), NO_TIME)).sum(axis=0)
        tree = RepairTree.of_lines(study.network, left, weights)
        optimum = one_crew_optimum(tree)
        by_zone, waiting = np.empty(len(tree.parent)), np.zeros(len(left))
        by_zone[optimum.zones] = np.cumsum(tree.weight[optimum.zones][::-1])[::-1]
        waiting[tree.source] = by_zone[tree.zone]
        return Verdict(optimum.harm, hours * waiting)

    return judge


def plans_of(
    offers: Offers, sample: StormSample, portfolio: Portfolio, **changes: object
) -> Iterator[Plan]:
    """A quick plan for each storm, under all the study's conditions but for `changes`."""
    study, effect, threats = (
        offers.switched(portfolio),
        offers.effect_of(portfolio),
        sample.climate.threats,
    )
    study = study.edit(**changes) if changes else study
    for storm in sample.storms:
        yield quick_plan(study.with_damage(threats[storm.wind].damage(storm.despite(effect))))


def simulating_judge(
    offers: Offers, sample: StormSample, weights: Floats, tick: Callable[[], None]
) -> Judge:
    """The study's own plans, with their hours in the dark weighed by `weights`."""

    def judge(portfolio: Portfolio) -> Verdict:
        study, climate = offers.switched(portfolio), sample.climate
        margin = _Margin.of(study.network, weights, study.options.storm.hours_per_pole)
        # Every drawn storm has damage, so only what it adds to a calm day may be weighted.
        calm, counts = darkened(study.network, weights), np.bincount(sample.winds)
        per_hour, harms = np.tile(calm, (len(counts), 1)), []
        for storm, plan in zip(sample.storms, plans_of(offers, sample, portfolio), strict=True):
            hours = dark_hours(plan)
            harms.append(hours @ weights)
            per_hour[storm.wind] += (
                storm.weight / counts[storm.wind] * (margin.per_hour(plan, hours) - calm)
            )
            tick()
        worth = np.einsum("w,wl,wcl->cl", climate.per_year, per_hour.clip(0), climate.hours_by_wind)
        return Verdict(float(sample.a_year(np.array(harms))), worth)

    return judge


@dataclass(frozen=True, eq=False)
class _Margin:
    """An estimate of what one more job would add to a plan's harm, for every line at once.

    The job is fitted in at its best moment. All that lies beyond it then waits for it, and while every
    crew is busy, all else that is dark waits a little longer too. Ties are not counted.
    """

    loaded: np.ndarray
    """The buses with weight, depth first, so that those beyond any line are next to each other."""
    weights: Floats
    first: np.ndarray
    end: np.ndarray
    """Per line: where those that it darkens lie in `loaded`."""
    job_hours: float

    @classmethod
    def of(cls, network: Configuration, weights: Floats, job_hours: float) -> "_Margin":
        feeder, order = network.feeder, network.feeder.supply_order
        has_weight, before = weights > 0, np.zeros(len(weights), dtype=np.int64)
        before[order] = np.cumsum(has_weight[order]) - has_weight[order]
        first = before[network.heads[feeder.lines.to_bus]]
        count = darkened(network, has_weight.astype(np.float64)).astype(np.int64)
        loaded = order[has_weight[order]]
        return cls(loaded, weights[loaded], first, first + count, job_hours)

    def per_hour(self, plan: Plan, bus_hours: Floats) -> Floats:
        crews, finish = len(plan.study.roster), np.sort(plan.schedule.finish)
        busy_until = finish[-crews] if len(finish) >= crews else 0.0
        moments = (busy_until * MOMENTS if busy_until else MOMENTS[:1])[:, None]
        hours = bus_hours[self.loaded]
        waits = (moments + self.job_hours - hours).clip(0) * self.weights
        running = np.pad(np.cumsum(waits, axis=1), ((0, 0), (1, 0)))
        others = ((hours > moments) @ self.weights)[:, None] * (moments < busy_until) / crews
        beyond = (running[:, self.end] - running[:, self.first]) / self.job_hours
        return (beyond + others).min(axis=0)
