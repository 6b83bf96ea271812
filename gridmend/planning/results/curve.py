"""The restoration curve and the figures that are read off it."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from gridmend.basics.arrays import Floats
from gridmend.basics.errors import InputError
from gridmend.work.problem import ROUNDING


@dataclass(frozen=True, eq=False)
class RestorationCurve:
    """A step function: from `hours[i]` on, the share `restored[i]` of `total` has power."""

    hours: Floats
    restored: Floats
    total: float

    @classmethod
    def of(cls, restoration_hours: Floats, weights: Floats) -> Self:
        """The curve of buses with these times and weights. With no weight, nothing is ever out."""
        counts = weights > 0
        if not counts.any():
            return cls(np.zeros(1), np.ones(1), 0.0)
        hours, step = np.unique(np.append(restoration_hours[counts], 0.0), return_inverse=True)
        back = np.cumsum(np.bincount(step[:-1], weights[counts], len(hours)))
        return cls(hours, back / back[-1], float(back[-1]))

    def hours_to(self, share: float) -> float:
        """The first hour at which this share (0 to 1) has power."""
        if not 0 <= share <= 1:
            raise InputError(f"The share restored must be from 0 to 1, not {share}.")
        step = -1 if share == 1 else np.searchsorted(self.restored, share - ROUNDING)
        return float(self.hours[step])

    def resilience(self, horizon: float) -> float:
        """R: the area under the curve from hour 0 to the horizon, in hours."""
        if not 0 <= horizon < np.inf:
            raise InputError(f"The horizon must be 0 hours or more, not {horizon}.")
        edges = np.minimum(np.append(self.hours, np.inf), horizon)
        return float((self.restored * np.diff(edges)).sum())

    @property
    def accumulated(self) -> Floats:
        """Weight times hours without power, up to each of `hours`."""
        spells = self.total * (1 - self.restored[:-1]) * np.diff(self.hours)
        return np.append(0.0, np.cumsum(spells))
