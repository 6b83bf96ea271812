"""Driving times between named places, as a user gave them."""

from dataclasses import dataclass
from functools import cached_property

from gridmend.basics.arrays import Floats
from gridmend.basics.quantities import Quantity

DRIVE_HOURS = Quantity("A travel time", 0, 1e6)


@dataclass(frozen=True, eq=False, repr=False)
class TravelTable:
    name: str
    """That of its file."""
    places: tuple[str, ...]
    """Lines, buses and depots, spelt as the feeder spells them."""
    hours: Floats
    """From the place of each row to that of each column, or NaN where no time is known."""

    @cached_property
    def index(self) -> dict[str, int]:
        return {place: row for row, place in enumerate(self.places)}
