"""A run of a schedule's jobs as a small problem of its own, for a search to work on."""

import numpy as np

from gridmend.basics.arrays import Ints, rows_of
from gridmend.network.feeder import NONE
from gridmend.network.zones import Zones
from gridmend.work.evaluator import Schedule, fleet_after
from gridmend.work.problem import Problem


def window_of(problem: Problem, schedule: Schedule, before: Ints, jobs: Ints) -> Problem:
    """Its fleet has done the jobs `before`, and all the other jobs end when the schedule says."""
    zones, zone_of = problem.zones, problem.jobs.zone
    fleet = fleet_after(problem, before, schedule.crew)
    others_finish = schedule.finish.copy()
    others_finish[jobs] = 0
    earliest = zones.earliest.copy()
    np.maximum.at(earliest, zone_of, others_finish)

    # The zones that matter are still dark when the window opens, and do not lie wholly after it.
    is_later = problem.is_open.copy()
    is_later[before] = is_later[jobs] = False
    matters = np.bincount(zone_of[is_later], minlength=len(earliest)) == 0
    matters[zone_of[~is_later]] = True
    matters &= schedule.energized > fleet.free.min()
    matters[zone_of[jobs]] = True
    kept = np.flatnonzero(matters)

    # The spare last entries let NONE look itself up.
    local = np.full(len(earliest) + 1, NONE)
    local[kept] = np.arange(len(kept))
    parent = local[zones.parent[kept]]
    above = np.append(schedule.energized, 0.0)[zones.parent[kept]]
    earliest = np.where(parent == NONE, np.maximum(earliest[kept], above), earliest[kept])
    return Problem(
        Zones(parent, zones.weight[kept], earliest),
        rows_of(problem.jobs, jobs)._replace(zone=local[zone_of[jobs]]),
        fleet,
        travel=problem.travel,
    )
