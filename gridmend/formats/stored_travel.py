"""A feeder's table of travel times or its roads, as a study file holds them."""

from typing import Any

import numpy as np

from gridmend.basics.checked import Checked
from gridmend.basics.errors import InputError
from gridmend.network.feeder import TravelSource
from gridmend.network.travel_table import DRIVE_HOURS, TravelTable


class StoredTable(Checked):
    name: str
    places: tuple[str, ...]
    hours: list[list[float | None]]

    def unpacked(self) -> TravelTable:
        count = len(set(self.places))
        if {len(self.places), len(self.hours), *map(len, self.hours)} != {count} or not count:
            raise InputError("The travel times need one row and one column for each place.")
        hours = np.array(self.hours, dtype=np.float64)
        np.fill_diagonal(hours, 0)
        for extreme in (np.nanmin(hours), np.nanmax(hours)):
            DRIVE_HOURS.check(float(extreme))
        return TravelTable(self.name, self.places, hours)


def stored_travel(source: TravelSource | None) -> dict[str, Any]:
    """Return the entry that a study file has for this table or these roads, or none."""
    if isinstance(source, TravelTable):
        hours = _with_nulls(source.hours)
        return {"travel_times": {"name": source.name, "places": source.places, "hours": hours}}
    return {}


def _with_nulls(values: np.ndarray) -> list[Any]:
    cells = values.astype(object)
    cells[np.isnan(values)] = None
    return cells.tolist()
