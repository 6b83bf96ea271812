"""The settings for jobs and driving."""

from typing import Annotated, Literal

from gridmend.checked import Checked, Coordinate, ranged
from gridmend.quantities import Quantity

HOUR = Quantity("The hour", 0, 1e12)
Hour = Annotated[float, ranged(HOUR)]
JOB_HOURS = Quantity("A job's hours", 1e-9, 1e6)


class Job(Checked):
    """One of the several jobs on a line, or its only one if that is tree work."""

    line: str
    hours: Annotated[float, ranged(JOB_HOURS)]
    crew_kind: Literal["line", "tree"] = "line"


class Driving(Checked):
    enabled: bool = False
    depot: str | tuple[Coordinate, Coordinate] | None = None
    """A bus, or a point in the feeder's coordinates. None is the first source."""
    speed_kmh: Annotated[float, ranged(Quantity("The driving speed", 0.01, 1000))] = 30.0
    detour: Annotated[float, ranged(Quantity("The detour factor", 1, 100))] = 1.4
