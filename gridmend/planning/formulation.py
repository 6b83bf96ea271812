"""The one route from a study to its problem. Every condition of work enters here."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gridmend.arrays import Flags, Floats, Ints
from gridmend.network.zones import Configuration
from gridmend.planning.history import past_of, present_network, taken_steps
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
    held: Mapping[int, float]
    """For lines that the limits keep open for a while: the hour at which each first closes."""

    @cached_property
    def relaxation(self) -> Relaxation:
        return Relaxation.of(self.problem, self.seed, self.own_order)

    def hours_by_bus(self, by_zone: Floats) -> Floats:
        """0 for a bus that never loses power, and NaN for one with no path to a source."""
        hours = np.append(by_zone, 0.0)[self.zone_of_bus]
        return np.where(self.network.feeder.supply.connected, hours, np.nan)


def formulate(
    study: Study, network: Configuration | None = None, held: Mapping[int, float] = {}
) -> Formulation:
    """With each bus first lit by the tree of `network`, or else by that which needs no new tie."""
    network, settings = network or present_network(study), study.settings
    zoning = network.zoning(study.damage.line, study.weights, *_earliest(study, network, held))
    problem = Problem(
        zoning.zones, _jobs(study, zoning.of_line), _fleet(study), settings.now, _begun(study)
    )
    wanted = (job for line in dict.fromkeys(settings.own_order) for job in study.jobs_on(line))
    return Formulation(network, problem, zoning.of_bus, settings.seed, tuple(wanted), held)


def _earliest(
    study: Study, network: Configuration, held: Mapping[int, float]
) -> tuple[Floats | None, Flags | None]:
    """Per bus: the hour before which it is not lit, and whether it was lit then and that is past."""
    feeder, earliest = network.feeder, None
    if held:
        hours = np.zeros(len(feeder.lines))
        hours[[*held]] = [*held.values()]
        earliest = feeder.supply.most_above(hours)
    # With no switching, the past follows from the work alone.
    past = past_of(study) if network is not study.network or taken_steps(study) else None
    if past is None:
        return earliest, None
    later = study.settings.now if earliest is None else np.maximum(earliest, study.settings.now)
    return np.where(past.lit, past.hours, later), past.lit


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
