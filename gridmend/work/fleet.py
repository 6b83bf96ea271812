"""The crews: when and where each can take its next job."""

from collections.abc import Sequence
from math import inf
from typing import NamedTuple

import numpy as np

from gridmend.arrays import Floats

Stay = tuple[float, float]
"""The hours at which a crew arrives and is released."""


class Fleet(NamedTuple):
    """Dispatch works on a copy, in which it moves `free`, `x` and `y` on."""

    free: Floats
    """The hour from which the crew can set off. Infinite once it takes no more jobs."""
    x: Floats
    y: Floats
    released: Floats
    """The hour from which it sets off on no new job."""

    @classmethod
    def alike(cls, crews: int) -> "Fleet":
        """The thesis's fleet: all are free at hour 0, in one place, and stay to the end."""
        return cls(np.zeros(crews), np.zeros(crews), np.zeros(crews), np.full(crews, inf))

    @classmethod
    def of(cls, stays: Sequence[Stay], now: float) -> "Fleet":
        """Crews that come to the depot, which is the origin of places."""
        arrival, released = np.array(stays).T.copy()
        free = np.maximum(arrival, now)
        return cls.alike(len(stays))._replace(
            free=np.where(free < released, free, inf), released=released
        )


def stays(crews: int, changes: Sequence[tuple[float, int]]) -> list[Stay]:
    """From the number of crews at first, and from each later hour. The last to come go first."""
    found, present = [(0.0, inf)] * crews, list(range(crews))
    for hour, count in sorted(dict(changes).items()):
        while len(present) > count:
            crew = present.pop()
            found[crew] = (found[crew][0], hour)
        while len(present) < count:
            present.append(len(found))
            found.append((hour, inf))
    return found
