"""Keeps a request's work in the web process small, whatever the size of its study."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from math import inf

from gridmend import Study
from gridmend.network.road_layer import RoadLayer
from gridmend.planning.stages.conditions import has_limits

MOST_EFFORT = 8000
"""In lines. That much takes about a tenth of a second."""
PER_JOB, TIMES_WITH_TIES, TIMES_WITH_DRIVING, PER_ADDED_TIE = 4, 4, 4, 100
TIMES_WITH_DEADLINES, ENTRIES_PER_JOB = 10, 4
STORED_BYTES_PER_LINE = 100
POINTS_SEARCHED_PER_LINE, PAIRS_PER_LINE = 4, 200
_is_limited = ContextVar("is_limited", default=False)
_only_draws = ContextVar("only_draws", default=False)


class TooMuchWork(BaseException):
    """The request is to be answered by a helper process. It is no error, so nothing may catch it as one."""


@contextmanager
def limited_effort() -> Iterator[None]:
    before = _is_limited.set(True)
    try:
        yield
    finally:
        _is_limited.reset(before)


@contextmanager
def leaving_ties_to_the_job() -> Iterator[None]:
    """For a request that only draws the study's plan, or the stand-in for it."""
    before = _only_draws.set(True)
    try:
        yield
    finally:
        _only_draws.reset(before)


def stand_in_has_no_ties(study: Study) -> bool:
    """Switching that is not checked is of no use yet, and the screen would hold up every edit."""
    options = study.options
    return options.network.ties == "best" and not study.record.is_running and has_limits(study)


def expect_effort(lines: float) -> None:
    if lines > MOST_EFFORT and _is_limited.get():
        raise TooMuchWork


def effort_of(study: Study) -> float:
    options = study.options
    jobs = len(study.record.jobs) + len(study.record.log) / ENTRIES_PER_JOB
    if not (_only_draws.get() and stand_in_has_no_ties(study)):
        if has_limits(study):
            return inf  # The screen runs only compiled, and the web process loads no compiled code.
        jobs *= 1 if options.network.ties == "open" else TIMES_WITH_TIES
    # The quick plan tries several rules where crews drive, and each weighs many jobs for every choice.
    jobs *= TIMES_WITH_DRIVING if options.crews.driving.enabled else 1
    jobs *= TIMES_WITH_DEADLINES if options.loads.has_deadlines else 1
    # Each crew is a row of the fleet only where they differ.
    is_listed = not study.roster.is_uniform or study.record.is_running or options.crews.shift
    crews = len(study.roster) if is_listed else 0
    ties = PER_ADDED_TIE * len(options.network.added_ties)
    tables = len(options.line_options) + _effort_of_travel(study)
    return len(study.feeder.lines) + PER_JOB * jobs + ties + crews + tables


def _effort_of_travel(study: Study) -> float:
    """What passes here is also too little to load the compiled search of the roads for."""
    source, sites = study.built.travel_source, travel_sites(study)
    if isinstance(source, RoadLayer):
        # Each site is searched from, and so is each drive for playback.
        searches = sites and sites + len(study.record.jobs)
        return len(source.points) * (1 + searches) / POINTS_SEARCHED_PER_LINE
    return sites**2 / PAIRS_PER_LINE


def travel_sites(study: Study) -> int:
    """Return how many sites the study's roads or table must give times among."""
    if not (study.built.travel_source and study.options.crews.driving.enabled):
        return 0
    return study.damaged_lines + len({crew.depot for crew in study.roster.rows})
