"""Fits what is reported of each job into one account of the work so far. A report wins over any estimate."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby, pairwise
from typing import Any, Literal

import numpy as np

from gridmend.basics.errors import InputError, quoted
from gridmend.planning.formulation import formulate
from gridmend.study.study import Study
from gridmend.work.problem import SAME_HOUR
from gridmend.work.shifts import NO_REST, Shift, after_working, on_shift, worked

Stage = Literal["done", "under way", "en route"]
STAGES: tuple[Stage, ...] = ("done", "under way", "en route")
LATE_SHARE, LEAST_LATE_HOURS, SHORTEST = 0.5, 1.0, 1e-3
WORDS = {
    "done": "done, complete, completed, finished, repaired, restored, closed, fixed, resolved, energized",
    "under way": "under way, in progress, started, working, ongoing, on site, on scene, arrived, active, wip",
    "late": "late, delayed, overdue, behind, running late",
    "en route": "en route, on the way, on route, in route, dispatched, driving, travelling, traveling, "
    "in transit",
    "not started": "not started, pending, waiting, to do, open, new, queued, planned, scheduled, "
    "assigned, unassigned, on hold",
}
_MEANINGS = {
    word.replace(" ", ""): status for status, own in WORDS.items() for word in own.split(", ")
}


def status_meant(word: str) -> str:
    """One of the keys of WORDS."""
    letters = "".join(filter(str.isalpha, word.casefold().removesuffix("(assumed)")))
    if letters not in _MEANINGS:
        raise InputError(
            f"The status must be done or under way, or else en route, late or not started, not "
            f"{quoted(word)}."
        )
    return _MEANINGS[letters]


def _raise(problem: str) -> None:
    raise InputError(problem)


@dataclass(eq=False)
class FieldReport:
    line: str
    job: int
    stage: Stage
    start: float
    end: float
    """When it was done. For any other, the present hour."""
    left: float = 0.0
    """Hours of work."""
    crew: int | None = None
    told: set[str] = field(default_factory=set)
    """Which of 'start' and 'finish' were given, and so cannot be moved."""
    reported_at: float | None = None
    """When its hours left were given."""
    is_reported: bool = True
    departure: float | None = None
    shift: Shift | None = None
    """None is its crew's."""
    complain: Callable[[str], None] = _raise
    origin: str = ""
    """Such as 'row 4'."""


def hours_still_needed(estimate: float) -> float:
    """What is assumed for a job that is late, if nobody says."""
    return max(LEAST_LATE_HOURS, LATE_SHARE * estimate)


def account_of(study: Study, reports: Sequence[FieldReport]) -> dict[str, Any]:
    """The settings for this work and no other. Each job's hours become what it took or will take."""
    _options, by_crew = study.options, defaultdict[int, list[FieldReport]](list)
    _give_crews(study, reports)
    for report in reports:
        by_crew[report.crew or 1].append(report)
    damage: dict[str, Any] = dict(study.record.damage)
    jobs, shifts, work = study.record.jobs_of_lines({one.line for one in reports}), study.shifts, []
    for crew, own in by_crew.items():
        own.sort(key=lambda one: (STAGES.index(one.stage), one.end, one.start))
        usual = shifts[crew - 1] if crew <= len(shifts) else NO_REST
        _fit([one for one in own if one.stage != "en route"], study.now)
        for before, one in zip([None, *own], own, strict=False):
            _check_crew_is_free(study, crew, before, one)
            shift = one.shift or usual
            if one.stage == "en route" and one.departure is None:
                one.departure = study.now
                driven = after_working(study.now, _drive(study, crew, before, one), *shift)
                one.start = on_shift(driven, *shift)
            elif one.stage == "done" and not _keeps_to(shift, one):
                shift = NO_REST
            _check_it_had_time(one)
            hours = max(0.0, worked(one.start, one.end, *shift)) + one.left
            on_line = jobs[one.line] or [{}]
            if abs(on_line[one.job - 1].get("hours", 0) - hours) > SAME_HOUR / 10:
                on_line[one.job - 1] |= {"hours": hours, "hours_from": "given"}
            damage[one.line] = jobs[one.line] = on_line
            work.append(_as_work(one, crew, shift, before.end if before else 0.0))
    return {"damage": damage, "situation": {"work": work}}


def _check_crew_is_free(
    study: Study, crew: int, before: FieldReport | None, one: FieldReport
) -> None:
    if before and (before.stage != "done" or one.start < before.end - SAME_HOUR):
        roster = study.roster.crews
        name = roster[crew - 1].crew if crew <= len(roster) else f"Crew {crew}"
        one.complain(f"{name} is on two jobs at once: this and {before.origin or before.line}.")


def _check_it_had_time(one: FieldReport) -> None:
    least = SAME_HOUR if one.stage == "done" else 0.0
    if one.stage != "en route" and one.end < one.start + least:
        one.complain(f"Its crew had no time for line {quoted(one.line)} before its next job.")


def _as_work(one: FieldReport, crew: int, shift: Shift, free: float) -> dict[str, Any]:
    """The fields of a `Work`. `free` is when the crew ended its job before."""
    departure = one.start if one.departure is None else max(free, one.departure)
    return {
        "line": one.line,
        "job": one.job,
        "start": one.start,
        "reported_at": one.reported_at,
        "crew": crew,
        "departure": min(departure, one.start),
        "finish": one.end if one.stage == "done" else None,
        "shift": shift,
        "is_reported": one.is_reported,
        "told": sorted(one.told),
    }


def _keeps_to(shift: Shift, done: FieldReport) -> bool:
    hours = worked(done.start, done.end, *shift)
    return hours > 0 and abs(after_working(done.start, hours, *shift) - done.end) <= SAME_HOUR


def _drive(study: Study, crew: int, before: FieldReport | None, one: FieldReport) -> float:
    if not study.options.crews.driving.enabled:
        return 0.0
    problem = formulate(study).problem
    sites, fleet = problem.jobs.x + 1j * problem.jobs.y, problem.fleet
    origin = (fleet.x + 1j * fleet.y)[min(crew, problem.crews) - 1]
    if before and study.jobs_on(before.line):
        origin = sites[study.jobs_on(before.line)[before.job - 1]]
    return float(abs(sites[study.jobs_on(one.line)[one.job - 1]] - origin))


def _fit(own: list[FieldReport], now: float) -> None:
    """Moves one crew's guessed times, and shortens its jobs if it must, until none overlaps the next."""
    times = [0.0, *(time for one in own for time in (one.start, one.end)), now]
    is_fixed = [True, *_fixed(own), True]
    # Gaps and jobs take turns. A gap needs no time at all.
    needs = [max(SHORTEST, b - a) if at % 2 else 0.0 for at, (a, b) in enumerate(pairwise(times))]
    for is_told, run in groupby(range(len(times)), key=is_fixed.__getitem__):
        places = [*run]
        low, high = places[0] - 1, places[-1] + 1
        if is_told or all(a <= b + SAME_HOUR for a, b in pairwise(times[low : high + 1])):
            continue
        scale = min(1.0, max(0.0, times[high] - times[low]) / (sum(needs[low:high]) or 1))
        for at in reversed(places):
            times[at] = max(times[low], times[at + 1] - scale * needs[at])
    for one, start, end in zip(own, times[1:-1:2], times[2::2], strict=True):
        one.start, one.end = start, end


def _fixed(own: list[FieldReport]) -> Iterator[bool]:
    for one in own:
        yield from ("start" in one.told, "finish" in one.told or one.stage != "done")


def _give_crews(study: Study, reports: Sequence[FieldReport]) -> None:
    """A job with no crew named goes to the first of its kind that was free for it."""
    roster = study.roster.crews
    is_tree_crew = np.array([crew.kind == "tree" for crew in roster])
    reports = sorted(reports, key=lambda one: (one.crew is None, one.stage == "done", one.start))
    starts = np.array([one.start for one in reports])
    ends = np.array([one.end if one.stage == "done" else np.inf for one in reports])
    given = np.zeros(len(reports), np.int64)
    for at, one in enumerate(reports):
        is_named = one.crew is not None
        if one.crew is None:
            jobs = study.jobs_on(one.line)
            is_tree = bool(jobs and study.damage.is_tree[jobs[one.job - 1]] and is_tree_crew.any())
            overlaps = (starts[:at] < ends[at] - SAME_HOUR) & (ends[:at] > one.start + SAME_HOUR)
            is_busy = np.zeros(max(len(roster), given.max()) + 2, bool)
            is_busy[1 : len(roster) + 1] = is_tree_crew != is_tree
            is_busy[given[:at][overlaps]] = True
            one.crew = int(is_busy[1:].argmin()) + 1
        if one.crew > len(roster) and (is_named or one.stage != "done"):
            one.complain(f"This needs crew {one.crew}, but there are only {len(roster)}.")
        given[at] = one.crew
