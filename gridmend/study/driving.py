"""Where a study's jobs and crews are, and how long it takes to drive between them."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from gridmend.basics.arrays import Ints
from gridmend.basics.errors import InputError
from gridmend.network.road_layer import RoadLayer
from gridmend.network.scale import Point
from gridmend.study.road_times import RoadSites
from gridmend.study.study import Study
from gridmend.study.table_times import TableSites, mean_hours
from gridmend.work.travel import NO_TRAVEL, Travel

MAX_TABLE_SITES = 15_000
"""The times among so many fill 1.8 GB."""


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
    """Return where the depot or bus of this name is, or with no name the usual depot.

    One that only the table of travel times knows is shown at the first source.
    """
    ground, feeder, depot = study.ground, study.feeder, _depot(study, name)
    if isinstance(depot, tuple):
        return ground.place(depot)
    return complex(ground.buses[feeder.buses.index.get(depot or "", feeder.sources[0])])


def ways_by_road(study: Study, origins: Ints, destinations: Ints) -> list[np.ndarray]:
    """Return the places on the road of each drive between two of the study's sites, if it has roads."""
    roads = study.built.travel_source
    if not (isinstance(roads, RoadLayer) and study.options.crews.driving.enabled):
        return []
    places = _places(study, np.unique(study.damage.line), _depots(study))
    return [*RoadSites(study, roads, places).ways(origins, destinations)]


def travel_warnings(study: Study, lines: Ints | None = None) -> list[str]:
    """Return a sentence for each guess in the drives among these lines, or else the damaged ones."""
    source = study.built.travel_source
    lines = np.unique(study.damage.line if lines is None else lines)
    if not (source and study.options.crews.driving.enabled and len(lines)):
        return []
    depots = _depots(study)
    if isinstance(source, RoadLayer):
        names = [study.feeder.lines.names[line] for line in lines]
        return [*RoadSites(study, source, _places(study, lines, depots)).warnings(names, depots)]
    fallback = f"as its mean drive, {60 * mean_hours(source):,.0f} min"
    if _is_on_the_map(study, depots):
        fallback = f"as straight lines at {study.options.crews.driving.speed_kmh:g} km/h"
    return [*TableSites(study, source, lines, depots).warnings(fallback)]


def _depots(study: Study) -> list[str]:
    """Return the roster's depots, in the order of their sites."""
    return sorted({crew.depot for crew in study.roster.crews})


def _depot(study: Study, name: str) -> str | Point | None:
    crews = study.options.crews
    depot = name or crews.driving.depot
    return crews.depots.get(depot, depot) if isinstance(depot, str) else depot


def _is_on_the_map(study: Study, depots: Sequence[str]) -> bool:
    """Return whether straight lines can be measured among the study's lines and these depots."""
    named = [depot for name in depots if isinstance(depot := _depot(study, name), str)]
    return not study.ground.is_assumed and all(name in study.feeder.buses.index for name in named)


def _places(study: Study, lines: Ints, depots: Sequence[str]) -> np.ndarray:
    return np.append(study.ground.middles[lines], [depot_of(study, name) for name in depots])


def _travel_among(study: Study, lines: Ints, depots: Sequence[str]) -> Travel:
    """Return the travel whose sites are the middles of these lines, and then these depots."""
    driving, ground, source = study.options.crews.driving, study.ground, study.built.travel_source
    places = _places(study, lines, depots)
    if source and len(places) > MAX_TABLE_SITES:
        raise InputError(
            f"Roads and travel times serve up to {MAX_TABLE_SITES:,} damaged lines and depots, "
            f"not {len(places):,}. Remove them, and crews drive in straight lines."
        )
    if isinstance(source, RoadLayer):
        return Travel.by_table(RoadSites(study, source, places).hours())
    hours_per_unit = ground.km_per_unit * driving.detour / driving.speed_kmh
    straight = Travel.in_straight_lines((places - depot_of(study)) * hours_per_unit)
    if source is None:
        return straight
    hours = TableSites(study, source, lines, depots).given_hours()
    gaps = np.nonzero(np.isnan(hours))
    hours[gaps] = straight.hours(*gaps) if _is_on_the_map(study, depots) else mean_hours(source)
    return Travel.by_table(hours)
