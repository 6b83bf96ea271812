"""Which of the crews' orders a re-plan changes."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Literal

from gridmend.study.study import Study
from gridmend.work.evaluator import Schedule
from gridmend.work.problem import Problem

Change = Literal["new", "other crew", "other place"]


@dataclass(frozen=True)
class OrderChange:
    """A job that has not begun, and is not where the plan before had it."""

    line: str
    job: int
    change: Change
    crew: int
    crew_before: int | None


def earlier_crews(study: Study) -> dict[int, int]:
    """Each job's crew from 0, in the order of the plan before."""
    orders, crew_of = study.record.orders, {}
    for job, crew in zip(orders.jobs, orders.crews, strict=True) if orders else ():
        if job in study.place_of_job and crew in study.roster.place_of:
            crew_of[study.place_of_job[job]] = study.roster.place_of[crew]
    return crew_of


def order_changes(study: Study, problem: Problem, schedule: Schedule) -> list[OrderChange]:
    if not (crew_of := earlier_crews(study)):
        return []
    crew, coming = (
        schedule.crew.tolist(),
        schedule.order[problem.is_to_come[schedule.order]].tolist(),
    )
    is_kept = {job for job in coming if crew_of.get(job) == crew[job]}
    before, now = defaultdict[int, list[int]](list), defaultdict[int, list[int]](list)
    for lists, order in ((before, crew_of), (now, coming)):
        for job in filter(is_kept.__contains__, order):
            lists[crew[job]].append(job)
    in_place = {
        job for own in now for job, same in zip(now[own], before[own], strict=True) if job == same
    }
    names, number = study.feeder.lines.names, study.damage.number
    changes = []
    for job in coming:
        if job in in_place:
            continue
        change: Change = "new"
        crew_before = None
        if job in crew_of:
            change = "other place" if job in is_kept else "other crew"
            crew_before = crew_of[job] + 1
        line = names[study.damage.line[job]]
        changes.append(OrderChange(line, int(number[job]) + 1, change, crew[job] + 1, crew_before))
    return changes
