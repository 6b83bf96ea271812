"""How far the work has come, for planning again in mid-storm."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Annotated, Literal

from pydantic import FiniteFloat

from gridmend.basics.checked import AS_DICT, Checked, by_name, ranged
from gridmend.basics.errors import quoted
from gridmend.basics.quantities import CREWS, Quantity
from gridmend.work.problem import SAME_HOUR
from gridmend.work.settings import HOUR, Hour
from gridmend.work.shifts import NO_REST, SHIFT, after_working, worked

JOB_NUMBER = Quantity("The job's number", 1, 1e6, whole=True)
JobNumber = Annotated[int, ranged(JOB_NUMBER)]
"""Which of its line's jobs, from 1."""


class Work(Checked):
    """A job that is done, or has no finish and is under way until its hours are up."""

    line: str
    job: JobNumber = 1
    crew: Annotated[int, ranged(CREWS)]
    departure: Hour
    start: Hour
    finish: Hour | None = None
    reported_at: Hour | None = None
    """When its crew last said how long was left. Only the time from then on is uncertain."""
    is_reported: bool = False
    """False where it is only taken from the plan."""
    told: tuple[Literal["start", "finish"], ...] = ()
    """The times that were reported. Any other may be moved to make room for a later report."""
    shift: tuple[Hour, Annotated[float, ranged(SHIFT)]] = NO_REST
    """Its crew's when it began. It keeps that, so that a new roster does not change the past."""

    def end(self, hours: float) -> float:
        return after_working(self.start, hours, *self.shift)


class Step(Checked):
    """A switching step as it was given out."""

    hour: Hour
    action: Literal["open", "close"]
    line: str
    kw: FiniteFloat | None = None
    moved_kw: FiniteFloat | None = None
    by: Literal["switch", "cut"] = "switch"
    purpose: str = ""
    highest_loading: FiniteFloat | None = None
    lowest_voltage: FiniteFloat | None = None
    after: tuple[str, ...] = ()


class Situation(Checked):
    hour: Hour
    work: tuple[Work, ...] = ()
    opened: tuple[str, ...] | None = None
    """The lines that are open in the tree of the plan before, if that used a tie."""
    steps: tuple[Step, ...] | None = None
    """All those of the plan before. Study format 1 has none, and has `closed_at` instead."""
    closed_at: Annotated[Mapping[str, float], by_name("line", HOUR), AS_DICT] = {}
    """For each line that the plan before closes: the hour of planning."""
    method: str = ""
    planned: tuple[tuple[str, int] | tuple[str, int, JobNumber], ...] = ()
    """The plan before, which a new one must beat: in order, a line, a crew and any job but the first."""
    promised: Annotated[Mapping[str, float], by_name("bus", HOUR, 0), AS_DICT] = {}
    """The restoration hours of the plan before."""

    def has_passed(self, hour: float) -> bool:
        """At hour 0, nothing has happened yet."""
        return self.hour > 0 and hour <= self.hour + SAME_HOUR

    def renumbered(self, numbers: Mapping[int, int]) -> "Situation":
        """For a new roster. `numbers` has the new number of each crew that is still there."""
        work = [one.model_copy(update={"crew": numbers[one.crew]}) for one in self.work]
        planned = [(line, numbers.get(crew, 0), *job) for line, crew, *job in self.planned]
        return self.changed(work=work, planned=planned)

    def contradictions(self, jobs: Mapping[str, Sequence[float]], crews: int) -> Iterator[str]:
        """`jobs` has the hours of each job, by line."""
        seen, spells = set(), []
        for work in self.work:
            own = jobs.get(work.line, ())
            name = quoted(work.line) + (f" (job {work.job})" if max(len(own), work.job) > 1 else "")
            if (work.line, work.job) in seen:
                yield f"Line {name} is reported twice."
            elif work.job > len(own):
                yield f"Line {name} has been worked on, so it must stay damaged. The past is fixed."
            else:
                end = work.end(own[work.job - 1])
                if fault := self._fault(work, end, crews):
                    yield f"Line {name} {fault}"
                spells.append((work.crew, min(work.departure, work.start), end, name))
            seen.add((work.line, work.job))
        for (crew, _, end, one), (same, begin, _, other) in pairwise(sorted(spells)):
            if crew == same and begin < end - SAME_HOUR:
                yield f"Crew {crew} is on two jobs at hour {begin:g}: {one} and {other}."

    def _fault(self, work: Work, end: float, crews: int) -> str:
        if work.finish is not None and work.finish <= work.start:
            return f"was done at hour {work.finish:g}, before it began at {work.start:g}."
        if work.finish is not None and abs(work.finish - end) > SAME_HOUR:
            took = worked(work.start, work.finish, *work.shift)
            return f"is done and took {took:g} hours. The past is fixed."
        if max(work.departure, work.finish or 0, work.reported_at or 0) > self.hour + SAME_HOUR:
            return f"is reported for a time after the present hour, {self.hour:g}."
        if work.finish is None and end < self.hour - SAME_HOUR:
            so_far = worked(work.start, self.hour, *work.shift)
            return f"has been under way for {so_far:g} hours, so it takes longer than that."
        if work.finish is None and work.crew > crews:
            return f"is in the hands of crew {work.crew}, but there are only {crews}."
        return ""
