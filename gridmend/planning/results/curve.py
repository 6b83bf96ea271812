"""The restoration curve and the figures that are read off it."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from gridmend.basics.arrays import Floats, rows_of
from gridmend.basics.errors import InputError
from gridmend.planning.interruptions import Interruptions
from gridmend.work.problem import ROUNDING

NOISE = 1e-13
"""A share below this is what rounding has left of nobody."""


@dataclass(frozen=True, eq=False)
class RestorationCurve:
    """A step function: from `hours[i]` on, the share `restored[i]` of `total` has power."""

    hours: Floats
    restored: Floats
    total: float

    @classmethod
    def of(cls, interruptions: Interruptions, weights: Floats) -> Self:
        """Return the curve of buses with these weights. With no weight, nothing is ever out."""
        bus, off, on = rows_of(interruptions, np.flatnonzero(weights[interruptions.bus] > 0))
        if not len(bus):
            return cls(np.zeros(1), np.ones(1), float(weights.sum()))
        hours, step = np.unique(np.concatenate([off, on, [0.0]]), return_inverse=True)
        coming_back = np.bincount(step[:-1], np.append(-weights[bus], weights[bus]), len(hours))
        # Summed from the end, when nobody is out, so that rounding cannot leave anybody out then.
        out = np.append(np.cumsum(coming_back[:0:-1])[::-1], 0.0)
        total = float(weights.sum())
        restored = (1 - out / total).clip(0, 1)
        return cls(hours, np.where(restored < NOISE, 0.0, restored), total)

    def hours_to(self, share: float) -> float:
        """Return the hour from which this share (0 to 1) has power for good."""
        if not 0 <= share <= 1:
            raise InputError(f"The share restored must be from 0 to 1, not {share}.")
        short = np.flatnonzero(self.restored < share - ROUNDING)
        return float(self.hours[-1 if share == 1 else short.max(initial=-1) + 1])

    def resilience(self, horizon: float) -> float:
        """R: the area under the curve from hour 0 to the horizon, in hours."""
        if not 0 <= horizon < np.inf:
            raise InputError(f"The horizon must be 0 hours or more, not {horizon}.")
        edges = np.minimum(np.append(self.hours, np.inf), horizon)
        return float((self.restored * np.diff(edges)).sum())

    def dark_and_harm_at(self, hours: Floats) -> tuple[Floats, Floats]:
        """Return the weight without power at each of these hours, and the harm done by then."""
        step = np.searchsorted(self.hours, hours, side="right") - 1
        dark = self.total * (1 - self.restored[step])
        return dark, np.interp(hours, self.hours, self.accumulated)

    @property
    def accumulated(self) -> Floats:
        """Weight times hours without power, up to each of `hours`."""
        intervals = self.total * (1 - self.restored[:-1]) * np.diff(self.hours)
        return np.append(0.0, np.cumsum(intervals))
