"""The entries of a storm's log. Each says what happened, when that was told, and by whom.

Reports are only ever added. One that was wrong is withdrawn by a later one.
"""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import AfterValidator, Discriminator, Field, Tag

from gridmend.study.jobs import SCREEN, Id, checked_details
from gridmend.work.shifts import DAY, NO_REST

Time = Annotated[float, Field(ge=0, le=1e12)]
"""An hour of the storm. A log is long, so this is checked without a call into Python."""
Status = Literal[
    "not started", "en route", "under way", "late", "done", "on hold", "dropped", "reopened"
]
ON_THE_JOB = ("en route", "under way", "done")
"""The statuses of a job that has a crew."""


class Work(NamedTuple):
    """Who has a job, and when."""

    crew: Id
    start: Time
    departure: Time | None = None
    """When the crew set off, if that was before its start."""
    arrival: Time | None = None
    """When it got there, if it then had to wait."""
    finish: Time | None = None
    shift: tuple[Time, Annotated[float, Field(gt=0, le=DAY)]] = NO_REST
    """The crew's at the time. The job keeps it, so that a new roster does not change the past."""

    @property
    def set_off(self) -> float:
        return min(self.arrived, self.start if self.departure is None else self.departure)

    @property
    def arrived(self) -> float:
        return self.start if self.arrival is None else min(self.arrival, self.start)


class Revision(NamedTuple):
    """A change to a job's details, such as its estimate or its line."""

    job: Id
    changes: Annotated[Mapping[str, Any], AfterValidator(checked_details)]
    at: Time = 0.0
    source: str = SCREEN


class Progress(NamedTuple):
    """How far a job has come. A field that is None was not said."""

    job: Id
    at: Time = 0.0
    source: str = SCREEN
    status: Status | None = None
    crew: Id | None = None
    start: Time | None = None
    finish: Time | None = None
    hours_left: Time | None = None
    guess: Work | None = None
    """What is assumed of the work wherever no report says."""


class Assumption(NamedTuple):
    """The plan's word that a crew has set off for a job. None takes that word back."""

    job: Id
    work: Work | None
    at: Time = 0.0


class StepReport(NamedTuple):
    """That a switching step was taken, was not taken yet, or was skipped."""

    line: str
    action: Literal["open", "close"]
    occurrence: Id = 0
    """How many steps before it in the switching order do the same to that line."""
    taken_at: Time | None = None
    at: Time = 0.0
    source: str = SCREEN
    due: Time | None = None
    """Its hour in the list at the time, which holds again if this report is withdrawn."""
    is_time_assumed: bool = False
    is_skipped: bool = False


class Withdrawal(NamedTuple):
    """That an earlier report was wrong."""

    withdraws: Id
    """Its place in the log, from 1."""
    at: Time = 0.0
    source: str = SCREEN


def _kind_of(entry: object) -> str:
    """Tell a stored entry's kind by a key that only that kind has."""
    keys = entry if isinstance(entry, dict) else getattr(entry, "_fields", ())
    for key in ("work", "changes", "action", "withdraws"):
        if key in keys:
            return key
    return "progress"


Entry = Annotated[
    Annotated[Revision, Tag("changes")]
    | Annotated[Progress, Tag("progress")]
    | Annotated[Assumption, Tag("work")]
    | Annotated[StepReport, Tag("action")]
    | Annotated[Withdrawal, Tag("withdraws")],
    Discriminator(_kind_of),
]
JobEntry = Revision | Progress | Assumption


def standing(log: tuple[Entry, ...]) -> list[Entry]:
    """Return the entries that have not been withdrawn, in order."""
    withdrawn = {entry.withdraws for entry in log if isinstance(entry, Withdrawal)}
    return [entry for place, entry in enumerate(log, 1) if place not in withdrawn]
