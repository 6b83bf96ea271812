"""Where a study's jobs and crews are, and how long it takes to drive between them."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from gridmend.basics.arrays import Ints
from gridmend.study.study import Study
from gridmend.work.travel import NO_TRAVEL, Travel


class Sites(NamedTuple):
    travel: Travel
    of_job: Ints
    of_crew: Ints
    """Per crew of the roster: the site of its depot."""


@lru_cache(maxsize=2)
def sites_of(study: Study) -> Sites:
    """Return a site for each damaged line and each depot, or one for all if driving does not count."""
    if not study.options.crews.driving.enabled:
        jobs, crews = len(study.damage.line), len(study.roster)
        return Sites(NO_TRAVEL, np.zeros(jobs, dtype=np.int64), np.zeros(crews, dtype=np.int64))
    lines, of_job = np.unique(study.damage.line, return_inverse=True)
    depots, of_crew = np.unique([crew.depot for crew in study.roster.crews], return_inverse=True)
    return Sites(_travel_among(study, lines, depots.tolist()), of_job, len(lines) + of_crew)


def drive_hours(study: Study, crew_id: int, from_line: str, to_line: str) -> float:
    """Return the hours of a crew's drive to a line, from another or else from its depot."""
    if not (study.options.crews.driving.enabled and to_line):
        return 0.0
    lines = [study.feeder.lines.index[line] for line in (to_line, from_line) if line]
    depots = [] if from_line else [study.roster[crew_id].depot]
    return float(_travel_among(study, np.array(lines), depots).hours(1, 0))


def depot_of(study: Study, name: str = "") -> complex:
    """Return where the depot or bus of this name is, or with no name the usual depot."""
    ground = study.ground
    depot = study.options.crews.depots.get(name, name or study.options.crews.driving.depot)
    if isinstance(depot, tuple):
        return ground.place(depot)
    bus = study.feeder.sources[0] if depot is None else study.feeder.buses.index[depot]
    return complex(ground.buses[bus])


def _travel_among(study: Study, lines: Ints, depots: Sequence[str]) -> Travel:
    """Return the travel whose sites are the middles of these lines, and then these depots."""
    driving, ground = study.options.crews.driving, study.ground
    places = np.append(ground.middles[lines], [depot_of(study, name) for name in depots])
    hours_per_unit = ground.km_per_unit * driving.detour / driving.speed_kmh
    return Travel.in_straight_lines((places - depot_of(study)) * hours_per_unit)
