"""Brings a study's jobs up to date from a list of damage or a newer sheet of tickets."""

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator
from typing import Any, NamedTuple

from gridmend.basics.errors import InputError, listed, refuse, within
from gridmend.storm_room.marking import latest_jobs
from gridmend.storm_room.recorder import Sighting
from gridmend.storm_room.sheets import Cells, SheetRecorder
from gridmend.study.jobs import Job, ticket_key
from gridmend.study.record import Record
from gridmend.study.reports import Status
from gridmend.study.state import JobState, busy_until
from gridmend.study.study import Study
from gridmend.work.problem import SAME_HOUR

WHOLE_SHARE = 2 / 3
"""A sheet with this much of the open tickets is the whole list."""
PLACING = ("line", "position", "doubt", "other_line")
ESTIMATE = ("hours", "hours_from", "cv")
"""Each of these two is one cell, however many fields it fills."""


class TicketRow(NamedTuple):
    details: Cells
    """The fields of the job that it would make by itself. Its hours are 0 for an intact line."""
    speaks_of: Collection[str]
    """The fields for which its sheet has a say."""
    said: Sighting
    name: str
    """Such as 'row 4'."""


class Update(NamedTuple):
    study: Study
    notes: list[str]
    warnings: list[str]


def updated_by_line(study: Study, name: str, rows: list[TicketRow]) -> Update:
    """In mid-storm, a line's rows take the place of its jobs of their kinds. Before, of all the damage."""
    if not study.record.has_orders:
        return _afresh(study, name, rows)
    sheet = _TicketSheet(study, name)
    damaged = {row.details["line"] for row in rows if row.details["hours"]}
    cleared = {row.details["line"] for row in rows} - damaged - {""}
    rows = [row for row in rows if row.details["hours"]]
    # Work on a line that has failed at another hour is other work.
    fields = ("line", "crew_kind", *["failed"] * any("failed" in row.speaks_of for row in rows))

    def key(cells: Cells) -> Hashable:
        return tuple(cells[field] for field in fields) if cells["line"] else _whole_row(cells)

    wanted = {key(row.details) for row in rows}
    states = [one for one in study.record.states if not one.job.shares]
    for state in sheet.take_rows(rows, latest_jobs(states), key):
        if state.job.line in cleared or key(sheet.last_cells[state.job.id]) in wanted:
            sheet.close(state)
    return Update(sheet.finished(), [], sheet.warnings)


def updated_by_ticket(study: Study, name: str, rows: list[TicketRow], may_be_whole: bool) -> Update:
    """A sheet with most of the open tickets is the whole list, so those that it lacks are closed."""
    record = study.record
    if not record.has_orders and not any(job.ticket for job in record.jobs):
        return _afresh(study, name, rows)
    sheet = _TicketSheet(study, name)
    states = latest_jobs([one for one in record.states if not one.job.shares])
    missing = sheet.take_tickets([row for row in rows if row.details["ticket"]], states)
    unnumbered = [one for one in states if not one.job.ticket]
    sheet.take_rows([row for row in rows if not row.details["ticket"]], unnumbered, _whole_row)

    def count_open(own: Iterable[JobState]) -> int:
        return sum(bool(one.job.ticket) and one.stage not in ("done", "dropped") for one in own)

    if may_be_whole and count_open(missing) <= (1 - WHOLE_SHARE + 1e-9) * count_open(states):
        for state in filter(sheet.close, missing):
            sheet.warn(
                "took it as the whole list, and so closed the open tickets that it lacks: {}.",
                state,
            )
    return Update(sheet.finished(), sheet.notes or ["no ticket has changed."], sheet.warnings)


def _afresh(study: Study, name: str, rows: list[TicketRow]) -> Update:
    """Return a study whose only jobs are these rows."""
    sheet = _TicketSheet(study.with_record(Record()), name)
    sheet.take_rows(rows, [], _whole_row)
    return Update(sheet.finished(), sheet.left_out_notes, sheet.warnings)


def _whole_row(cells: Cells) -> Hashable:
    """A row with no number is the same as before if all that tells it apart is."""
    return tuple(cells[name] for name in ("line", "position", "crew_kind", "damage", "failed"))


class _TicketSheet(SheetRecorder):
    def __init__(self, study: Study, name: str) -> None:
        super().__init__(study, name)
        self._left_out = list[str]()

    @property
    def left_out_notes(self) -> list[str]:
        return [f"left out as closed: {listed(self._left_out)}."] if self._left_out else []

    @property
    def notes(self) -> list[str]:
        return super().notes + self.left_out_notes

    def take_tickets(self, rows: list[TicketRow], states: list[JobState]) -> list[JobState]:
        """Take each row as its ticket's job of the same kind, or else of another.

        Return the jobs left over.
        """
        states = [state for state in states if state.job.ticket]
        pairs, rows, states = self._paired(
            rows, states, lambda cells: (ticket_key(cells["ticket"]), cells["crew_kind"])
        )
        more, rows, states = self._paired(rows, states, lambda cells: ticket_key(cells["ticket"]))
        self._take([*pairs, *more, *((row, None) for row in rows)])
        # The one row of a ticket that is done, held or closed speaks for all of its jobs.
        said = {ticket_key(row.details["ticket"]): row.said for row, _ in pairs + more}
        missing = []
        for state in states:
            own = said.get(ticket_key(state.job.ticket))
            if own and own.status in ("done", "dropped", "on hold"):
                self._take_status(state, Sighting(own.status))
            else:
                missing.append(state)
        return missing

    def take_rows(
        self, rows: list[TicketRow], states: list[JobState], key: Callable[[Cells], Hashable]
    ) -> list[JobState]:
        """Take each row as the next job with the same key, or else as a new one.

        Return the jobs left over.
        """
        pairs, rows, states = self._paired(rows, states, key)
        self._take([*pairs, *((row, None) for row in rows)])
        return states

    def _paired(
        self, rows: list[TicketRow], states: list[JobState], key: Callable[[Cells], Hashable]
    ) -> tuple[list[tuple[TicketRow, JobState]], list[TicketRow], list[JobState]]:
        """Return the rows that have a job with that job, and then the rows and the jobs that have none."""
        waiting = defaultdict[Hashable, list[JobState]](list)
        for state in reversed(states):
            waiting[key(self.last_cells[state.job.id])].append(state)
        pairs, new = [], []
        for row in rows:
            if own := waiting.get(key(row.details)):
                pairs.append((row, own.pop()))
            else:
                new.append(row)
        taken = {state.job.id for _, state in pairs}
        return pairs, new, [state for state in states if state.job.id not in taken]

    def _take(self, pairs: Iterable[tuple[TicketRow, JobState | None]]) -> None:
        problems = list[str]()
        for row, state in pairs:
            try:
                with within(f"{self.source}, {row.name}"):
                    if state is None:
                        self._take_new(row)
                    else:
                        self._take_known(row, state)
            except InputError as error:
                problems += error.problems
        refuse(problems)

    def _take_new(self, row: TicketRow) -> None:
        if self._status(row.said) == "dropped":
            self._left_out.append(row.details["ticket"] or row.name)
        elif row.details["hours"]:
            state = self.add(**row.details)
            self.note("Added", state)
            self._take_status(state, row.said)

    def _take_known(self, row: TicketRow, state: JobState) -> None:
        last = self.last_cells[state.job.id]
        changes, said = dict(self._changed_cells(row, state, last)), row.said
        if not changes.get("hours", True):
            changes, said = {}, Sighting("dropped")
        fails_again = changes.get("failed", 0.0) >= busy_until(state) - SAME_HOUR
        is_reopened = said.status == "reopened" and last["status"] != "reopened"
        if state.stage == "done" and (is_reopened or fails_again):
            self._take_failure(row, state, changes, fails_again)
            return
        if said.status is None and last["status"] == "dropped" and "line" in row.speaks_of:
            said = Sighting("not started")  # It is back on the list.
        if state.work and ({"line", "crew_kind"} & set(changes)):
            self.warn("did not move {} or change their kind, since a crew has begun them.", state)
            changes = {
                name: own for name, own in changes.items() if name not in (*PLACING, "crew_kind")
            }
        if changes:
            state = self.revise(state, changes)
            self.note("Changed", state)
        if said.status == "not started" and state.stage == "done" and state.word:
            self.warn("open here, but assumed done: {}. Mark any that is not done.", state)
        self._take_status(state, said)

    def _take_failure(
        self, row: TicketRow, state: JobState, changes: Cells, is_timed: bool
    ) -> None:
        """Add the new work of a finished ticket whose line has failed again."""
        details = {name: own for name, own in changes.items() if name != "failed" or is_timed}
        self.note("Reopened", state)
        again = self.reopen(state, **details)
        if details:
            self.revise(again, details)  # The next sheet's cells are compared with these.
        if not is_timed:
            self.warn("nothing says when {} failed again, so that is taken as now.", state)
        if row.said.status != "reopened":
            self._take_status(again, row.said)

    def _changed_cells(
        self, row: TicketRow, state: JobState, last: Cells
    ) -> Iterator[tuple[str, Any]]:
        new, job = row.details, state.job
        plain = [name for name in row.speaks_of if name not in (*PLACING, *ESTIMATE, "ticket")]
        changed = {name: new[name] for name in plain if new[name] != last[name]}
        if "failed" in changed and job.reopens:
            # The cell may still hold the first failure, which is no news of this one.
            first = self.study.record.state_by_id[job.reopens]
            if changed["failed"] < busy_until(first) - SAME_HOUR:
                del changed["failed"]
        if "failed" in changed and job.is_failure_assumed:
            changed["is_failure_assumed"] = False
        yield from changed.items()
        if "line" in row.speaks_of and any(
            new[name] != last[name] for name in ("line", "position")
        ):
            is_settled = (
                job.line and new["position"] == job.position and (new["doubt"] or not new["line"])
            )
            if not is_settled:
                yield from (
                    (name, new[name]) for name in PLACING if new[name] != getattr(job, name)
                )
        if "hours" in row.speaks_of and _estimate_cell(new) != _estimate_cell(last):
            yield from ((name, new[name]) for name in ESTIMATE)
        elif job.hours_from != "given" and {"damage", "count"} & set(changed):
            now = job._replace(**changed)
            yield from self.study.options.tickets.catalogue.estimate(now.damage, now.count).items()

    def _status(self, said: Sighting) -> Status | None:
        """Until time has passed nothing can have been done, so a ticket that is done needs no work."""
        if said.status == "done" and not self.now:
            return "dropped"
        if said.status in ("en route", "under way", "late") and not self.study.record.has_orders:
            return "not started"
        return said.status

    def _take_status(self, state: JobState, said: Sighting) -> None:
        if (status := self._status(said)) != said.status:
            said = Sighting(status)
        self.take_progress(state, said)

    def close(self, state: JobState) -> bool:
        """Drop a job that the sheet no longer lists, unless a crew has it. Return whether it was dropped."""
        if (
            state.stage in ("done", "dropped")
            or self.last_cells[state.job.id]["status"] == "dropped"
        ):
            return False
        if state.work:
            self.note("Closed, but kept as a crew is on it", state)
            return False
        return self.take_progress(state, Sighting("dropped"))


def _estimate_cell(cells: Cells) -> object:
    """Return what the cell of hours holds. It is empty where the hours are the catalogue's."""
    return (cells["hours"], cells["cv"]) if cells["hours_from"] == "given" else None


def doubtful(study: Study) -> list[Job]:
    """Return the tickets whose lines a user should settle, with the unplaced first."""
    in_doubt = (state for state in study.record.placed if state.job.doubt)
    return [state.job for state in (*study.record.unplaced, *in_doubt)]


def settled(study: Study, job: Job, line: str | None) -> Study:
    """Return the study with this ticket on this line, or dropped if there is none."""
    if not line:
        return study.with_job_changed(job.id, hours=0)
    return study.with_job_changed(job.id, line=line, doubt="", other_line="")
