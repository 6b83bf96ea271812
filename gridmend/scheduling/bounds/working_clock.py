"""The clock that the bounds run by, which stands still while no crew is on shift."""

from math import inf

import numpy as np

from gridmend.basics.arrays import Floats, rows_of
from gridmend.work.fleet import Fleet
from gridmend.work.shifts import DAY

MAX_DAYS = 4000


class WorkingClock:
    """It reads 0 when the first crew is free. A tick is a reading, and an hour is a time of the storm."""

    def __init__(self, crews: Fleet, horizon: float, longest: float) -> None:
        """`longest` is the most hours for which a crew may go on with its job once it is released."""
        crews = rows_of(crews, np.flatnonzero(crews.free < inf))
        columns = [crews.free, crews.released, crews.shift_start, crews.shift_hours, crews.is_tree]
        patterns, counts = np.unique(np.column_stack(columns), axis=0, return_counts=True)
        self._free, released, self._begins, self._length, is_tree = patterns.T[:, :, None]
        self._by_kind = np.array([counts * (is_tree.ravel() == kind) for kind in (0, 1)])
        self._most = self._on_shift_by(np.minimum(released, horizon + DAY)) + longest

        self._edges = self._shift_edges(horizon)
        self._is_worked = (np.diff(self._on_shift_by(self._edges), axis=1) > 1e-9).any(axis=0)
        self._ticks = np.append(0, np.cumsum(np.diff(self._edges) * self._is_worked))
        self.last_tick = float(self._ticks[-1])

    @property
    def crews(self) -> Floats:
        """The numbers of line crews and of tree crews."""
        return self._by_kind.sum(axis=1)

    def hours_at(self, ticks: Floats) -> Floats:
        """Return the latest hour at which the clock has each reading."""
        return np.interp(ticks, self._ticks, self._edges)

    def work_by(self, ticks: Floats) -> Floats:
        """Return the most hours that line crews and tree crews have worked, shape (2, ticks)."""
        return self._by_kind @ np.minimum(self._on_shift_by(self.hours_at(ticks)), self._most)

    def rests(self, now: float) -> tuple[Floats, Floats]:
        """Return the tick and the hours of each time from now on in which nobody is on shift."""
        ticks = np.append(0.0, self._ticks[:-1][~self._is_worked])
        hours = np.append(self._edges[0] - now, np.diff(self._edges)[~self._is_worked])
        return ticks[hours > 1e-9], hours[hours > 1e-9]

    def _on_shift_by(self, hours: Floats) -> Floats:
        """Return the hours on shift since the crews were free, shape (patterns, hours)."""
        days, rest = np.divmod(np.maximum(hours, self._free) - self._begins, DAY)
        first_days, first_rest = np.divmod(self._free - self._begins, DAY)
        today = np.minimum(rest, self._length) - np.minimum(first_rest, self._length)
        return (days - first_days) * self._length + today

    def _shift_edges(self, horizon: float) -> Floats:
        """Return every hour up to the horizon at which a crew comes on or goes off, in order."""
        first, times_of_day = self._free.min(), np.empty(0)
        horizon = max(horizon, first)
        if (self._length < DAY).any():
            times_of_day = np.unique(np.append(self._begins, self._begins + self._length) % DAY)
            horizon = min(horizon, first + MAX_DAYS * DAY)
        days = DAY * np.arange(first // DAY, horizon // DAY + 1 if len(times_of_day) else 0)
        daily = (days[:, None] + times_of_day).ravel()
        edges = np.unique(np.concatenate([daily, self._free.ravel(), [horizon]]))
        return edges[(edges >= first) & (edges <= horizon)]
