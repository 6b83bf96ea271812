"""The one route from a study to its problem. Every condition of work enters here."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from gridmend.basics.arrays import Flags, Floats, Ints
from gridmend.network.areas import areas_of
from gridmend.network.feeder import NONE
from gridmend.network.zones import Configuration
from gridmend.planning.commitments import with_commitments
from gridmend.planning.history import harm_spared, past_of, present_network
from gridmend.scheduling.relaxation import Relaxation
from gridmend.study.driving import sites_of
from gridmend.study.steps_taken import taken_steps
from gridmend.study.study import Study
from gridmend.work.fleet import Fleet
from gridmend.work.jobs import Jobs
from gridmend.work.problem import NO_WORK, Problem
from gridmend.work.shifts import DAY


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


def formulate(
    study: Study, network: Configuration | None = None, held: Mapping[int, float] = {}
) -> Formulation:
    """With each bus first lit by the tree of `network`, or else by that which needs no new tie."""
    network, options = network or present_network(study), study.options
    zoning = network.zoning(study.damage.line, study.weights, *_earliest(study, network, held))
    if study.record.is_plain:
        jobs = _jobs(study, zoning.of_line)
        problem = Problem(zoning.zones, jobs, _fleet(study), travel=sites_of(study).travel)
    else:
        work = _work_of(study)
        problem = replace(work, zones=zoning.zones, jobs=work.jobs._replace(zone=zoning.of_line))
    own_lines = dict.fromkeys(options.planning.own_order)
    wanted = tuple(job for line in own_lines for job in study.jobs_on(line))
    return Formulation(network, problem, zoning.of_bus, options.seed, wanted)


@lru_cache(maxsize=4)
def _work_of(study: Study) -> Problem:
    """Return all of a study's problem but its zones, which is the same however the switches are set."""
    jobs = _jobs(study, np.zeros(len(study.jobs), dtype=np.int64))
    not_before = np.array([state.job.not_before for state in study.jobs], dtype=np.float64)
    jobs = jobs._replace(not_before=np.maximum(not_before, study.failed))
    spared, travel = harm_spared(study), sites_of(study).travel
    problem = Problem(NO_WORK.zones, jobs, _fleet(study), study.now, spared=spared, travel=travel)
    return with_commitments(study, problem)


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
    later = study.now if earliest is None else np.maximum(earliest, study.now)
    return np.where(past.lit, past.hours, later), past.lit


def _jobs(study: Study, zone: Ints) -> Jobs:
    damage, options, feeder = study.damage, study.options, study.feeder
    jobs = Jobs.in_one_place(damage.hours, zone)
    if damage.is_tree.any():
        has_tree_crew = study.roster.count_of("tree") > 0
        jobs = jobs._replace(
            is_tree=damage.is_tree,
            tree_job=damage.tree_work,
            for_tree_crew=damage.is_tree & has_tree_crew,
        )
    if options.crews.area_crews or not study.record.is_plain:
        jobs = jobs._replace(pinned=_pins(study, jobs))
    if not options.crews.driving.enabled:
        return jobs
    sources = feeder.source_of[feeder.lines.from_bus[damage.line]]
    return jobs._replace(site=sites_of(study).of_job, feeder=sources)


def _pins(study: Study, jobs: Jobs) -> Ints:
    """Return the crew that must have each job: its own, or else that of its area, or else NONE."""
    place_of, area_crews = study.roster.place_of, study.options.crews.area_crews
    is_tree_crew = np.array([crew.kind == "tree" for crew in study.roster.crews])
    pins, ends = np.full(len(jobs.hours), NONE), study.feeder.lines.to_bus[study.damage.line]
    for area in areas_of(study.built) if area_crews else ():
        if (crew := place_of.get(area_crews.get(area.name, 0))) is not None:
            pins[np.isin(ends, area.buses) & (jobs.for_tree_crew == is_tree_crew[crew])] = crew
    for job, state in enumerate(study.jobs):
        # A crew that is reported to be on its way keeps the job, even if it must wait there.
        own = state.work.crew if state.work and state.is_reported else state.job.pinned
        if own in place_of and is_tree_crew[place_of[own]] == jobs.for_tree_crew[job]:
            pins[job] = place_of[own]
    return pins


def _fleet(study: Study) -> Fleet:
    roster, options = study.roster, study.options.crews
    if roster.is_uniform and study.record.is_plain and not options.area_crews:
        # Crews past the number of jobs would stay idle.
        fleet = Fleet.alike(min(len(roster), max(1, len(study.damage.line))))
        fleet.shift_hours[:], fleet.site[:] = options.shift or DAY, sites_of(study).of_crew[0]
        return fleet
    return Fleet.of(roster.crews, study.now, options.shift)._replace(site=sites_of(study).of_crew)
