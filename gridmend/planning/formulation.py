"""The one route from a study to its problem. Every condition of work enters here."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gridmend.arrays import Floats, Ints
from gridmend.network.zones import Configuration
from gridmend.scheduling.relaxation import Relaxation
from gridmend.study import Study
from gridmend.work.fleet import Fleet, stays
from gridmend.work.jobs import NOTHING_BEGUN, Begun, Jobs
from gridmend.work.problem import Problem


@dataclass(frozen=True, eq=False)
class Formulation:
    """A study's problem with the switches set one way. Its jobs are those of `study.damage`."""

    network: Configuration
    problem: Problem
    zone_of_bus: Ints
    seed: int
    own_order: tuple[int, ...]

    @cached_property
    def relaxation(self) -> Relaxation:
        return Relaxation.of(self.problem, self.seed, self.own_order)

    def hours_by_bus(self, by_zone: Floats) -> Floats:
        """0 for a bus that never loses power, and NaN for one with no path to a source."""
        hours = np.append(by_zone, 0.0)[self.zone_of_bus]
        return np.where(self.network.feeder.supply.connected, hours, np.nan)


def formulate(study: Study, network: Configuration | None = None) -> Formulation:
    """With the switches as `network` has them, or else as they stand."""
    network, settings = network or present_network(study), study.settings
    zoning = network.zoning(study.damage.line, study.weights, closing_hours(study, network))
    problem = Problem(
        zoning.zones, _jobs(study, zoning.of_line), _fleet(study), settings.now, _begun(study)
    )
    wanted = (job for line in dict.fromkeys(settings.own_order) for job in study.jobs_on(line))
    return Formulation(network, problem, zoning.of_bus, settings.seed, tuple(wanted))


def _jobs(study: Study, zone: Ints) -> Jobs:
    damage, driving = study.damage, study.settings.driving
    if not driving.enabled:
        return Jobs.in_one_place(damage.hours, zone)
    hours_per_unit = study.ground.km_per_unit * driving.detour / driving.speed_kmh
    sites = (study.ground.middles[damage.line] - depot_of(study)) * hours_per_unit
    return Jobs(damage.hours, zone, sites.real.copy(), sites.imag.copy())


def _fleet(study: Study) -> Fleet:
    settings = study.settings
    # Crews past the number of jobs stay idle, unless earlier work or a change names them.
    if not (settings.crew_changes or settings.situation):
        return Fleet.alike(min(settings.crews, max(1, len(study.damage.line))))
    return Fleet.of(stays(settings.crews, settings.crew_changes), settings.now)


def _begun(study: Study) -> Begun:
    if not (situation := study.settings.situation):
        return NOTHING_BEGUN
    work = sorted(situation.work, key=lambda one: one.start)
    return Begun(
        np.array([study.jobs_on(one.line)[one.job - 1] for one in work], dtype=np.int64),
        np.array([one.crew - 1 for one in work], dtype=np.int64),
        np.array([one.departure for one in work]),
        np.array([one.start for one in work]),
    )


def depot_of(study: Study) -> complex:
    ground, depot = study.ground, study.settings.driving.depot
    if isinstance(depot, tuple):
        return ground.place(depot)
    bus = study.feeder.sources[0] if depot is None else study.feeder.buses.index[depot]
    return complex(ground.buses[bus])


def present_network(study: Study) -> Configuration:
    """As it is switched before this plan changes anything."""
    situation, lines = study.settings.situation, study.feeder.lines
    if situation is None or situation.opened is None:
        return study.network
    is_open = lines.normally_open.copy()  # A tie that was added since is open too.
    is_open[[lines.index[name] for name in situation.closed_at]] = False
    is_open[[lines.index[name] for name in situation.opened]] = True
    return study.network.with_open(is_open)


def closing_hours(study: Study, network: Configuration) -> Floats | None:
    """Per line: when it closes, if in mid-storm. That cannot undo the hours already spent dark."""
    if not (situation := study.settings.situation):
        return None
    lines, hours = study.feeder.lines, np.zeros(len(study.feeder.lines))
    hours[[lines.index[name] for name in situation.closed_at]] = list(situation.closed_at.values())
    hours[present_network(study).is_open] = situation.hour
    return np.where(network.is_open, 0.0, hours)
