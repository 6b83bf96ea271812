"""The hours that it takes to drive from one site to another. A site is where a job or a crew is.

The times need not be the same both ways, and a detour by way of a third site may be the quicker.
"""

from math import inf, sqrt
from typing import NamedTuple

import numpy as np

from gridmend.basics.arrays import Floats, Ints
from gridmend.runtime.compiling import compilable


class Travel(NamedTuple):
    """Times from a table, or else along straight lines, which need no memory for each pair of sites."""

    x: Floats
    y: Floats
    """Per site: a point, scaled so that a distance is about the hours of its drive."""
    table: Floats
    """The hours from each site to each, shape (sites, sites). It is empty for straight lines."""

    @classmethod
    def in_straight_lines(cls, points: np.ndarray) -> "Travel":
        """Return the travel between points, given as complex numbers whose distances are hours."""
        return cls(points.real.astype(np.float64), points.imag.astype(np.float64), np.empty((0, 0)))

    @classmethod
    def by_table(cls, hours: Floats) -> "Travel":
        """Return the travel with these hours from the site of each row to that of each column."""
        return cls(*_points_for(hours), np.ascontiguousarray(hours, dtype=np.float64))

    @property
    def takes_time(self) -> bool:
        return bool(self.x.any() or self.y.any())

    def points(self, sites: Ints) -> np.ndarray:
        """Return the sites as complex numbers. These serve to group them, and never to time a drive."""
        return self.x[sites] + 1j * self.y[sites]

    def hours(self, origins: Ints | int, destinations: Ints | int) -> Floats:
        """Return the hours of each drive. The two arguments broadcast against each other."""
        if len(self.table):
            return self.table[origins, destinations]
        across, down = (
            self.x[destinations] - self.x[origins],
            self.y[destinations] - self.y[origins],
        )
        return np.sqrt(across * across + down * down)

    def least_hours(self, origins: Ints, sites: Ints) -> Floats:
        """Return a lower bound on the driving from each origin to each site by way of any others.

        Its shape is (origins, sites).
        """
        if not len(self.table):
            return self.hours(origins[:, None], sites)
        # One search from all the origins at once is far quicker than one from each, and still a bound.
        least = self.table[origins].min(axis=0)
        unsettled = least.copy()
        for _ in range(len(least)):
            site = int(unsettled.argmin())
            unsettled[site] = inf
            by_site = least[site] + self.table[site]
            is_quicker = by_site < least
            least[is_quicker] = unsettled[is_quicker] = by_site[is_quicker]
        return np.broadcast_to(least[sites], (len(origins), len(sites)))

    def shortest_drives_into(self, sites: Ints, others: Ints) -> Floats:
        """Return the shortest drive into each of `sites`, from another of them or one of `others`."""
        distinct, place, visits = np.unique(
            np.append(sites, others), return_inverse=True, return_counts=True
        )
        if len(self.table):
            least = np.full(len(distinct), inf)
            for row, origin in enumerate(distinct.tolist()):
                hours = self.table[origin, distinct]
                hours[row] = inf
                np.minimum(least, hours, out=least)
        else:
            least = _nearest_neighbours(self.x[distinct], self.y[distinct])
        return np.where(visits > 1, 0.0, least)[place[: len(sites)]]


NO_TRAVEL = Travel.in_straight_lines(np.zeros(1))
"""Everything is at site 0."""


@compilable
def drive(travel: Travel, origin: int, destination: int) -> float:
    """Return the hours of one drive, as `Travel.hours` has them."""
    if len(travel.table):
        return travel.table[origin, destination]
    across, down = (
        travel.x[destination] - travel.x[origin],
        travel.y[destination] - travel.y[origin],
    )
    return sqrt(across * across + down * down)


def _points_for(hours: Floats) -> tuple[Floats, Floats]:
    """Return points in a plane whose distances resemble the times (FastMap, Faloutsos and Lin 1995)."""
    axes = np.zeros((2, len(hours)))

    def squares_left(site: int) -> Floats:
        """Return the squared times from a site, less what the axes so far account for."""
        both_ways = (hours[site] + hours[:, site]) / 2
        return (both_ways**2 - ((axes - axes[:, [site]]) ** 2).sum(axis=0)).clip(0)

    for axis in axes:
        one = int(squares_left(0).argmax())
        other = int(squares_left(one).argmax())
        from_one, from_other = squares_left(one), squares_left(other)
        if span := from_one[other]:
            axis[:] = (from_one + span - from_other) / (2 * sqrt(span))
    return axes[0], axes[1]


def _nearest_neighbours(x: Floats, y: Floats) -> Floats:
    """Return the distance from each point to the nearest other, by a sweep from west to east."""
    by_x, least = np.argsort(x), np.full(len(x), inf)
    x, y = x[by_x], y[by_x]
    for apart in range(1, len(x)):
        across = x[apart:] - x[:-apart]
        if (across >= np.maximum(least[apart:], least[:-apart])).all():
            break
        away = np.hypot(across, y[apart:] - y[:-apart])
        least[apart:] = np.minimum(least[apart:], away)
        least[:-apart] = np.minimum(least[:-apart], away)
    return least[np.argsort(by_x)]
