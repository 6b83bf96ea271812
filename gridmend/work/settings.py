"""The ranges of hours and jobs, and the settings for driving."""

from typing import Annotated

from gridmend.basics.checked import Checked, Coordinate, ranged
from gridmend.basics.quantities import Quantity

HOUR = Quantity("The hour", 0, 1e12)
Hour = Annotated[float, ranged(HOUR)]
JOB_HOURS = Quantity("A job's hours", 1e-9, 1e6)
COUNT = Quantity("The count", 0.001, 10_000)


class Driving(Checked):
    enabled: bool = False
    depot: str | tuple[Coordinate, Coordinate] | None = None
    """A bus, or a point in the feeder's coordinates. None is the first source."""
    speed_kmh: Annotated[float, ranged(Quantity("The driving speed", 0.01, 1000))] = 30.0
    detour: Annotated[float, ranged(Quantity("The detour factor", 1, 100))] = 1.4
