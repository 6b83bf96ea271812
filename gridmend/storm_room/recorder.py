"""Writes what is said of jobs into a storm's log, each report with a guess at whatever it leaves unsaid."""

from collections import defaultdict
from collections.abc import Callable
from functools import cached_property
from math import inf
from typing import Any, NamedTuple

from gridmend.basics.errors import InputError
from gridmend.study.driving import drive_hours
from gridmend.study.editing import can_take
from gridmend.study.jobs import SCREEN, Job
from gridmend.study.reports import ON_THE_JOB, Assumption, Entry, Progress, Revision, Status, Work
from gridmend.study.state import JobState, busy_until, hours_still_needed
from gridmend.study.study import Study
from gridmend.work.problem import SAME_HOUR
from gridmend.work.shifts import after_working, worked

MIN_GUESSED_HOURS = 0.1
"""No finished job is guessed to have taken less."""


class Sighting(NamedTuple):
    """What a mark or a sheet's row says of a job. A field that is None was not said."""

    status: Status | None = None
    crew: int | None = None
    start: float | None = None
    finish: float | None = None
    hours_left: float | None = None
    likely_start: float | None = None
    likely_finish: float | None = None
    """These two are a plan's, as work orders that come back have them. They only guide a guess."""


SAID = ("status", "crew", "start", "finish", "hours_left")
"""The fields of a `Sighting` that go into a report."""


class Recorder:
    """Gathers jobs and reports from one source. It sees the study as it was before any of them."""

    def __init__(
        self,
        study: Study,
        source: str = SCREEN,
        planned_crew: Callable[[int], int | None] | None = None,
    ) -> None:
        """`planned_crew` gives the id of the crew that the user expects to have a job, by the job's."""
        self.study, self.source, self.now = study, source, study.now
        self._planned_crew = planned_crew or self._crew_in_orders.get
        self._jobs, self._entries, self._next_id = list[Job](), list[Entry](), study.record.next_id

    def finished(self) -> Study:
        record = self.study.record.extended(self._jobs, self._entries)
        return self.study if record is self.study.record else self.study.with_record(record)

    def add(self, **details: Any) -> JobState:
        job = Job(**details)._replace(id=self._next_id, at=self.now, source=self.source)
        self._jobs.append(job)
        self._next_id += 1
        return JobState(job, job.hours)

    def revise(self, state: JobState, changes: dict[str, Any]) -> JobState:
        self._entries.append(Revision(state.job.id, changes, self.now, self.source))
        hours = state.hours if state.stage == "done" else changes.get("hours", state.hours)
        return state._replace(job=state.job._replace(**changes), hours=hours)

    def take_back_word(self, state: JobState) -> None:
        """Stop assuming that a crew has set off for this job."""
        if state.word:
            self._entries.append(Assumption(state.job.id, None, self.now))

    def reopen(self, state: JobState, **details: Any) -> JobState:
        """Add the work of a finished job's line failing again. With no hour given, that is now."""
        if not state.is_reported:
            self.report(state, Sighting("done"))
        fresh = {"failed": self.now, "is_failure_assumed": "failed" not in details, "shares": 0}
        fresh |= {"not_before": 0.0, "pinned": 0, "reopens": state.job.id}
        again = self.add(**state.job._asdict() | fresh | details)
        self.report(again, Sighting("reopened"))
        return again

    def report(self, state: JobState, said: Sighting) -> None:
        self._check(state, said)
        has_begun = state.has_started or said.start is not None or self.source != SCREEN
        guess = None
        if said.status in ON_THE_JOB or (said.status == "late" and (has_begun or said.hours_left)):
            guess = self._guess(state, said)
        if guess and said.status == "done" and not said.finish and state.has_reported_finish:
            # If the finish that was reported is withdrawn, this guess must not bring it back.
            finish = after_working(guess.start, state.job.hours, *guess.shift)
            guess = guess._replace(finish=min(finish, self.now))
        fields = {name: getattr(said, name) for name in SAID}
        self._entries.append(Progress(state.job.id, self.now, self.source, guess=guess, **fields))

    def _check(self, state: JobState, said: Sighting) -> None:
        words = self.study.clock.hour_or_time
        if said.status in (*ON_THE_JOB, "late") and not self.study.record.has_orders:
            raise InputError("Say what time it is now, and then mark the jobs.")
        if said.status == "done" and not self.now:
            raise InputError(
                "No time has passed yet. Say what time it is now, and then report it done."
            )
        if max(said.start or 0, said.finish or 0) > self.now + SAME_HOUR:
            raise InputError(f"It is reported for a time after the present, {words(self.now)}.")
        start, finish = said.start, said.finish
        if state.has_started and state.work and said.status in (None, "done"):
            start = state.work.start if start is None and "start" not in state.assumed else start
            finish = state.work.finish if finish is None and state.has_reported_finish else finish
        if finish is not None and finish <= (start or 0):
            raise InputError(
                f"It was done at {words(finish)}, before it began at {words(start or 0)}."
            )

    @cached_property
    def _crew_in_orders(self) -> dict[int, int]:
        orders = self.study.record.without_kept_plan().orders
        return dict(zip(orders.jobs, orders.crews, strict=True)) if orders else {}

    @cached_property
    def _work_by_crew(self) -> dict[int, dict[int, JobState]]:
        """Each crew's jobs by their ids, with those reported since the recorder began."""
        found = defaultdict[int, dict[int, JobState]](dict)
        for state in self.study.record.states:
            if state.work:
                found[state.work.crew][state.job.id] = state
        return found

    def _guess(self, state: JobState, said: Sighting) -> Work:
        """Return the job's crew and times: as they are said, or as they were, or else as is likeliest."""
        if state.work:
            self._work_by_crew[state.work.crew].pop(state.job.id, None)
        crew = said.crew or self._likely_crew(state, said)
        before = state.work if state.work and state.work.crew == crew else None
        shift = before.shift if before else self.study.shifts[self.study.roster.place_of[crew]]
        work = Work(crew, self.now, shift=shift)
        if said.status == "en route":
            work = (
                before if before and state.stage == "en route" else self._setting_off(state, work)
            )
        else:
            work = self._timed(state, said, work)
        if before and work.start == before.start:
            work = work._replace(departure=before.departure, arrival=before.arrival)
        elif before and said.status != "en route" and before.set_off < before.arrived:
            driving = worked(before.set_off, before.arrived, *shift)
            work = work._replace(departure=self._start_for(state, crew, work.start, driving))
        self._work_by_crew[crew][state.job.id] = JobState(state.job, state.hours, work=work)
        return work

    def _likely_crew(self, state: JobState, said: Sighting) -> int:
        """Return the crew that has the job or is planned for it, unless reports have that one elsewhere."""
        roster, kind = self.study.roster, state.job.crew_kind
        usual = state.work.crew if state.work else self._planned_crew(state.job.id)
        if usual and state.is_reported:
            return usual
        able = (crew.id for crew in roster.crews if can_take(roster, crew.id, kind))
        crews = [usual, *able] if usual in roster.place_of else [*able]
        if said.status == "done" and said.finish is None and usual in roster.place_of:
            return usual
        end = inf if said.status != "done" else said.finish or self.now
        begin = min(end, self.now) - MIN_GUESSED_HOURS if said.start is None else said.start
        begin = self.now if end == inf and said.start is None else begin
        return next((crew for crew in crews if self._is_free(crew, begin, end)), crews[0])

    def _is_free(self, crew: int, begin: float, end: float) -> bool:
        return not any(
            one.work and one.work.set_off < end - SAME_HOUR and busy_until(one) > begin + SAME_HOUR
            for one in self._work_by_crew[crew].values()
            if one.word is None
        )

    def _setting_off(self, state: JobState, work: Work) -> Work:
        own = [one for one in self._work_by_crew[work.crew].values() if one.job.line]
        last = max(own, key=lambda one: one.work.start if one.work else 0.0, default=None)
        driving = drive_hours(self.study, work.crew, last.job.line if last else "", state.job.line)
        return work._replace(
            start=after_working(self.now, driving, *work.shift), departure=self.now
        )

    def _timed(self, state: JobState, said: Sighting, work: Work) -> Work:
        """Return the work of a job that has started, with its finish if it is done."""
        so_far = state.work if state.has_started else None
        start = said.start if said.start is not None else said.likely_start
        start = so_far.start if start is None and so_far else start
        if said.status != "done":
            if start is None and self.source != SCREEN:
                # A sheet may be hours old, so the job is taken to be well along.
                left = said.hours_left or hours_still_needed(state.hours)
                start = self._start_for(state, work.crew, self.now, state.hours - left)
            return work._replace(start=self.now if start is None else start)

        finish = said.finish or said.likely_finish
        if finish is None and so_far and state.stage == "done" and start == so_far.start:
            finish = so_far.finish
        elif finish is None and said.start is not None:
            finish = after_working(said.start, state.hours, *work.shift)
        finish = min(finish or inf, self.now)
        if start is None or (said.start is None and start > finish - MIN_GUESSED_HOURS):
            latest = max(0.0, finish - MIN_GUESSED_HOURS)
            start = min(
                latest, self._start_for(state, work.crew, latest, state.hours - (finish - latest))
            )
        return work._replace(start=start, finish=finish)

    def _start_for(self, state: JobState, crew: int, hour: float, worked: float) -> float:
        """Return the start of a job that has had so many hours by this hour, if its crew was free."""
        ends = (busy_until(one) for one in self._work_by_crew[crew].values())
        free = max((end for end in ends if end <= hour + SAME_HOUR), default=0.0)
        return min(hour, max(free, state.job.failed, hour - worked))
