"""The settings for ties, driving and re-planning."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from math import inf
from typing import Annotated, Literal

from gridmend.checked import AS_DICT, Checked, Coordinate, by_name, ranged
from gridmend.errors import quoted
from gridmend.quantities import CREWS, Quantity

TieStrategy = Literal["open", "spt", "mst", "wspt", "best"]
HOUR = Quantity("The hour", 0, 1e12)
Hour = Annotated[float, ranged(HOUR)]
SAME_HOUR = 1e-6


class Driving(Checked):
    enabled: bool = False
    depot: str | tuple[Coordinate, Coordinate] | None = None
    """A bus, or a point in the feeder's coordinates. None is the first source."""
    speed_kmh: Annotated[float, ranged(Quantity("The driving speed", 0.01, 1000))] = 30.0
    detour: Annotated[float, ranged(Quantity("The detour factor", 1, 100))] = 1.4


class Work(Checked):
    """A repair that is done, or has no finish and is under way until its repair hours are up."""

    line: str
    crew: Annotated[int, ranged(CREWS)]
    departure: Hour
    start: Hour
    finish: Hour | None = None


class Situation(Checked):
    hour: Hour
    work: tuple[Work, ...] = ()
    opened: tuple[str, ...] | None = None
    """The lines that are open, if the ties have changed that."""
    closed_at: Annotated[Mapping[str, float], by_name("line", HOUR), AS_DICT] = {}
    """For ties that an earlier re-planning closed: its hour."""
    method: str = ""
    planned: tuple[tuple[str, int], ...] = ()
    """The lines and crews of the plan before, in its order. A new plan must beat it."""
    promised: Annotated[Mapping[str, float], by_name("bus", HOUR, 0), AS_DICT] = {}
    """The restoration hours of the plan before."""

    def contradictions(self, damage: Mapping[str, float], crews: int) -> Iterator[str]:
        seen, spells = set(), []
        for work in self.work:
            line, end = f"Line {quoted(work.line)}", work.start + damage.get(work.line, 0)
            if work.line in seen:
                yield f"{line} is reported twice."
            elif work.line not in damage:
                yield f"{line} has been worked on, so it must stay damaged. The past is fixed."
            elif work.finish is not None and work.finish <= work.start:
                yield f"{line} was done at hour {work.finish:g}, before it began at {work.start:g}."
            elif work.finish is not None and abs(work.finish - end) > SAME_HOUR:
                yield f"{line} is done and took {work.finish - work.start:g} hours. The past is fixed."
            elif max(work.departure, work.finish or 0) > self.hour + SAME_HOUR:
                yield f"{line} is reported for a time after the present hour, {self.hour:g}."
            elif work.finish is None and end < self.hour - SAME_HOUR:
                so_far = self.hour - work.start
                yield f"{line} has been under way for {so_far:g} hours, so it takes longer than that."
            elif work.finish is None and work.crew > crews:
                yield f"{line} is in the hands of crew {work.crew}, but there are only {crews}."
            seen.add(work.line)
            spells.append((work.crew, min(work.departure, work.start), end, work.line))
        for (crew, _, end, one), (same, begin, _, other) in pairwise(sorted(spells)):
            if crew == same and begin < end - SAME_HOUR:
                yield f"Crew {crew} is on two jobs at hour {begin:g}: {quoted(one)} and {quoted(other)}."


def shifts(crews: int, changes: Sequence[tuple[float, int]]) -> list[tuple[float, float]]:
    """Each crew's first hour and the hour of its release. The last to come is the first to go."""
    spans, present = [(0.0, inf)] * crews, list(range(crews))
    for hour, count in sorted(dict(changes).items()):
        while len(present) > count:
            crew = present.pop()
            spans[crew] = (spans[crew][0], hour)
        while len(present) < count:
            present.append(len(spans))
            spans.append((hour, inf))
    return spans
