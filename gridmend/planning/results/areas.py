"""A plan's results by area and by feeder."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from gridmend.network.areas import Area, areas_of
from gridmend.planning.results.curve import RestorationCurve
from gridmend.planning.results.plan import Plan


@dataclass(frozen=True, eq=False)
class AreaResult:
    area: Area
    plan: Plan
    jobs: int

    @cached_property
    def curve(self) -> RestorationCurve:
        return self.plan.curve_of(self.plan.weights, self.area.buses)

    @property
    def harm(self) -> float:
        return float(self.plan.outage_hours[self.area.buses] @ self.plan.weights[self.area.buses])

    def without_power(self, load: Literal["kw", "customers"]) -> float | None:
        """Return how much of it loses power at some time."""
        values, buses = getattr(self.plan.feeder.buses, load), self.area.buses
        return None if values is None else float(values[buses] @ (self.plan.bus_hours[buses] > 0))


def results_by_area(plan: Plan) -> list[AreaResult]:
    feeder = plan.study.feeder
    jobs_at = np.bincount(feeder.lines.to_bus[plan.lines], minlength=len(feeder.buses))
    return [AreaResult(area, plan, int(jobs_at[area.buses].sum())) for area in areas_of(feeder)]
