"""A list of the jobs that are done or under way."""

from collections import Counter
from collections.abc import Iterator
from functools import cached_property
from typing import Any, NamedTuple

from gridmend.basics.errors import InputError, counted, listed, quoted, refuse, suggestion
from gridmend.basics.quantities import REPAIR_HOURS, Quantity
from gridmend.formats.tables.durations import hours_in
from gridmend.formats.tables.line_lists import NAMING
from gridmend.formats.tables.matching import LineFinder, require_line_names
from gridmend.formats.tables.progress_cells import ProgressCells, failure_in
from gridmend.formats.tables.roster_list import kind_in
from gridmend.formats.tables.sheet import Row, Sheet
from gridmend.storm_room.marking import OF_A_WHOLE_TICKET, latest_jobs
from gridmend.storm_room.recorder import Sighting
from gridmend.storm_room.sheets import MAX_NAMED, SheetRecorder
from gridmend.study.state import MIN_HOURS, JobState
from gridmend.study.steps_taken import taken_steps
from gridmend.study.study import Study

COLUMNS = (*NAMING, "job", "status", "crew", "crew_name", "start", "finish", "hours_left")
OF_THE_JOB = ("ticket", "crew_kind", "failed")
JOB_NUMBER = Quantity("The job's number", 1, 1e6, whole=True)


class _Claim(NamedTuple):
    row: Row
    state: JobState
    said: Sighting


def read_status(sheet: Sheet, study: Study) -> Study:
    """It takes the place of the plan's word, but of no report whose row has not changed."""
    if not study.record.has_orders:
        raise InputError(f"{sheet.name}: say what hour it is now, and then load the status list.")
    if sheet.is_work_orders or ("finish" not in sheet and "hours_left" not in sheet):
        sheet.require("status")
    if not sheet.is_work_orders:
        sheet.report_unused([*COLUMNS, *OF_THE_JOB])
    if "ticket" not in sheet:
        require_line_names(sheet)
    cells, recorder = ProgressCells(study, adopts_names=True), SheetRecorder(study, sheet.name)
    jobs = _Jobs(sheet, recorder)
    for row in sheet:
        try:
            jobs.claim(row, cells.of_status_list(row))
        except InputError as error:
            row.complain(str(error))
    # Work orders that come back unmarked keep what they had only assumed.
    assumed = {job for job, claim in jobs.claims.items() if _is_only_assumed(claim.row)}
    for state in study.record.states:
        if state.job.id not in assumed:
            recorder.take_back_word(state)
    # What is best known goes first, since the rest is guessed round it.
    claims = [claim for job, claim in jobs.claims.items() if job not in assumed]
    for row, state, said in sorted(claims, key=_by_certainty):
        try:
            recorder.take_progress(state, said, **_if_reopened(row, said, study))
        except InputError as error:
            row.complain(str(error))
    refuse(sheet.problems_by_row)
    count = sum(claim.said.status not in (None, "not started") for claim in claims)
    sheet.report.notes.append(f"Read the status of {counted(count, 'repair')} from {sheet.name}.")
    changed = cells.with_names(recorder.finished())
    sheet.report.notes += _taken_back(study, changed)
    sheet.report.warnings += [
        f"{sheet.name}: {words}" for words in (*jobs.warnings, *recorder.warnings)
    ]
    return changed


def _taken_back(before: Study, after: Study) -> Iterator[str]:
    """Yield a sentence on the jobs, and one on the switching steps, that are no longer assumed."""
    states = after.record.state_by_id
    undone = [
        f"{one.job.ticket or one.job.line}{' (trees)' * (one.job.crew_kind == 'tree')}"
        for one in before.jobs
        if one.word and one.has_started and states[one.job.id].stage == "not started"
    ]
    if undone:
        yield (
            f"Back to not started, as only the plan had them begun ({len(undone):,}): "
            f"{listed(undone, MAX_NAMED)}."
        )
    taken = [
        Counter(f"{one.action} {one.line}" for one in taken_steps(own)) for own in (before, after)
    ]
    if steps := [*(taken[0] - taken[1]).elements()]:
        yield f"Switching no longer assumed ({len(steps):,}): {listed(steps, MAX_NAMED)}."


def _is_only_assumed(row: Row) -> bool:
    return "(assumed)" in (row.text("status") or row.text("so_far"))


def _by_certainty(claim: _Claim) -> tuple[bool, bool, float]:
    said, work = claim.said, claim.state.work
    hour = said.finish or (work.start if work else float("inf"))
    return said.crew is None, said.status != "done", hour


def _if_reopened(row: Row, said: Sighting, study: Study) -> dict[str, Any]:
    """Return what a row says of the new work of a ticket that is reopened."""
    if said.status != "reopened":
        return {}
    details: dict[str, Any] = {}
    if hours := row.amount("hours_left", REPAIR_HOURS) or hours_in(row)[0]:
        details |= {"hours": hours, "hours_from": "given", "cv": None}
    if failed := failure_in(row, study):
        details["failed"] = failed
    return details


class _Jobs:
    """Finds each row's job: by its ticket or its line, and then by its number, its kind or its crew."""

    def __init__(self, sheet: Sheet, recorder: SheetRecorder) -> None:
        self._sheet, self._recorder, self._study = sheet, recorder, recorder.study
        self.claims = dict[int, _Claim]()
        """By the job's id."""
        self._rows_of_ticket = Counter(sheet.texts("ticket"))
        self._guessed = dict[str, list[JobState]]()
        self._warnings = list[str]()

    @cached_property
    def _lines(self) -> LineFinder:
        return LineFinder(self._sheet, self._study.feeder)

    @property
    def warnings(self) -> list[str]:
        unsure = [
            name
            for name, states in self._guessed.items()
            if any(state.job.id not in self.claims for state in states)
        ]
        guess = (
            f"took the rows of {listed(unsure)} as the first of the line's jobs. "
            "Add a column 'job', with a number in each row, to say which they are."
        )
        return self._warnings + [guess] * bool(unsure)

    def claim(self, row: Row, said: Sighting) -> None:
        if (states := self._named(row, said)) is None or said.status is None:
            return
        fitting = self._fitting(row, said, states)
        is_whole_ticket = self._rows_of_ticket[row.text("ticket")] == 1 and not said.crew
        if row.text("ticket") and is_whole_ticket and said.status in OF_A_WHOLE_TICKET:
            for state in fitting[:-1]:
                self.claims[state.job.id] = _Claim(row, state, Sighting(said.status))
            fitting = fitting[-1:]
        elif len(fitting) > 1:
            self._guessed[fitting[0].job.line] = fitting
        unclaimed = [state for state in fitting if state.job.id not in self.claims]
        state = unclaimed[0] if unclaimed else self._for_a_second_row(row, said, fitting[0], states)
        self.claims[state.job.id] = _Claim(row, state, said)

    def _named(self, row: Row, said: Sighting) -> list[JobState] | None:
        """Return the jobs of a row's ticket or line, or None if the row has been faulted."""
        ticket, record = row.text("ticket"), self._study.record
        if ticket and (states := [one for one in record.called(ticket) if one.job.ticket]):
            return latest_jobs(states)
        if not (row.text("line") or row.text("from")) and "ticket" in self._sheet:
            known = [job.ticket for job in record.jobs] if len(self._sheet.problems) < 5 else []
            fault = f"There is no ticket {quoted(ticket)}.{suggestion(ticket, known)}"
            raise InputError(fault if ticket else "It names no ticket or line.")
        if not (line := self._lines.find(row)):
            return None
        if states := [self._study.jobs[job] for job in self._study.jobs_on(line)]:
            return states if row.text("job") else latest_jobs(states)
        return self._new_job(line, said) if said.status not in (None, "not started") else None

    def _new_job(self, line: str, said: Sighting) -> list[JobState]:
        """Work on a line that was not in the damage is a job, if the row says how long it takes."""
        end = said.finish or (said.hours_left and self._study.now + said.hours_left)
        if said.start is None:
            raise InputError(f"Line {quoted(line)} is not in the damage, so its start is needed.")
        if not end and said.status != "done":
            raise InputError(
                "A repair under way needs its hours left, or its start and an estimate."
            )
        hours = max((end or self._study.now) - said.start, MIN_HOURS)
        return [self._recorder.add(line=line, hours=hours)]

    def _fitting(self, row: Row, said: Sighting, states: list[JobState]) -> list[JobState]:
        """Return those of a ticket's or a line's jobs that the row could be about, in order."""
        same_crew = [
            state
            for state in states
            if state.work and state.work.crew == said.crew and "crew" not in state.assumed
        ]
        if len(same_crew) == 1 and not row.text("job") and same_crew[0].job.id not in self.claims:
            return same_crew
        own = [state for state in states if not state.job.shares]
        if len(own) == 1:
            if row.text("job") not in ("", "1") and not row.text("ticket"):
                # The column may hold a utility's own ticket numbers, so this is no fault.
                self._warnings.append(
                    "where a line has only one job, its row was taken as that job, whatever its number."
                )
            return own
        if number := int(row.amount("job", JOB_NUMBER) or 0):
            on_line = self._study.jobs_on(own[0].job.line)
            if number > len(on_line):
                raise InputError(f"Line {quoted(own[0].job.line)} has only {len(on_line)} jobs.")
            return [self._study.jobs[on_line[number - 1]]]
        kind, roster = kind_in(row, "crew_kind"), self._study.roster
        if not kind and said.crew and roster.count_of("tree"):
            kind = roster[said.crew].kind
        return [state for state in own if state.job.crew_kind == kind] or own

    def _for_a_second_row(
        self, row: Row, said: Sighting, state: JobState, states: list[JobState]
    ) -> JobState:
        """Another crew on the same job has a part of its own. Otherwise the later row is the newer."""
        first = self.claims[state.job.id]
        if said.crew and first.said.crew and said.crew != first.said.crew:
            parts = (one for one in states if one.job.shares and one.job.id not in self.claims)
            details = state.job._asdict() | {"shares": state.job.id, "reopens": 0, "pinned": 0}
            return next(parts, None) or self._recorder.add(**details)
        self._warnings.append(
            f"{self._sheet.unit}s {first.row.number} and {row.number} are about one job, "
            "so the later is taken."
        )
        return state
