"""The settings for jobs and driving."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import SerializerFunctionWrapHandler, model_serializer

from gridmend.basics.checked import AS_DICT, FROZEN, Checked, Coordinate, ranged
from gridmend.basics.quantities import SPREAD, Quantity

HOUR = Quantity("The hour", 0, 1e12)
Hour = Annotated[float, ranged(HOUR)]
JOB_HOURS = Quantity("A job's hours", 1e-9, 1e6)
COUNT = Quantity("The count", 0.001, 10_000)


class Job(Checked):
    """A job of which more is known than its line's hours say."""

    line: str
    """Empty for a ticket that has not been placed."""
    hours: Annotated[float, ranged(JOB_HOURS)]
    crew_kind: Literal["line", "tree"] = "line"
    ticket: str = ""
    damage: str = ""
    """What was seen, such as 'Broken pole'."""
    count: Annotated[float, ranged(COUNT)] = 1.0
    notes: str = ""
    position: tuple[Coordinate, Coordinate] | None = None
    """In the feeder's coordinates."""
    extra: Annotated[Mapping[str, str], FROZEN, AS_DICT] = {}
    """Its sheet's other columns."""
    hours_from: Literal["given", "catalogue", "default"] = "given"
    cv: Annotated[float, ranged(SPREAD)] | None = None
    """Its own spread, from a range of hours or for want of any estimate."""
    doubt: str = ""
    """Why its line is not certain, or why it has none."""
    other_line: str = ""
    """Where else it may belong."""

    @model_serializer(mode="wrap")
    def _without_the_usual(self, whole: SerializerFunctionWrapHandler) -> dict[str, Any]:
        """A storm may have thousands, and each edit sends them all."""
        return {
            name: value for name, value in whole(self).items() if value != USUAL_JOB.get(name, ...)
        }


USUAL_JOB = {name: own.default for name, own in Job.model_fields.items() if not own.is_required()}


class Driving(Checked):
    enabled: bool = False
    depot: str | tuple[Coordinate, Coordinate] | None = None
    """A bus, or a point in the feeder's coordinates. None is the first source."""
    speed_kmh: Annotated[float, ranged(Quantity("The driving speed", 0.01, 1000))] = 30.0
    detour: Annotated[float, ranged(Quantity("The detour factor", 1, 100))] = 1.4
