"""The limits that every state with a closed tie must keep to."""

from typing import Annotated, Literal, NamedTuple

import numpy as np
from pydantic import BeforeValidator

from gridmend.basics.arrays import Ints
from gridmend.basics.quantities import Quantity
from gridmend.network.feeder import Feeder

OnOrOff = Annotated[
    Literal["on", "off"],
    BeforeValidator(lambda given: ("off", "on")[given] if isinstance(given, bool) else given),
]
MAX_LOADING = Quantity("The highest loading, in percent of the rating,", 5, 1000)
MIN_VOLTAGE = Quantity("The lowest voltage, in per unit,", 0.5, 1.1)
LOAD_FACTOR = Quantity("The load factor", 0.01, 10)


class Limits(NamedTuple):
    loading: float
    """As a share of each line's emergency rating."""
    voltage: float
    """Per unit."""
    load_factor: float
    ratings: tuple[tuple[int, float], ...]
    """Lines with the amps that the user gave them."""

    def on_lines(self, lines: Ints) -> "Limits":
        """Return the limits for a part of the feeder, which numbers these lines from 0."""
        place_of = (
            {line: place for place, line in enumerate(lines.tolist())} if self.ratings else {}
        )
        own = ((place_of[line], amps) for line, amps in self.ratings if line in place_of)
        return self._replace(ratings=tuple(own))


def has_electrical_facts(feeder: Feeder, limits: Limits) -> bool:
    """Whether there is anything to check: a circuit, phases, voltage levels or ratings."""
    lines = feeder.lines
    has_levels = not np.isnan(lines.kv).all()
    is_rated = bool(limits.ratings) or not np.isnan(lines.amps).all()
    return bool(feeder.kept_circuit or lines.phases.any() or has_levels or is_rated)
