"""Which steps of the switching order count as taken by now, by reports or by the plan's word."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import groupby
from math import inf
from typing import TYPE_CHECKING, Literal, NamedTuple

import numpy as np

from gridmend.basics.arrays import Ints
from gridmend.study.orders import Step
from gridmend.study.reports import StepReport, Withdrawal
from gridmend.study.state import busy_until
from gridmend.study.study import Study
from gridmend.work.problem import SAME_HOUR

if TYPE_CHECKING:
    from gridmend.switching.timeline import SwitchingStep

StepKey = tuple[str, Literal["open", "close"], int]
"""A step's line, its action, and how many steps before it have the same two."""
NO_FIGURES = dict.fromkeys(("kw", "moved_kw", "highest_loading", "lowest_voltage"))


class TakenStep(NamedTuple):
    step: Step
    """With the hour at which it was taken."""
    place: int
    """In the orders, from 0."""
    report: StepReport | None

    @property
    def has_reported_time(self) -> bool:
        return self.report is not None and not self.report.is_time_assumed


class StepReports(NamedTuple):
    """The reports on steps that still count, each kind by the key of its step."""

    latest: dict[StepKey, StepReport]
    skipped: dict[StepKey, StepReport]
    """A skip still counts once its step has been issued again and reported on."""
    withdrawn: dict[StepKey, StepReport]

    def is_not_yet(self, key: StepKey) -> bool:
        report = self.latest.get(key)
        return report is not None and report.taken_at is None and not report.is_skipped


def earlier_steps(study: Study) -> tuple[Step, ...]:
    """Return the steps of the plan before, taken or not."""
    return study.record.orders.steps if study.record.orders else ()


def step_keys(steps: Iterable["Step | SwitchingStep"]) -> list[StepKey]:
    """Return the names by which reports know these steps, which a re-plan does not change."""
    seen, keys = Counter[tuple[str, str]](), list[StepKey]()
    for step in steps:
        keys.append((step.line, step.action, seen[step.line, step.action]))
        seen[step.line, step.action] += 1
    return keys


@lru_cache(maxsize=4)
def steps_so_far(study: Study) -> tuple[TakenStep, ...]:
    """Return the steps that were reported as taken, or that the plan's word has as taken, by hour."""
    steps, reports = earlier_steps(study), step_reports(study)
    if not steps and not reports.latest:
        return ()
    keys, index = step_keys(steps), study.feeder.lines.index
    taken = [
        TakenStep(Step(hour=one.taken_at, action=one.action, line=one.line), len(steps), one)
        for key, one in reports.latest.items()
        if one.taken_at is not None and key not in keys
    ]
    lines, by_group = [index[step.line] for step in steps], defaultdict[int, list[int]](list)
    for place, group in enumerate(tied_groups(study, lines)[lines].tolist()):
        by_group[group].append(place)
    for places in by_group.values():
        hours = dict(_hours_taken(study, places, keys, reports))
        as_planned = set(_as_planned(study, hours))
        for place, hour in hours.items():
            report = reports.latest.get(keys[place])
            # At hour 0, nothing has happened yet unless somebody says so.
            if hour <= study.now + SAME_HOUR and (study.now or report):
                figures = {} if place in as_planned else NO_FIGURES
                step = steps[place].model_copy(update={"hour": hour, **figures})
                taken.append(TakenStep(step, place, report))
    return tuple(sorted(taken, key=lambda one: (one.step.hour, one.place)))


def _hours_taken(
    study: Study, places: list[int], keys: Sequence[StepKey], reports: StepReports
) -> Iterator[tuple[int, float]]:
    """Yield the place and the hour, which may be infinite, of each step on feeders that are tied together.

    The list is followed in order. So a late repair holds up its step and all that come after it. Any
    later step may rely on an opening, so none is assumed after one that was skipped.
    """
    steps, reached, left_open = earlier_steps(study), 0.0, set[str]()
    hours = {at: _hour_in_orders(steps[at], reports.withdrawn.get(keys[at])) for at in places}
    for planned, group in groupby(sorted(places, key=hours.__getitem__), hours.__getitem__):
        together = [*group]
        wanted = (steps[at] for at in together if keys[at] not in reports.skipped)
        awaited = [repaired_at(study, line, planned) for step in wanted for line in step.after]
        ready = max([reached, *awaited])
        due = ready if ready > planned + SAME_HOUR else planned
        for place in together:
            step, report = steps[place], reports.latest.get(keys[place])
            hour = inf if report is None or report.taken_at is None else report.taken_at
            if keys[place] in reports.skipped:
                if step.action == "open":
                    due = reached = inf
                else:
                    left_open.add(step.line)
            elif step.line in left_open:
                left_open.remove(step.line)  # There is no closing for this step to undo.
            else:
                hour = hour if report else due
                due, reached = max(due, hour), max(reached, hour)
            yield place, hour


def _as_planned(study: Study, hours: dict[int, float]) -> Iterator[int]:
    """Yield the places of the steps whose figures hold: those on time, in turn and after their repairs."""
    steps, furthest = earlier_steps(study), 0
    in_fact = sorted(hours, key=lambda at: (hours[at], at))
    for place, expected in zip(in_fact, sorted(hours), strict=True):
        step, furthest = steps[place], max(furthest, place)
        is_in_turn = place == expected == furthest
        if is_in_turn and abs(hours[place] - step.hour) <= SAME_HOUR:
            repairs = (repaired_at(study, line, step.hour) for line in step.after)
            if max(repairs, default=0.0) <= step.hour + SAME_HOUR:
                yield place


def step_reports(study: Study) -> StepReports:
    log, found = study.record.log, StepReports({}, {}, {})
    wrong = {entry.withdraws for entry in log if isinstance(entry, Withdrawal)}
    for place, entry in enumerate(log, 1):
        if not isinstance(entry, StepReport):
            continue
        key = (entry.line, entry.action, entry.occurrence)
        if place in wrong:
            found.withdrawn[key] = entry
        elif _has_lapsed(entry, study.now):
            found.latest.pop(key, None)
        else:
            found.latest[key] = entry
            if entry.is_skipped:
                found.skipped[key] = entry
            elif entry.taken_at is not None and entry.taken_at < study.now - SAME_HOUR:
                found.skipped.pop(key, None)  # It was not skipped after all.
    return found


def _has_lapsed(report: StepReport, now: float) -> bool:
    """The clock brings new orders, which end a skip. A step that was due and not taken awaits a report."""
    if report.taken_at is not None or report.at >= now:
        return False
    return report.is_skipped or report.due is None or report.due > report.at + SAME_HOUR


def _hour_in_orders(step: Step, withdrawn: StepReport | None) -> float:
    """Orders that were made after a report repeat its hour, which goes when the report does."""
    if withdrawn and withdrawn.due is not None and withdrawn.taken_at == step.hour:
        return withdrawn.due
    return step.hour


def tied_groups(study: Study, worked: list[int]) -> Ints:
    """Return a number for each line, which is the same wherever these lines tie feeders together."""
    feeder, lines = study.feeder, study.feeder.lines
    feeder_of = feeder.supply.nearest_marked(np.isin(feeder.supply.parent, feeder.sources))
    group = np.arange(len(feeder.buses) + 1)  # The last entry stands for the sources.
    for tie in (line for line in set(worked) if lines.normally_open[line]):
        one, other = group[feeder_of[[lines.from_bus[tie], lines.to_bus[tie]]]]
        group[group == one] = other
    return group[feeder_of[lines.to_bus]]


def repaired_at(study: Study, line: str, hour: float) -> float:
    """Return when the damage that a line had by this hour is repaired. That may be never."""
    states = (study.jobs[job] for job in study.jobs_on(line))
    return max((busy_until(one) for one in states if one.job.failed < hour), default=0.0)


def taken_steps(study: Study) -> tuple[Step, ...]:
    return tuple(one.step for one in steps_so_far(study))


def coming_steps(study: Study) -> tuple[Step, ...]:
    """Return the steps of the plan before that have not been taken."""
    taken = {one.place for one in steps_so_far(study)}
    return tuple(step for place, step in enumerate(earlier_steps(study)) if place not in taken)
