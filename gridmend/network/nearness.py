"""Finds the line nearest to a point, along the lines' own paths."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from gridmend.basics.arrays import Flags, Floats, Ints
from gridmend.network.feeder import Feeder
from gridmend.network.geography import Plane


@dataclass(frozen=True, eq=False)
class LineMap:
    """Distances are in metres on a geographic feeder, and otherwise in its own units."""

    feeder: Feeder

    @cached_property
    def plane(self) -> Plane:
        buses = self.feeder.buses
        points = np.column_stack([buses.x, buses.y])
        return Plane.round_about(points[~np.isnan(buses.x)], self.feeder.geographic)

    @cached_property
    def shapes(self) -> np.ndarray:
        """Per line. None where an end has no place."""
        import shapely  # It is no part of a plain plan.

        feeder, lines = self.feeder, self.feeder.lines
        points = self.plane.metres(np.column_stack([feeder.buses.x, feeder.buses.y]))
        ends = np.stack([points[lines.from_bus], points[lines.to_bus]], axis=1)
        is_placed, shapes = ~np.isnan(ends).any(axis=(1, 2)), np.full(len(lines), None)
        shapes[is_placed] = shapely.linestrings(ends[is_placed])
        if bent := [line for line, path in enumerate(lines.paths) if path]:
            paths = [lines.paths[line] for line in bent]
            owner = np.repeat(np.arange(len(bent)), [len(path) // 2 for path in paths])
            points = self.plane.metres(np.concatenate(paths).reshape(-1, 2))
            shapes[bent] = shapely.linestrings(points, indices=owner)
        return shapes

    def nearest(self, points: Floats, among: Flags) -> tuple[Ints, Floats, Floats]:
        """For points in the feeder's coordinates: the line, the distance, and the nearest point on it."""
        import shapely

        spots = shapely.points(self.plane.metres(points))
        tree = shapely.STRtree(self.shapes[among])
        (_, places), gaps = tree.query_nearest(spots, all_matches=False, return_distance=True)
        lines = np.flatnonzero(among)[places]
        if not len(lines):
            return lines, gaps, np.empty((0, 2))
        bridges = shapely.get_coordinates(shapely.shortest_line(self.shapes[lines], spots))
        return lines, gaps, self.plane.own(bridges[::2])

    def within(self, points: Floats, distances: Floats, among: Flags) -> tuple[Ints, Ints]:
        """Pairs of a point's place and a line that is within its distance."""
        import shapely

        spots = shapely.points(self.plane.metres(points))
        spot, places = shapely.STRtree(self.shapes[among]).query(spots, "dwithin", distances)
        return spot, np.flatnonzero(among)[places]


map_of = lru_cache(maxsize=2)(LineMap)
