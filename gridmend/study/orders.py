"""Plans as a study keeps them. They name jobs and crews by id, and lines and buses by name."""

from collections.abc import Mapping
from typing import Annotated, Literal, NamedTuple, Self

import numpy as np
from pydantic import FiniteFloat, model_validator

from gridmend.basics.arrays import Floats
from gridmend.basics.checked import AS_DICT, FROZEN, Checked, FrozenDict
from gridmend.basics.errors import InputError
from gridmend.electrical.check import ElectricalCheck
from gridmend.network.feeder import NONE, Feeder
from gridmend.study.jobs import Id
from gridmend.study.reports import Time

HoursByBus = Annotated[Mapping[str, Time], FROZEN, AS_DICT]
"""A bus that is not named has the hour of the one that normally feeds it, and a source has 0."""


NO_ESTIMATE = 1e9
"""The hour that is stored for a bus that waits for a job on hold."""


class Step(Checked):
    """A switching step as it was given out."""

    hour: Time
    action: Literal["open", "close"]
    line: str
    kw: FiniteFloat | None = None
    moved_kw: FiniteFloat | None = None
    by: Literal["switch", "cut"] = "switch"
    purpose: str = ""
    highest_loading: FiniteFloat | None = None
    lowest_voltage: FiniteFloat | None = None
    after: tuple[str, ...] = ()


class Orders(Checked):
    """What a plan told the crews and the operators to do, and when it had power back."""

    method: str = ""
    jobs: tuple[Id, ...] = ()
    """In the plan's order."""
    crews: tuple[Id, ...] = ()
    """For each of `jobs`."""
    opened: tuple[str, ...] | None = None
    """The lines that are open in the plan's tree, if that uses a tie."""
    steps: tuple[Step, ...] = ()
    """From hour 0, with those that had been taken by then."""
    promised: HoursByBus = FrozenDict()
    is_given_out: bool = False

    @model_validator(mode="after")
    def _each_job_has_one_crew(self) -> Self:
        if not len(self.crews) == len(self.jobs) == len(set(self.jobs)):
            raise InputError("The stored orders must name each job once, with one crew.")
        return self

    def moved(self, hours: float) -> Self:
        """Return these orders for a storm that began so many hours earlier."""
        steps = [step.changed(hour=_moved(step.hour, hours)) for step in self.steps]
        promised = {bus: _moved(hour, hours) for bus, hour in self.promised.items()}
        return self.changed(steps=steps, promised=promised)


def hours_by_name(feeder: Feeder, hours: Floats) -> dict[str, float]:
    """Return an hour for each bus as `HoursByBus` has them, which for a utility is far fewer."""
    parent = feeder.supply.parent
    differs = (parent != NONE) & (hours != np.nan_to_num(hours[parent])) & ~np.isnan(hours)
    return {feeder.buses.names[bus]: float(hours[bus]) for bus in np.flatnonzero(differs).tolist()}


def hours_of_buses(feeder: Feeder, by_name: Mapping[str, float]) -> Floats:
    """Return the hour of each bus from `HoursByBus`. It is NaN for one with no path to a source."""
    index, hours = feeder.buses.index, np.zeros(len(feeder.buses) + 1)
    is_named = np.zeros(len(feeder.buses), dtype=np.bool_)
    for name in by_name.keys() & index.keys():
        hours[index[name]], is_named[index[name]] = by_name[name], True
    return np.where(feeder.supply.connected, hours[feeder.supply.nearest_marked(is_named)], np.nan)


class GivenEstimate(NamedTuple):
    """When 90% of a group's customers were said to be back. None is for a time that waits for a hold."""

    scope: str
    name: str
    p50: Time | None
    p90: Time | None
    all_back_p90: Time | None


class Issue(Checked):
    """What was promised when a plan was given out. One is kept for each time, so it is small."""

    at: Time
    harm: FiniteFloat
    hours_to_90: Time
    hours_to_100: Time
    jobs: Id
    estimates: tuple[GivenEstimate, ...] = ()
    """For the storm, each area and feeder, and each critical or named load."""

    def moved(self, hours: float) -> Self:
        """Return this for a storm that began so many hours earlier."""
        times = {
            name: _moved(getattr(self, name), hours)
            for name in ("at", "hours_to_90", "hours_to_100")
        }
        estimates = [
            (*one[:2], *(hour and _moved(hour, hours) for hour in one[2:]))
            for one in self.estimates
        ]
        return self.changed(**times, estimates=estimates)


class KeptPlan(Checked):
    """A study's own plan, whole, so that it is the same wherever and whenever the study is opened.

    It holds until something that planning reads is changed.
    """

    orders: Orders
    harm: FiniteFloat
    lower_bound: FiniteFloat
    status: str = ""
    what_ifs: Annotated[Mapping[str, FiniteFloat], FROZEN, AS_DICT] = FrozenDict()
    """The harm with the ties open and the like, by the names that a plan has for them."""
    electrical_check: ElectricalCheck = ElectricalCheck()
    moves: tuple[tuple[Time, str, bool], ...] | None = None
    """For switching within limits: each move's hour from now, its line, and whether it closes."""
    held: Annotated[Mapping[str, Time], FROZEN, AS_DICT] = FrozenDict()
    """For lines that the limits keep open for a while: the hour at which each first closes."""
    tactics: tuple[tuple[str, bool, FiniteFloat, str | int, bool], ...] | None = None
    """As the operator's rule has them, with lines by name."""
    bus_p50: HoursByBus | None = None
    bus_p90: HoursByBus | None = None
    """Each bus's estimates, if they were given out. `NO_ESTIMATE` stands for none."""


def _moved(hour: float, hours: float) -> float:
    """Hour 0 stands for the start, whenever that is."""
    return hour and max(0.0, hour + hours)
