"""Keeps two settings in step: each line's hours in all, and the jobs of lines that have several."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from math import fsum, isclose
from typing import Any

from gridmend.errors import InputError, quoted, within
from gridmend.quantities import REPAIR_HOURS
from gridmend.work.settings import Job

HoursByLine = dict[str, list[float]]


def hours_by_line(jobs: Iterable[Job]) -> HoursByLine:
    found = defaultdict(list)
    for job in jobs:
        found[job.line].append(job.hours)
    return dict(found)


def disagreements(damage: Mapping[str, float], jobs: Iterable[Job]) -> Iterable[str]:
    for line, hours in hours_by_line(jobs).items():
        if not isclose(fsum(hours), total := damage.get(line, 0)):
            yield f"The jobs on line {quoted(line)} take {fsum(hours):g} hours, but its damage is {total:g}."


def from_damage(
    damage: Mapping[str, Any], present: HoursByLine, done: Collection[tuple[str, int]]
) -> dict[str, Any]:
    """Both settings, from damage that gives each line its hours in all or a list of its jobs'.

    A line that has several jobs keeps them, and those not `done` share any change in its hours.
    """
    totals, jobs = dict(damage), []
    for line, given in damage.items():
        is_list = isinstance(given, list | tuple)
        if not is_list and line not in present:
            continue
        with within(f"Line {quoted(line)}"):
            if is_list:
                hours = [*filter(None, map(REPAIR_HOURS.check, given))]
                totals[line] = fsum(hours)
            else:
                is_fixed = [(line, at + 1) in done for at in range(len(present[line]))]
                hours = _shared(REPAIR_HOURS.check(given), present[line], is_fixed)
        if len(hours) > 1:
            jobs += [{"line": str(line), "hours": each} for each in hours]
    return {"damage": totals, "jobs": jobs}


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
