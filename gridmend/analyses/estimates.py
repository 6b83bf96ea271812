"""Restoration times to give out: the plan as it stands, carried out many times with uncertain hours."""

from dataclasses import dataclass, replace
from math import isfinite

import numpy as np

from gridmend.analyses.repair_times import repair_times
from gridmend.analyses.simulation import routes_of
from gridmend.basics.arrays import Floats, Ints, sums_by
from gridmend.basics.errors import InputError, quoted, suggestion
from gridmend.network.areas import areas_of
from gridmend.planning.results.plan import Plan
from gridmend.study.orders import NO_ESTIMATE, hours_of_buses
from gridmend.study.study import Study
from gridmend.uncertainty.sampling import SCORING, Sample
from gridmend.work.problem import ROUNDING, SAME_HOUR

SHARE, SURE, STEP_HOURS = 0.9, 0.9, 0.5
MOST_RUNS, MOST_SCREENED_RUNS, MOST_CELLS, FEWEST_RUNS = 4000, 400, 6e6, 200


@dataclass(frozen=True)
class Estimate:
    """The hours by which 90% of the customers are back, each rounded up to the half hour.

    An hour is None if it waits for a job on hold, since nobody knows when that will be done.
    """

    scope: str
    """'storm', 'area', 'feeder' or 'bus'."""
    name: str
    p50: float | None
    p90: float | None
    """The one to give out. It holds in nine runs of ten."""
    all_back_p90: float | None


@dataclass(frozen=True, eq=False)
class Estimates:
    plan: Plan
    storm: Estimate
    areas: list[Estimate]
    by_bus: Floats
    """Two rows, for 50% and 90% sure. NaN for a bus with no path to a source, and infinite behind a hold."""

    @property
    def counts(self) -> str:
        return counted_load(self.plan.study)[0]

    def bus(self, name: str) -> Estimate:
        """By its name or its label."""
        buses = self.plan.feeder.buses
        labelled = {label.casefold(): at for at, label in enumerate(buses.labels) if label}
        if (bus := buses.index.get(name, labelled.get(name.casefold()))) is None:
            hint = suggestion(name, [*buses.names, *filter(None, buses.labels)])
            raise InputError(f"The feeder has no bus {quoted(name)}.{hint}")
        if not self.plan.feeder.supply.connected[bus]:
            raise InputError(f"Bus {quoted(name)} has no path to a source.")
        p50, p90 = map(known, self.by_bus[:, bus].tolist())
        return Estimate("bus", buses.labels[bus] or buses.names[bus], p50, p90, p90)


def known(hour: float) -> float | None:
    return hour if isfinite(hour) else None


def counted_load(study: Study) -> tuple[str, Floats]:
    """Return what an estimate's 90% is of, and how much of it each bus has: customers, kw or weight."""
    for name in ("customers", "kw"):
        if (values := getattr(study.feeder.buses, name)) is not None:
            return name, values
    return "weight", study.basis_values


def estimates_of(plan: Plan) -> Estimates:
    """Return those that were given out with the plan, or else new ones."""
    if (given := _as_given_out(plan)) is not None:
        return given
    study, runs = plan.study, _Runs.of(plan)
    by_bus = np.where(
        plan.feeder.supply.connected, runs.rounded(runs.hours)[:, runs.zone_of_bus], np.nan
    )
    return Estimates(
        plan,
        runs.of_group("storm", study.name, np.flatnonzero(plan.feeder.supply.connected)),
        [runs.of_group(one.by, one.name, one.buses) for one in areas_of(study.feeder)],
        by_bus,
    )


def _as_given_out(plan: Plan) -> Estimates | None:
    study, kept = plan.study, plan.study.record.kept
    if (
        not (plan.is_given_out and kept and study.record.issues)
        or kept.bus_p50 is None
        or kept.bus_p90 is None
    ):
        return None
    groups = [Estimate(*one) for one in study.record.issues[-1].estimates if one.scope != "bus"]
    areas = areas_of(study.feeder)
    if len(groups) != 1 + len(areas):
        return None
    by_bus = np.array(
        [hours_of_buses(study.feeder, hours) for hours in (kept.bus_p50, kept.bus_p90)]
    )
    # The study and its sources may have been given other names since.
    storm, *others = (
        replace(one, name=name)
        for one, name in zip(groups, [study.name, *(area.name for area in areas)], strict=True)
    )
    return Estimates(plan, storm, others, np.where(by_bus >= NO_ESTIMATE, np.inf, by_bus))


@dataclass(frozen=True, eq=False)
class _Runs:
    study: Study
    hours: Floats
    """By run and zone. The last zone is for buses that never lose power."""
    zone_of_bus: Ints

    @classmethod
    def of(cls, plan: Plan) -> "_Runs":
        """Crews keep to their orders. Where they are alike, whichever is free takes the next job."""
        study, times = plan.study, repair_times(plan.study)
        policy, hours_by_bus, most = routes_of(plan), plan.formulation.hours_by_bus, MOST_RUNS
        if plan.chosen_moves:
            from gridmend.analyses.screened_policies import (
                screened_policy,  # It needs Numba at once.
            )

            policy = screened = screened_policy(plan)
            hours_by_bus, most = screened.hours_by_bus, MOST_SCREENED_RUNS
        zones = len(policy.problem.zones.parent)
        runs = int(
            min(most, study.options.uncertainty.runs, max(FEWEST_RUNS, MOST_CELLS / (zones + 1)))
        )
        parts = []
        for drawn in Sample(times, study.options.seed, SCORING).batches(runs):
            drawn[plan.problem.is_on_hold[times.jobs]] = NO_ESTIMATE
            parts.append(policy.energized(times.jobs, drawn))
        zone_of_bus = np.nan_to_num(hours_by_bus(np.arange(1.0, zones + 1))).astype(np.int64) - 1
        return cls(
            study, np.pad(np.concatenate(parts), ((0, 0), (0, 1))), zone_of_bus % (zones + 1)
        )

    def of_group(self, scope: str, name: str, buses: Ints) -> Estimate:
        values = counted_load(self.study)[1]
        by_zone = sums_by(self.zone_of_bus[buses], values[buses], self.hours.shape[1])
        if not len(zones := np.flatnonzero(by_zone)):
            return Estimate(scope, name, 0.0, 0.0, 0.0)
        hours = self.hours[:, zones]
        order = np.argsort(hours, axis=1)
        is_enough = np.cumsum(by_zone[zones][order], axis=1) >= (SHARE - ROUNDING) * by_zone.sum()
        runs = np.arange(len(hours))
        p50, p90 = self.rounded(hours[runs, order[runs, is_enough.argmax(axis=1)]]).tolist()
        all_back = float(self.rounded(hours.max(axis=1))[1])
        return Estimate(scope, name, known(p50), known(p90), known(all_back))

    def rounded(self, by_run: Floats) -> Floats:
        """Return the 50% and 90% hours, rounded up to the clock's half hours. What is past is not rounded."""
        hours = np.quantile(by_run, (0.5, SURE), axis=0, method="higher")
        start = self.study.clock.start
        offset = (start.minute + start.second / 60) / 60 if start else 0.0
        rounded = np.ceil((hours + offset - SAME_HOUR) / STEP_HOURS) * STEP_HOURS - offset
        hours = np.where(hours <= self.study.now + SAME_HOUR, hours, rounded)
        return np.where(hours >= NO_ESTIMATE, np.inf, hours)
