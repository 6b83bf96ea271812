"""Plans for lines that, by their tickets, fail after the present hour.

A search knows one hour for each bus, so it would take a bus behind such a line as out already, and
see no gain in any earlier repair. It is therefore given the later failures as storms of their own.
The plan's harm is then worked out from its real interruptions.
"""

from dataclasses import replace

import numpy as np

from gridmend.basics.arrays import Floats, Ints
from gridmend.network.feeder import NONE
from gridmend.network.zones import Zones
from gridmend.planning.formulation import Formulation
from gridmend.planning.history import mending_of
from gridmend.planning.interruptions import Failures, replayed
from gridmend.study.state import busy_until
from gridmend.study.steps_taken import tied_groups
from gridmend.study.study import Study
from gridmend.switching.moves import Move

MAX_WAVES = 20


def in_waves(study: Study, formulation: Formulation) -> Formulation:
    """Return the problem with a set of zones for each wave of failures, for a search alone."""
    wave, problem = _waves(study), formulation.problem
    zones, zone_of_job = list[Zones](), np.empty(len(wave), dtype=np.int64)
    for number in np.unique(wave).tolist():
        zoning = formulation.network.zoning(study.damage.line[wave == number], study.weights)
        first, parent = sum(len(own.parent) for own in zones), zoning.zones.parent
        zones.append(zoning.zones._replace(parent=np.where(parent == NONE, NONE, parent + first)))
        zone_of_job[wave == number] = zoning.of_line + first
    joined = Zones(*map(np.concatenate, zip(*zones, strict=True)))
    jobs = problem.jobs._replace(zone=zone_of_job)
    return replace(formulation, problem=replace(problem, zones=joined, jobs=jobs, spared=0.0))


def _waves(study: Study) -> Ints:
    """Return each job's wave, from 0. A new one begins after a lull longer than a usual job."""
    hours = np.unique(np.append(study.failed.clip(study.now), study.now))
    lulls = np.diff(hours)
    longest = np.argsort(-lulls, kind="stable")[:MAX_WAVES]
    beginnings = np.sort(hours[1:][longest[lulls[longest] > study.damage.hours.mean()]])
    return np.searchsorted(beginnings, study.failed, side="right")


def after_the_failures(study: Study, moves: tuple[Move, ...]) -> tuple[Move, ...]:
    """Return the moves, with none made before the last failure on the feeders that they tie together.

    They were chosen as if those lines were down, and would cut off customers who still have power.
    """
    group = tied_groups(study, [move.line for move in moves])
    last_failure = np.zeros(len(study.feeder.buses) + 1)
    np.maximum.at(last_failure, group[study.damage.line], study.failed)
    later = dict[tuple[float, int], Move]()
    for move in moves:
        hour = max(move.hour, float(last_failure[group[move.line]]))
        if later.pop((hour, move.line), None) is None:  # Else it undoes a move of the same hour.
            later[hour, move.line] = move._replace(hour=hour)
    return tuple(sorted(later.values(), key=lambda move: (move.hour, move.closes)))


def unavoidable_harm(study: Study) -> float:
    """Return the harm with no tie closed, if every job had a crew as soon as it could start."""
    finish: Floats = np.array([_earliest_finish(study, job) for job in range(len(study.jobs))])
    normal = mending_of(study, finish).interval(0.0, study.network.is_open)
    found = replayed(study.network, Failures(study.damage.line, study.failed, finish), [normal])
    return float(study.weights @ found.hours_by_bus(len(study.weights)))


def _earliest_finish(study: Study, job: int) -> float:
    state = study.jobs[job]
    if state.has_started:
        return busy_until(state)
    return max(study.now, state.job.failed, state.job.not_before) + state.hours
