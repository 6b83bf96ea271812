"""Finds the interruptions whose start or end nobody has reported."""

from math import inf

import numpy as np

from gridmend.basics.arrays import Flags, Floats, rows_of
from gridmend.planning.history import interruptions_if
from gridmend.planning.interruptions import Interruptions
from gridmend.study.state import JobState, busy_until
from gridmend.study.steps_taken import steps_so_far
from gridmend.study.study import Study
from gridmend.work.problem import SAME_HOUR

ASSUMED = {
    (False, False): "",
    (True, False): "start time",
    (False, True): "end time",
    (True, True): "both times",
}
MOMENT = 10 * SAME_HOUR


def assumed_times(study: Study, found: Interruptions) -> tuple[Flags, Flags]:
    """Return for each interruption whether its start is assumed, and whether its end is.

    An end is assumed if it is still to come, if an assumed closing brought it, or if the bus would
    have stayed without power on the reported repairs alone.
    """
    steps = [one.step for one in steps_so_far(study) if not one.has_reported_time]
    openings = [step.hour for step in steps if step.action == "open" and step.hour]
    closings = [step.hour for step in steps if step.action == "close"]
    failures = [one.down_since for one in study.jobs if one.job.is_failure_assumed]
    finish = np.array([*map(_known_done_by, study.jobs)], dtype=np.float64)
    stays_out = _outlasted(found, interruptions_if(study, finish))
    is_to_come = found.on > study.now + SAME_HOUR
    return (
        _is_among(found.off, failures + openings),
        is_to_come | _is_among(found.on, closings) | stays_out,
    )


def _known_done_by(state: JobState) -> float:
    """A job reported done with no time is put a moment later, so that only what it ended is in doubt."""
    if state.stage != "done" or not state.is_reported:
        return inf
    return busy_until(state) + (0.0 if state.has_reported_finish else MOMENT)


def _is_among(hours: Floats, others: list[float]) -> Flags:
    return np.isin(hours.round(6), np.round(others, 6))


def _outlasted(found: Interruptions, longer: Interruptions) -> Flags:
    """Return for each interruption whether the longer one of its bus that holds it ends later."""
    if not len(longer.bus):
        return np.zeros(len(found.bus), dtype=np.bool_)
    bus, off, on = rows_of(longer, np.lexsort((longer.off, longer.bus)))
    # Complex numbers sort by one part and then the other: here by bus and then by hour.
    at = np.searchsorted(bus + 1j * off, found.bus + 1j * (found.off + SAME_HOUR)) - 1
    return (bus[at] == found.bus) & (on[at] > found.on + SAME_HOUR)
