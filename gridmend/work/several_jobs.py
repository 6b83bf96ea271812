"""Keeps two settings in step: each line's hours in all, and the jobs of lines that have several."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from itertools import chain, repeat
from math import fsum, isclose
from typing import Any

from gridmend.basics.errors import InputError, quoted, within
from gridmend.basics.quantities import REPAIR_HOURS
from gridmend.work.settings import USUAL_JOB, Job

HoursByLine = dict[str, list[float]]


def hours_by_line(jobs: Iterable[Job]) -> HoursByLine:
    found = defaultdict(list)
    for job in jobs:
        found[job.line].append(job.hours)
    return dict(found)


def disagreements(damage: Mapping[str, float], jobs: Iterable[Job]) -> Iterable[str]:
    for line, hours in hours_by_line(jobs).items():
        total = damage.get(line, 0)
        if not isclose(fsum(hours), total):
            yield f"The jobs on line {quoted(line)} take {fsum(hours):g} hours, but its damage is {total:g}."


def jobs_by_line(jobs: Iterable[Job]) -> dict[str, list[dict[str, Any]]]:
    found = defaultdict(list)
    for job in jobs:
        found[job.line].append(dict(job))
    return dict(found)


def from_damage(
    damage: Mapping[str, Any], present: Iterable[Job], done: Collection[tuple[str, int]]
) -> dict[str, Any]:
    """Both settings, from damage that gives each line its hours in all or a list of its jobs.

    A job in a list is a dictionary, or just its hours, and then otherwise as the present job in its place.
    A line that has several jobs keeps them, and those not `done` share any change in its hours.
    """
    totals, jobs, known = dict(damage), [], jobs_by_line(present)
    for line, given in damage.items():
        is_list, own = isinstance(given, list | tuple), known.get(line, [])
        if not is_list and not own:
            continue
        with within(f"Line {quoted(line)}"):
            if not is_list:
                is_fixed = [(line, at + 1) in done for at in range(len(own))]
                given = _shared(REPAIR_HOURS.check(given), [job["hours"] for job in own], is_fixed)
            new = [
                dict(each) if isinstance(each, Mapping | Job) else _with_hours(old, each)
                for each, old in zip(given, chain(own, repeat({})), strict=False)
            ]
            new = [job | {"line": str(line)} for job in new if REPAIR_HOURS.check(job.get("hours"))]
            if is_list:
                totals[line] = fsum(REPAIR_HOURS.check(job["hours"]) for job in new)
        if len(new) > 1 or any(map(_says_more, new)):
            jobs += new
    return {"damage": totals, "jobs": jobs}


def _with_hours(job: dict[str, Any], hours: object) -> dict[str, Any]:
    """Hours that the user gives are no longer the catalogue's."""
    if hours == job.get("hours"):
        return job
    return job | {"hours": hours, "hours_from": "given", "cv": None}


def _says_more(job: Mapping[str, Any]) -> bool:
    return any(job.get(name, usual) != usual for name, usual in USUAL_JOB.items())


def _shared(total: float, hours: list[float], is_fixed: list[bool]) -> list[float]:
    if not total:
        return []
    if isclose(total, fsum(hours)):
        return hours
    past = fsum(each for each, fixed in zip(hours, is_fixed, strict=True) if fixed)
    if all(is_fixed) or total <= past:
        raise InputError(f"Its finished jobs took {past:g} hours. The past is fixed.")
    scale = (total - past) / (fsum(hours) - past)
    return [each if fixed else each * scale for each, fixed in zip(hours, is_fixed, strict=True)]
