"""Restoration times to give out: the plan as it stands, carried out many times with uncertain hours."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gridmend.analyses.repair_times import repair_times
from gridmend.analyses.simulation import routes_of
from gridmend.basics.arrays import Floats, Ints, sums_by
from gridmend.basics.errors import InputError, quoted, suggestion
from gridmend.network.areas import areas_of
from gridmend.planning.results.plan import Plan
from gridmend.uncertainty.sampling import SCORING, Sample
from gridmend.work.problem import ROUNDING, SAME_HOUR

SHARE, SURE, STEP_HOURS = 0.9, 0.9, 0.5
MOST_RUNS, MOST_SCREENED_RUNS, MOST_CELLS, FEWEST_RUNS = 4000, 400, 6e6, 200


@dataclass(frozen=True)
class Estimate:
    """The hours by which 90% of the customers are back, each rounded up to the half hour."""

    scope: str
    """'storm', 'area', 'feeder' or 'bus'."""
    name: str
    p50: float
    p90: float
    """The one to give out. It holds in nine runs of ten."""
    all_back_p90: float


@dataclass(frozen=True, eq=False)
class Estimates:
    plan: Plan
    _hours: Floats
    """By run and zone. The last zone is for buses that never lose power."""
    _zone_of_bus: Ints

    @property
    def counts(self) -> str:
        """What the 90% is of: 'customers', or else 'kw' or 'weight'."""
        buses = self.plan.feeder.buses
        return next(
            (name for name in ("customers", "kw") if getattr(buses, name) is not None), "weight"
        )

    @cached_property
    def storm(self) -> Estimate:
        return self._of_group("storm", self.plan.study.name, self.plan.feeder.supply_order)

    @cached_property
    def areas(self) -> list[Estimate]:
        return [
            self._of_group(one.by, one.name, one.buses) for one in areas_of(self.plan.study.feeder)
        ]

    @cached_property
    def by_bus(self) -> Floats:
        """Two rows, for 50% and 90% sure. NaN for a bus with no path to a source."""
        hours = self._given_out(self._hours)[:, self._zone_of_bus]
        return np.where(self.plan.feeder.supply.connected, hours, np.nan)

    def bus(self, name: str) -> Estimate:
        """By its name or its label."""
        buses = self.plan.feeder.buses
        labelled = {label.casefold(): at for at, label in enumerate(buses.labels) if label}
        if (bus := buses.index.get(name, labelled.get(name.casefold()))) is None:
            hint = suggestion(name, [*buses.names, *filter(None, buses.labels)])
            raise InputError(f"The feeder has no bus {quoted(name)}.{hint}")
        if not self.plan.feeder.supply.connected[bus]:
            raise InputError(f"Bus {quoted(name)} has no path to a source.")
        p50, p90 = self._given_out(self._hours[:, self._zone_of_bus[bus]]).tolist()
        return Estimate("bus", buses.labels[bus] or buses.names[bus], p50, p90, p90)

    def _of_group(self, scope: str, name: str, buses: Ints) -> Estimate:
        feeder = self.plan.feeder
        values = (
            self.plan.study.basis_values
            if self.counts == "weight"
            else getattr(feeder.buses, self.counts)
        )
        by_zone = sums_by(self._zone_of_bus[buses], values[buses], self._hours.shape[1])
        if not len(zones := np.flatnonzero(by_zone)):
            return Estimate(scope, name, 0.0, 0.0, 0.0)
        hours = self._hours[:, zones]
        order = np.argsort(hours, axis=1)
        is_enough = np.cumsum(by_zone[zones][order], axis=1) >= (SHARE - ROUNDING) * by_zone.sum()
        runs = np.arange(len(hours))
        p50, p90 = self._given_out(hours[runs, order[runs, is_enough.argmax(axis=1)]]).tolist()
        return Estimate(scope, name, p50, p90, float(self._given_out(hours.max(axis=1))[1]))

    def _given_out(self, by_run: Floats) -> Floats:
        """The clock's half hours count, where there is one. What is past is not rounded."""
        hours = np.quantile(by_run, (0.5, SURE), axis=0, method="higher")
        start = self.plan.study.clock.start
        offset = (start.minute + start.second / 60) / 60 if start else 0.0
        rounded = np.ceil((hours + offset - SAME_HOUR) / STEP_HOURS) * STEP_HOURS - offset
        return np.where(hours <= self.plan.study.now + SAME_HOUR, hours, rounded)


def estimates_of(plan: Plan) -> Estimates:
    """Crews keep to their orders. Where they are alike, whichever is free takes the next job."""
    study, times = plan.study, repair_times(plan.study)
    policy, hours_by_bus, most = routes_of(plan), plan.formulation.hours_by_bus, MOST_RUNS
    if plan.tactics is not None:
        from gridmend.analyses.screened_policies import screened_policy  # It needs Numba at once.

        policy = screened = screened_policy(plan)
        hours_by_bus, most = screened.hours_by_bus, MOST_SCREENED_RUNS
    zones = len(policy.problem.zones.parent)
    runs = int(
        min(most, study.options.uncertainty.runs, max(FEWEST_RUNS, MOST_CELLS / (zones + 1)))
    )
    batches = Sample(times, study.options.seed, SCORING).batches(runs)
    hours = np.concatenate([policy.energized(times.jobs, drawn) for drawn in batches])
    zone_of_bus = np.nan_to_num(hours_by_bus(np.arange(1.0, zones + 1))).astype(np.int64) - 1
    return Estimates(plan, np.pad(hours, ((0, 0), (0, 1))), zone_of_bus % (zones + 1))
