"""Opens what earlier releases stored. No other module knows their forms.

Formats 1 and 2 kept one flat dictionary of settings, in study files, share links and browsers alike. A
storm was one snapshot, `situation`, in which each job's hours had been overwritten by those it took.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from math import fsum, isclose
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from gridmend.basics.checked import Checked, checked_as
from gridmend.basics.errors import InputError, quoted, refuse
from gridmend.hardening.case_settings import Case
from gridmend.hazards.settings import Storm
from gridmend.network.feeder import Feeder
from gridmend.study.job_shorthand import by_line
from gridmend.study.jobs import Job
from gridmend.study.orders import Orders, Step, hours_by_name
from gridmend.study.reports import Assumption, Entry, Progress, Time, Work
from gridmend.study.state import JobState
from gridmend.study.study import Study
from gridmend.uncertainty.settings import Uncertainty
from gridmend.work.roster import Crew
from gridmend.work.shifts import DAY, NO_REST, worked

SOURCE = "an earlier release"
Number = Annotated[int, Field(ge=1, le=1_000_000)]


class _Work(Checked):
    """A job that was done, or had no finish and was under way until its hours were up."""

    line: str
    job: Number = 1
    crew: Number
    """Its place in the roster, from 1."""
    departure: Time
    start: Time
    finish: Time | None = None
    reported_at: Time | None = None
    """When its crew last said how long was left."""
    is_reported: bool = False
    told: tuple[Literal["start", "finish"], ...] = ()
    shift: tuple[Time, Annotated[float, Field(gt=0, le=DAY)]] = NO_REST


class _Situation(Checked):
    hour: Time
    work: tuple[_Work, ...] = ()
    opened: tuple[str, ...] | None = None
    steps: tuple[Step, ...] | None = None
    closed_at: Mapping[str, Time] = {}
    """Format 1 had no steps, but this hour of planning for each line that the plan closed."""
    method: str = ""
    planned: tuple[tuple[str, int] | tuple[str, int, Number], ...] = ()
    """In order: a line, a crew, and which of the line's jobs if not the first."""
    promised: Mapping[str, Time] = {}


def study_from_flat_settings(feeder: Feeder, stored: dict[str, Any]) -> Study:
    """Return the study that these settings of format 1 or 2 describe."""
    settings = dict(stored)
    hardening = settings.get("hardening")
    if isinstance(hardening, dict) and hardening.get("budget") and "method" in hardening:
        # A budget that was stored before there was a case was spent line by line.
        settings["hardening"] = {"question": "lines", **hardening}
    for name, group in (("storm", Storm), ("uncertainty", Uncertainty), ("case", Case)):
        # They are taken whole, since changing one of their keys may change another.
        settings[name] = group.of(settings.get(name, {}))
    situation = settings.pop("situation", None)
    # The catalogue comes first, lest it give new hours to jobs that had begun by an older one.
    study = Study(feeder).edit(catalogue=settings.pop("catalogue", {}))
    study = study.edit(**settings)
    refuse(_totals_that_differ(settings))
    return _in_mid_storm(study, _Situation.of(situation)) if situation else study


def with_flat_changes(study: Study, changes: dict[str, Any]) -> Study:
    """Return the study with flat settings applied.

    An edit that waited in a browser may hold a `situation`.
    """
    if "situation" not in changes:
        return study.edit(**changes)
    rest = dict(changes)
    if not (situation := rest.pop("situation")):
        return study.back_to_the_start().edit(**rest)
    return _in_mid_storm(study.before_any_work().edit(**rest), _Situation.of(situation))


def _totals_that_differ(settings: dict[str, Any]) -> Iterator[str]:
    hours = dict[str, list[float]]()
    for job in checked_as(tuple[Job, ...], settings.get("jobs", ())):
        hours.setdefault(job.line, []).append(job.hours)
    for line, own in hours.items():
        if not isclose(fsum(own), total := float(settings.get("damage", {}).get(line, 0))):
            yield f"The jobs on line {quoted(line)} take {fsum(own):g} hours, but its damage is {total:g}."


def _in_mid_storm(study: Study, situation: _Situation) -> Study:
    study = _with_every_crew(study, situation)
    jobs, crews, log = by_line(study.record), study.roster.crews, list[Entry]()
    for work in sorted(situation.work, key=lambda work: work.start):
        if work.job > len(own := jobs.get(work.line, ())):
            raise InputError(
                f"Line {quoted(work.line)} has been worked on, so it must stay damaged."
            )
        log += _entries(study, own[work.job - 1], work, situation.hour)
    log.sort(key=lambda entry: entry.at)
    planned = dict[int, int]()
    for line, crew, *later in situation.planned:
        number, own = later[0] if later else 1, jobs.get(line, ())
        if number <= len(own) and 0 < crew <= len(crews):
            planned[own[number - 1].job.id] = crews[crew - 1].id
    promised = np.array([situation.promised.get(bus, 0.0) for bus in study.feeder.buses.names])
    orders = Orders(
        method=situation.method,
        jobs=tuple(planned),
        crews=tuple(planned.values()),
        opened=situation.opened,
        steps=_steps_of_format_1(study, situation) if situation.steps is None else situation.steps,
        promised=hours_by_name(study.feeder, promised),
    )
    record = study.record.extended(entries=log)
    return study.with_record(replace(record, now=situation.hour, orders=orders))


def _with_every_crew(study: Study, situation: _Situation) -> Study:
    """Finished work could name crews that the roster did not have. They join it as released."""
    missing = max((work.crew for work in situation.work), default=0) - len(study.roster)
    if missing <= 0:
        return study
    rows = study.options.crews.roster
    gone = Crew(id=rows[-1].id + rows[-1].count, count=missing, until_hour=0)
    return replace(study, options=study.options.changed(crews={"roster": (*rows, gone)}))


def _entries(study: Study, state: JobState, old: _Work, now: float) -> Iterator[Entry]:
    """Yield the entries by which a job stands as this snapshot had it."""
    job, crew = state.job.id, study.roster.id_at(old.crew - 1)
    arrival = None if study.options.crews.driving.enabled else old.departure
    work = Work(crew, old.start, old.departure, arrival, shift=old.shift)
    if not (old.is_reported or old.reported_at or old.told):
        yield Assumption(job, work, now)
        return
    start = old.start if "start" in old.told else None
    if old.finish is not None and old.is_reported:
        finish = old.finish if "finish" in old.told else None
        guess = work._replace(finish=old.finish)
        yield Progress(job, now, SOURCE, "done", crew, start, finish, guess=guess)
    elif old.start > now:
        yield Progress(job, now, SOURCE, "en route", crew, guess=work)
    else:
        at = min(now, old.reported_at or old.start)
        left = old.reported_at and state.hours - max(0.0, worked(old.start, at, *old.shift))
        yield Progress(
            job, at, SOURCE, "under way", crew, start, None, max(0.0, left or 0) or None, work
        )


def _steps_of_format_1(study: Study, situation: _Situation) -> tuple[Step, ...]:
    """That kept one tree, opened its lines at once, and closed each tie as its far end had power."""
    lines, buses = study.feeder.lines, study.feeder.buses.names
    changed = dict.fromkeys([*(situation.opened or ()), *situation.closed_at])
    refuse(f"The feeder has no line {quoted(name)}." for name in changed if name not in lines.index)
    steps = [
        Step(hour=0, action="open", line=name)
        for name in changed
        if not lines.normally_open[lines.index[name]]
    ]
    for name, hour in situation.closed_at.items():
        ends = (buses[end[lines.index[name]]] for end in (lines.from_bus, lines.to_bus))
        hour = max(hour, *(situation.promised.get(bus, 0) for bus in ends))
        steps.append(Step(hour=hour, action="close", line=name))
    return tuple(sorted(steps, key=lambda step: step.hour))
