"""A table whose rows have shapes."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from gridmend.basics.arrays import Floats
from gridmend.formats.tables.sheet import Sheet

Shape = list[Floats]
"""The points of each part. A point has one part of one point, and a feature with no geometry has none."""


@dataclass
class Layer:
    sheet: Sheet
    shapes: dict[int, Shape]
    """By the number of the row."""
    has_lines: bool
    geographic: bool

    def as_list(self) -> Sheet:
        """For tickets, which are placed by their points, or by the middles of their lines."""
        for number, shape in self.shapes.items():
            if shape:
                x, y = shape[0].mean(axis=0).tolist()
                self.sheet.points[number] = x, y, self.geographic
        return self.sheet

    def shape_of_rows(self) -> list[Shape]:
        return [self.shapes[number] for number, _ in self.sheet.rows]


def shape_from(kind: str, coordinates: Any) -> Shape:
    """From GeoJSON's form. Raises ValueError or TypeError if it is not a valid line or point."""
    parts = {"Point": [[coordinates]], "MultiPoint": [coordinates[:1]], "LineString": [coordinates]}
    shape = [
        np.array([point[:2] for point in part], float) for part in parts.get(kind, coordinates)
    ]
    for part in shape:
        if (
            part.shape[1:] != (2,)
            or not np.isfinite(part).all()
            or len(part) < 1 + ("Line" in kind)
        ):
            raise ValueError
    return shape
