"""Works out where each job stands from the table of jobs and the log.

A report beats an assumption, and a later report an earlier one. Reports are never moved to make them
fit each other. What is only the plan's word is timed again round them, as the crew would have been held up.
"""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from math import inf
from typing import Any, Literal, NamedTuple

from gridmend.study.jobs import Job
from gridmend.study.reports import ON_THE_JOB, Assumption, Entry, Progress, Revision, Work, standing
from gridmend.work.problem import SAME_HOUR
from gridmend.work.shifts import NO_REST, Shift, after_working, on_shift, worked

Stage = Literal["not started", "en route", "under way", "done", "on hold", "dropped"]
LATE_SHARE, MIN_LATE_HOURS = 0.5, 1.0
"""A late job is taken to need this share of its estimate more, and at least so many hours."""
MIN_HOURS = 1e-3
"""Of a finished job whose start has to be guessed."""
MIN_SHARE_WORKED = 0.5
"""A job that was assumed done, and cannot have had this share of its hours, was not done then."""
ALL_ASSUMED = ("status", "crew", "start", "finish")


class JobState(NamedTuple):
    job: Job
    """With every revision made. Its hours are the estimate."""
    hours: float
    """What it took, or will take in all."""
    stage: Stage = "not started"
    work: Work | None = None
    """Once it has a crew. The finish of a job under way is the one expected."""
    is_late: bool = False
    assumed: tuple[str, ...] = ()
    """Which of its status, crew, start, finish and hours nobody has reported."""
    known_at: float = 0.0
    """When its crew last said how long was left. Only the work from then on is uncertain."""
    word: Work | None = None
    """The plan's word for it as the log has that, unless a report has taken its place."""
    broken_off: tuple[Work, ...] = ()
    """Work that was done on it before it was put on hold. That is no part of `hours`."""

    @property
    def hours_before_holds(self) -> float:
        return sum(worked(one.start, one.finish or 0.0, *one.shift) for one in self.broken_off)

    @property
    def has_started(self) -> bool:
        return self.stage in ("under way", "done")

    @property
    def is_reported(self) -> bool:
        """Whether a report, and not just the plan, says that it has a crew."""
        return self.work is not None and "status" not in self.assumed

    @property
    def has_reported_finish(self) -> bool:
        return self.stage == "done" and "finish" not in self.assumed

    @property
    def down_since(self) -> float:
        """When its line failed. One that is said to have failed after its repair was down for the work."""
        if self.work and self.job.failed >= busy_until(self) - SAME_HOUR:
            return self.work.start
        return self.job.failed

    def taking(self, hours: float) -> "JobState":
        """Return this state if the job were to take these hours in all."""
        work = self.work
        if work and self.stage == "under way":
            work = work._replace(finish=after_working(work.start, hours, *work.shift))
        return self._replace(hours=hours, work=work)


def hours_still_needed(estimate: float) -> float:
    """Return what is assumed for a job that is late, if nobody says."""
    return max(MIN_LATE_HOURS, LATE_SHARE * estimate)


@dataclass(slots=True)
class _Tally:
    """What one job's entries come to, before other jobs are looked at."""

    job: Job
    status: Any = "not started"
    status_at: float = 0.0
    said: dict[str, Any] = field(default_factory=dict)
    """The crew, the start and the finish, as far as they were reported."""
    guess: Work | None = None
    word: Work | None = None
    """The plan's."""
    left: tuple[float, float] | None = None
    """When the hours left were given, and what they were."""
    is_late: bool = False
    late_at: float | None = None
    """When it was last called late, unless somebody has since said by how much."""
    broken_off: tuple[Work, ...] = ()

    def take(self, entry: Revision | Progress | Assumption) -> None:
        if isinstance(entry, Progress):
            self._take_progress(entry)
        elif isinstance(entry, Revision):
            self.job = self.job._replace(**entry.changes)
            if "hours" in entry.changes:
                self.left = self.late_at = None
                self.is_late = self.is_late and self.status == "under way"
        else:
            self.word = entry.work
            if entry.work is None and self.status == "en route":
                self.status, self.said = "not started", {}

    def _take_progress(self, report: Progress) -> None:
        status = report.status
        if status == "late":
            self.is_late, self.late_at = True, report.at
            # A job that has not begun only grows longer, and waits its turn.
            status = "under way" if report.guess else None
        if status not in (None, "reopened"):
            if status == "on hold" and self.status == "under way" and self.guess:
                self._break_off(self.guess._replace(**self.said), report.at)
            elif status not in ("under way", "done"):
                self.said, self.left = {}, self.left if self.broken_off else None
            elif status == "under way":
                self.said.pop("finish", None)
            self.status, self.status_at, self.word = status, report.at, None
        for name in ("crew", "start", "finish"):
            if (value := getattr(report, name)) is not None:
                self.said[name] = value
        if report.hours_left:
            self.left, self.late_at = (report.at, report.hours_left), None
        self.guess = report.guess or self.guess

    def _break_off(self, work: Work, hour: float) -> None:
        """Keep the work so far, and what is left of the job for whoever takes it up."""
        self.status_at = hour
        left = self.hours_in_all(work)[0] - worked(work.start, hour, *work.shift)
        self.said, self.left, self.late_at = {}, (hour, left), None
        self.broken_off += (work._replace(finish=hour),)

    def hours_in_all(self, work: Work | None) -> tuple[float, bool]:
        """Return the hours that the job will take, and whether they had to be guessed."""

        def worked_by(hour: float) -> float:
            return max(0.0, worked(work.start, hour, *work.shift)) if work else 0.0

        estimate = self.job.hours
        hours = estimate if self.left is None else worked_by(self.left[0]) + self.left[1]
        more = hours_still_needed(estimate)
        if self.late_at is not None:
            hours = max(hours, worked_by(self.late_at)) + more
        if work and hours <= worked_by(self.status_at) + SAME_HOUR:
            # It was still going after its time was up.
            return worked_by(self.status_at) + more, True
        return hours, self.late_at is not None


def states_of(jobs: Sequence[Job], log: tuple[Entry, ...], now: float) -> list[JobState]:
    """Return the state of each job at this hour, in the order of the table."""
    if not log:
        return [JobState(job, job.hours) for job in jobs]
    by_id, tallies = {job.id: job for job in jobs}, dict[int, _Tally]()
    for entry in standing(log):
        if isinstance(entry, Revision | Progress | Assumption):
            if entry.job not in tallies:
                tallies[entry.job] = _Tally(by_id[entry.job])
            tallies[entry.job].take(entry)
    states = {
        job.id: _as_reported(tallies[job.id], now)
        if job.id in tallies
        else JobState(job, job.hours)
        for job in jobs
    }
    tree_jobs = defaultdict(list)
    for state in states.values():
        if state.job.crew_kind == "tree" and state.job.line and state.stage != "dropped":
            tree_jobs[state.job.line].append(state.job.id)
    _take_the_plans_word(states, tallies.values(), tree_jobs, now)
    _hold_behind_trees(states, tree_jobs)
    for tally in (one for one in tallies.values() if one.broken_off):
        states[tally.job.id] = states[tally.job.id]._replace(broken_off=tally.broken_off)
    return [*states.values()]


def _as_reported(tally: _Tally, now: float) -> JobState:
    """Return a job's state by its reports alone."""
    has_newer_word = tally.status == "en route" and tally.word is not None
    if tally.status not in ON_THE_JOB or tally.guess is None or has_newer_word:
        hours, is_guessed = tally.hours_in_all(None)
        stage: Stage = "not started" if tally.status in ON_THE_JOB else tally.status
        assumed = ("hours",) * is_guessed
        return JobState(tally.job, hours, stage, None, tally.is_late, assumed, word=tally.word)
    work = tally.guess._replace(**tally.said)
    assumed = tuple(name for name in ("crew", "start") if name not in tally.said)
    if tally.status == "done":
        return _finished(tally, work, assumed)
    if tally.status == "en route":
        hours, _ = tally.hours_in_all(None)
        return JobState(tally.job, hours, "en route", work, tally.is_late, assumed)

    hours, is_guessed = tally.hours_in_all(work)
    finish = after_working(work.start, hours, *work.shift)
    is_done = finish <= now + SAME_HOUR
    assumed += ("status", "finish") * is_done + ("hours",) * is_guessed
    return JobState(
        tally.job,
        hours,
        "done" if is_done else "under way",
        work._replace(finish=finish),
        tally.is_late,
        assumed,
        tally.late_at or (tally.left[0] if tally.left else 0.0),
    )


def _finished(tally: _Tally, work: Work, assumed: tuple[str, ...]) -> JobState:
    finish = tally.status_at if work.finish is None else work.finish
    start = max(0.0, min(work.start, finish - MIN_HOURS))
    finish = max(finish, start + MIN_HOURS)
    shift = work.shift if _keeps_to(work.shift, start, finish) else NO_REST
    assumed += ("finish",) * ("finish" not in tally.said)
    work = work._replace(start=start, finish=finish, shift=shift)
    return JobState(tally.job, worked(start, finish, *shift), "done", work, tally.is_late, assumed)


def _keeps_to(shift: Shift, start: float, finish: float) -> bool:
    hours = worked(start, finish, *shift)
    return hours > 0 and abs(after_working(start, hours, *shift) - finish) <= SAME_HOUR


def busy_until(state: JobState) -> float:
    """Return the hour at which the crew of a job that has one is done with it, as far as is known."""
    finish = state.work.finish if state.work else None
    return inf if finish is None else finish


def _take_the_plans_word(
    states: dict[int, JobState],
    tallies: Collection[_Tally],
    tree_jobs: dict[str, list[int]],
    now: float,
) -> None:
    """Give each job that only the plan has as begun its times, or leave it as not started."""
    reported = defaultdict[int, list[tuple[float, float]]](list)
    for state in states.values():
        # A finished job of which no time was reported says nothing about the crew's other jobs.
        if state.work and not (state.is_reported and {"start", "finish"} <= {*state.assumed}):
            reported[state.work.crew].append((state.work.set_off, busy_until(state)))
    for earlier in (work for tally in tallies for work in tally.broken_off):
        reported[earlier.crew].append((earlier.set_off, earlier.finish or 0.0))
    for spans in reported.values():
        spans.sort()

    free = defaultdict[int, float](float)
    words = [(one.word, one) for one in tallies if one.word and not states[one.job.id].work]
    for word, tally in sorted(words, key=lambda pair: (pair[0].start, pair[1].job.id)):
        state = states[tally.job.id]
        if state.stage != "not started":
            continue
        ready = max(state.job.failed, state.job.not_before)
        if state.job.crew_kind == "line":
            trees = (states[tree] for tree in tree_jobs.get(state.job.line, ()))
            ready = max(
                [ready, *(busy_until(one) for one in trees if one.job.failed <= word.start)]
            )
        work = _fitted(word, state.hours, free[word.crew], ready, reported[word.crew], now)
        if work is None:
            free[word.crew] = inf
            continue
        states[tally.job.id] = state = _assumed(state, work, tally, now)
        free[word.crew] = busy_until(state)


def _fitted(
    word: Work, hours: float, free: float, ready: float, busy: list[tuple[float, float]], now: float
) -> Work | None:
    """Return the plan's times, put off until the crew is free and the job is ready, if that is past.

    `busy` has the spans in which reports have the crew elsewhere, in order. A job that has not
    started has no finish.
    """
    driving = worked(word.set_off, word.arrived, *word.shift)

    def leaving_at(departure: float) -> Work:
        arrival = word.arrived
        if departure > word.set_off + SAME_HOUR:
            departure = on_shift(departure, *word.shift)
            arrival = after_working(departure, driving, *word.shift)
        else:
            departure = word.set_off
        earliest = max(arrival, ready)
        if earliest > now + SAME_HOUR or word.start > now:
            return word._replace(start=arrival, departure=departure, arrival=None, finish=None)
        start = on_shift(earliest, *word.shift) if earliest > word.start + SAME_HOUR else word.start
        finish = after_working(start, hours, *word.shift) if start <= now else None
        return word._replace(start=start, departure=departure, arrival=arrival, finish=finish)

    if free >= now:
        return None
    work = leaving_at(free)
    for begins, ends in busy:
        finish = inf if work.finish is None else work.finish
        if ends <= work.set_off + SAME_HOUR or begins >= finish - SAME_HOUR:
            continue
        if finish <= now and worked(work.start, begins, *work.shift) >= MIN_SHARE_WORKED * hours:
            return work._replace(finish=begins)  # It must have been done early.
        if ends >= now:
            return None
        work = leaving_at(ends)
    return work if work.set_off < now else None


def _assumed(state: JobState, work: Work, tally: _Tally, now: float) -> JobState:
    assumed = (*(name for name in ALL_ASSUMED if name not in tally.said), *state.assumed)
    if work.finish is None:
        if tally.status == "en route":
            assumed = assumed[1:]
        return state._replace(stage="en route", work=work, assumed=assumed)
    if work.finish > now + SAME_HOUR:
        return state._replace(stage="under way", work=work, assumed=assumed)
    hours = state.hours
    if work.finish < after_working(work.start, hours, *work.shift) - SAME_HOUR:
        hours = worked(work.start, work.finish, *work.shift)
    return state._replace(hours=hours, stage="done", work=work, assumed=assumed)


def _hold_behind_trees(states: dict[int, JobState], tree_jobs: dict[str, list[int]]) -> None:
    """Line work cannot start while its line's tree work is on hold, so it is on hold too."""
    held = {
        line
        for line, own in tree_jobs.items()
        if any(states[one].stage == "on hold" for one in own)
    }
    for state in [*states.values()] if held else ():
        is_waiting = state.stage in ("not started", "en route") and state.job.crew_kind == "line"
        if is_waiting and state.job.line in held:
            states[state.job.id] = state._replace(stage="on hold", work=None, assumed=("status",))
