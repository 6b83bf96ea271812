"""Turns `damage`, `jobs` and `unplaced` into changes to the record, and reads them back from it."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import zip_longest
from math import fsum, isclose
from typing import Any

from gridmend.basics.checked import FrozenDict, checked_as
from gridmend.basics.errors import InputError, quoted, refuse, within
from gridmend.basics.quantities import REPAIR_HOURS
from gridmend.study.jobs import CATALOGUE, DETAILS, SCREEN, Job, checked_details
from gridmend.study.record import Record
from gridmend.study.reports import Entry, JobEntry, Progress, Revision
from gridmend.study.state import JobState
from gridmend.work.catalogue import Catalogue
from gridmend.work.problem import SAME_HOUR
from gridmend.work.shifts import after_working, worked

Details = dict[str, Any]
"""Some of a job's fields."""
BEYOND_HOURS = tuple(name for name in DETAILS if name not in ("line", "hours"))


def by_line(record: Record) -> dict[str, list[JobState]]:
    found = defaultdict(list)
    for state in record.placed:
        found[state.job.line].append(state)
    return dict(found)


def damage_of(record: Record) -> Mapping[str, float]:
    """Return each damaged line's hours in all."""
    return FrozenDict(
        {line: fsum(one.hours for one in own) for line, own in by_line(record).items()}
    )


def jobs_of(record: Record) -> tuple[Job, ...]:
    """Return the jobs of the lines of which `damage` does not say all, with their real hours."""
    listed = (own for own in by_line(record).values() if own[1:] or _says_more(own[0].job))
    return tuple(one.job._replace(hours=one.hours) for own in listed for one in own)


def _says_more(job: Job) -> bool:
    return any(getattr(job, name) != Job._field_defaults[name] for name in BEYOND_HOURS)


class JobEditor:
    """Gathers a user's changes to jobs, and makes a new record of them.

    Until a storm is being run, a job with no ticket and no reports is a draft, which is changed where
    it stands. Any other change is a report.
    """

    def __init__(self, record: Record, source: str = SCREEN) -> None:
        self._record, self._source, self._next_id = record, source, record.next_id
        self._reported = {entry.job for entry in record.log if isinstance(entry, JobEntry)}
        self._table = {job.id: job for job in record.jobs}
        self._entries = list[Entry]()

    def _is_draft(self, job: Job) -> bool:
        return not (self._record.has_orders or job.ticket or job.id in self._reported)

    def add(self, line: str, hours: float, **details: Any) -> None:
        job = Job(line, hours, self._next_id, at=self._record.now, **details)
        self._table[job.id], self._next_id = job, job.id + 1

    def revise(self, state: JobState, details: Details) -> None:
        """`details` may repeat what the job has. Its hours are in all, as `JobState.hours` has them."""
        job = state.job
        present = job._replace(hours=state.hours)
        changes = {name: own for name, own in details.items() if own != getattr(present, name)}
        if not changes:
            return
        if "hours" in changes:
            _check_new_hours(state, changes["hours"], self._record.now)
            changes = {"hours_from": "given", "cv": None} | changes
            changes |= {name: details[name] for name in ("hours_from", "cv") if name in details}
        if state.work and {"line", "crew_kind"} & set(changes):
            raise InputError(f"A crew has begun {job.title}. Mark it as not started first.")
        if "failed" in changes:
            changes.setdefault("is_failure_assumed", False)
        if self._is_draft(job):
            self._table[job.id] = job._replace(**changes)
        else:
            self._entries.append(Revision(job.id, changes, self._record.now, self._source))

    def drop(self, state: JobState) -> None:
        if state.has_started:
            raise InputError(
                f"Line {quoted(state.job.line)} has been worked on, so it must stay damaged. "
                "If that is wrong, mark the job as not started first."
            )
        if self._is_draft(state.job):
            del self._table[state.job.id]
        else:
            self._entries.append(Progress(state.job.id, self._record.now, self._source, "dropped"))

    def put(self, line: str, present: Sequence[JobState], wanted: Sequence[Details]) -> None:
        """Make these the jobs of a line. Each takes the place of the one that it has the id or place of."""
        by_id = {state.job.id: state for state in present}
        own = [by_id.pop(details.get("id", 0), None) for details in wanted]
        others = iter([*by_id.values()])
        own = [state or next(others, None) for state in own]
        for state, details in zip_longest([*own, *others], wanted):
            details = {name: details[name] for name in details or () if name in DETAILS}
            if not details.get("hours"):
                if state:
                    self.drop(state)
            elif state:
                self.revise(state, details | {"line": line})
            else:
                self.add(**details | {"line": line})

    def finished(self) -> Record:
        jobs = tuple(self._table.values())
        if not self._entries and jobs == self._record.jobs:
            return self._record
        return replace(
            self._record.without_kept_plan(), jobs=jobs, log=(*self._record.log, *self._entries)
        )


def _check_new_hours(state: JobState, hours: float, now: float) -> None:
    if not state.has_started or state.work is None:
        return
    start, shift = state.work.start, state.work.shift
    is_over = after_working(start, hours, *shift) < now - SAME_HOUR
    if state.stage == "done" and (state.is_reported or is_over):
        raise InputError(
            f"It is done and took {state.hours:g} hours. To correct that, report its start and "
            "finish. If the line has failed again, add a job."
        )
    if is_over:
        so_far = worked(start, now, *shift)
        raise InputError(
            f"It has been under way for {so_far:g} hours, so it takes longer than that."
        )


def record_after(record: Record, changes: Mapping[str, Any]) -> Record:
    """Return the record with these shorthand settings applied."""
    present = by_line(record)
    damage = changes["damage"] if "damage" in changes else damage_of(record)
    if not isinstance(damage, Mapping):
        raise InputError("Repair hours must be given by line name.")
    wanted: dict[str, Any] = {str(line): given for line, given in damage.items()}
    if "jobs" in changes:
        # A line that is not among them keeps only its hours, as one job.
        for line in (line for line in wanted if line in present):
            if not isinstance(wanted[line], list | tuple):
                wanted[line] = [{"hours": wanted[line]}]
        listed = defaultdict(list)
        for job in checked_as(tuple[Job, ...], changes["jobs"]):
            listed[job.line].append(job)
        wanted |= listed
    unplaced = [state.job for state in record.unplaced]
    if "unplaced" in changes:
        unplaced = [*checked_as(tuple[Job, ...], changes["unplaced"])]
    if not (record.has_orders or unplaced or any(wanted.get(line) for line in present)):
        record, present = Record(), {}  # Nothing stays, so this is another storm.

    editor, problems = JobEditor(record), list[str]()
    editor.put("", record.unplaced, [job._asdict() for job in unplaced])
    for line in {**wanted, **present}:
        try:
            _put_line(editor, line, present.get(line, ()), wanted.get(line, 0))
        except InputError as error:
            is_named = all(problem.startswith("Line ") for problem in error.problems)
            problems += (
                one if is_named else f"Line {quoted(line)}: {one}" for one in error.problems
            )
    refuse(problems)
    return editor.finished()


def _put_line(editor: JobEditor, line: str, present: Sequence[JobState], given: object) -> None:
    """`given` is the line's hours in all, or a list that has each job or just its hours."""
    if isinstance(given, list | tuple):
        editor.put(line, present, [*map(_as_details, given)])
        return
    total = REPAIR_HOURS.check(given)
    if not present:
        if total:
            editor.add(line, total)
    elif not isclose(total, fsum(state.hours for state in present)):
        editor.put(line, present, [{"hours": hours} for hours in _shared(total, present)])


def _as_details(given: object) -> Details:
    if isinstance(given, Job):
        return given._asdict()
    if not isinstance(given, Mapping):
        return {"hours": REPAIR_HOURS.check(given)}
    if not REPAIR_HOURS.check(given.get("hours")):
        return {}
    usual = {name: Job._field_defaults[name] for name in BEYOND_HOURS}
    return usual | checked_details(given) | {"id": given.get("id", 0)}


def _shared(total: float, present: Sequence[JobState]) -> list[float]:
    """Return each job's hours, once those that are not done have shared the change in the total."""
    if not total or len(present) == 1:
        return [total]
    past = fsum(state.hours for state in present if state.stage == "done")
    rest = fsum(state.hours for state in present if state.stage != "done")
    if not rest or total <= past:
        raise InputError(f"Its finished jobs took {past:g} hours. The past is fixed.")
    scale = (total - past) / rest
    return [state.hours * (1 if state.stage == "done" else scale) for state in present]


def estimated_again(record: Record, catalogue: Catalogue) -> Record:
    """Give the catalogue's hours to each job that has not begun and has none of its own."""
    editor = JobEditor(record, CATALOGUE)
    for state in _by_catalogue(record.states):
        estimate = catalogue.estimate(state.job.damage, state.job.count)
        if estimate["hours"] != state.job.hours:
            with within(state.job.title):
                editor.revise(state, checked_details(estimate))
    return editor.finished()


def _by_catalogue(states: Iterable[JobState]) -> Iterable[JobState]:
    for state in states:
        if state.job.hours_from != "given" and not state.work and not state.is_late:
            yield state
