"""A row of the table of jobs."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import Field

from gridmend.basics.checked import FROZEN, Coordinate, FrozenDict, checked_as, ranged
from gridmend.basics.quantities import SPREAD
from gridmend.work.settings import COUNT, JOB_HOURS, Hour

Id = Annotated[int, Field(ge=0, le=2**31)]
"""Of a job or a crew. They count from 1, and 0 stands for none."""
SCREEN, CATALOGUE = "", "the catalogue"
"""The sources of what did not come from a sheet. Any other source is a sheet's name."""


class Job(NamedTuple):
    """One crew's work at one place, as it was first entered. Later changes are reports."""

    line: str
    """Empty for a ticket that has not been placed."""
    hours: Annotated[float, ranged(JOB_HOURS)]
    """The estimate."""
    id: Id = 0
    crew_kind: Literal["line", "tree"] = "line"
    ticket: str = ""
    damage: str = ""
    """What was seen, such as 'Broken pole'."""
    count: Annotated[float, ranged(COUNT)] = 1.0  # type: ignore[assignment]
    notes: str = ""
    position: tuple[Coordinate, Coordinate] | None = None
    """In the feeder's coordinates."""
    extra: Annotated[Mapping[str, str], FROZEN] = FrozenDict()
    """Its sheet's other columns."""
    hours_from: Literal["given", "catalogue", "default"] = "given"
    cv: Annotated[float, ranged(SPREAD)] | None = None
    """Its own spread, from a range of hours or for want of any estimate."""
    doubt: str = ""
    """Why its line is not certain, or why it has none."""
    other_line: str = ""
    """Where else it may belong."""
    failed: Hour = 0.0
    """When its line failed."""
    is_failure_assumed: bool = False
    """Whether nobody said when that was, so that the hour of the report stands for it."""
    not_before: Hour = 0.0
    hazard: bool = False
    """Whether it is make-safe work, which goes first."""
    pinned: Id = 0
    """The crew that must have it."""
    reopens: Id = 0
    """The finished job of the same ticket that it follows."""
    shares: Id = 0
    """The job of which it is a second crew's part."""
    at: Hour = 0.0
    """When it was entered."""
    source: str = SCREEN

    @property
    def title(self) -> str:
        """The words by which a user knows it."""
        name = f"ticket {self.ticket}" if self.ticket else f"line {self.line}"
        return f"the tree work of {name}" if self.crew_kind == "tree" else name


FIXED_FIELDS = ("id", "reopens", "shares", "at", "source")
"""No report can change these."""
DETAILS = tuple(name for name in Job._fields if name not in FIXED_FIELDS)
_ANY_JOB = {"line": "", "hours": 1.0}


def checked_details(details: Mapping[str, Any]) -> dict[str, Any]:
    """Return these fields of a job as their proper types, or raise InputError."""
    job = checked_as(Job, {**_ANY_JOB, **details})
    return {name: getattr(job, name) for name in details if name not in FIXED_FIELDS}


def ticket_key(ticket: str) -> str:
    """Return what is left of a ticket's number however it is retyped, as in 000412, 412 and 412.0."""
    text = " ".join(ticket.casefold().split()).removeprefix("#")
    whole, _, decimals = text.partition(".")
    if whole.isdecimal() and not decimals.strip("0"):
        return whole.lstrip("0") or "0"
    return text
