"""A study's driving, shifts and work in hand, as the evaluator takes them."""

from dataclasses import replace

import numpy as np

from gridmend.arrays import Flags, Floats
from gridmend.study import Study
from gridmend.work.evaluator import Field, evaluate
from gridmend.work.settings import shifts

LEAST_HOURS_LEFT = 1e-9


def depot_of(study: Study) -> complex:
    ground, depot = study.ground, study.settings.driving.depot
    if isinstance(depot, tuple):
        return ground.place(depot)
    return complex(
        ground.buses[study.feeder.sources[0] if depot is None else study.feeder.buses.index[depot]]
    )


def present_state(study: Study) -> Flags:
    """Per line: whether it is open before this plan changes anything."""
    situation, lines = study.settings.situation, study.feeder.lines
    if situation is None or situation.opened is None:
        return lines.normally_open
    # A tie that was added since is open too.
    return np.isin(lines.names, situation.opened) | (
        lines.normally_open & ~np.isin(lines.names, [*situation.closed_at])
    )


def closing_hours(study: Study, operated: Study) -> Floats:
    """Per line: the hour before which it cannot have been closed."""
    lines, hours = operated.feeder.lines, np.zeros(len(operated.feeder.lines))
    if situation := study.settings.situation:
        hours[[lines.index[name] for name in situation.closed_at]] = list(
            situation.closed_at.values()
        )
        hours[present_state(study)] = situation.hour
    return np.where(lines.normally_open, 0.0, hours)


def soonest_hours(study: Study, operated: Study) -> Floats:
    """Per bus: a tie that is closed in mid-storm cannot undo the hours already spent in the dark."""
    hours = closing_hours(study, operated)
    return (
        operated.feeder.supply.most_above(hours)
        if hours.any()
        else np.zeros(len(study.feeder.buses))
    )


def hours_left(study: Study) -> Floats:
    """Per line: the repair hours still to be worked."""
    hours = study.repair_hours.copy()
    if situation := study.settings.situation:
        for work in situation.work:
            line = study.feeder.lines.index[work.line]
            left = max(LEAST_HOURS_LEFT, work.start + hours[line] - situation.hour)
            hours[line] = left if work.finish is None else 0
    return hours


def field_of(study: Study, operated: Study) -> Field | None:
    """None where crews are alike, start at hour 0 and never drive."""
    settings, tree = study.settings, operated.repair_tree
    driving, situation = settings.driving, settings.situation
    if not (driving.enabled or situation or settings.crew_changes):
        return None
    free, released = np.array(shifts(settings.crews, settings.crew_changes)).T.copy()
    sites, places = np.zeros(len(tree), dtype=complex), np.zeros(len(free), dtype=complex)
    if driving.enabled:
        hours_per_unit = study.ground.km_per_unit * driving.detour / driving.speed_kmh
        sites = (study.ground.middles[tree.line] - depot_of(study)) * hours_per_unit
    fixed = {}
    if situation:
        free, work = free.clip(situation.hour), sorted(situation.work, key=lambda work: work.start)
        repairs = tree.repairs_on(study.feeder.lines.index[job.line] for job in work)
        for job, repair in zip(work, repairs, strict=True):
            fixed[repair] = (crew := job.crew - 1, job.departure, job.start)
            if crew < len(free):
                free[crew], places[crew] = (
                    max(free[crew], job.start + tree.hours[repair]),
                    sites[repair],
                )
    field = Field(free, released, places, sites, fixed)
    if not (soonest := soonest_hours(study, operated)).any():
        return field
    hours = operated.hours_by_bus(evaluate(tree, np.arange(len(tree)), field).energized)
    return replace(
        field, waited=study.feeder.connected_total(study.weights * (soonest - hours).clip(0))
    )


def most_crews(study: Study) -> int:
    """The most that can be at work at once from now on. A released crew still ends its repair."""
    settings = study.settings
    now = settings.situation.hour if settings.situation else 0.0
    busy = (
        {job.crew - 1 for job in settings.situation.work if job.finish is None}
        if settings.situation
        else set()
    )
    spans = shifts(settings.crews, settings.crew_changes)
    return sum(released > now or crew in busy for crew, (_, released) in enumerate(spans))
