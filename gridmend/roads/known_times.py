"""Keeps the road times among the sites met so far, in memory and in the cache folder."""

import os
from contextlib import suppress
from pathlib import Path
from tempfile import NamedTemporaryFile
from threading import Lock
from zipfile import BadZipFile

import numpy as np

from gridmend.basics.arrays import rows_of
from gridmend.basics.limits import MEGABYTE
from gridmend.roads.graph import RoadGraph, Stops
from gridmend.roads.routing import road_hours
from gridmend.runtime.folders import cache_folder

MAX_SITES = 8000
"""Past this, sites that are not in use are forgotten. Their times fill 256 MB."""
MIN_VISITS_TO_SAVE = 5_000_000
"""Searches that visit fewer arcs are repeated in less time than a file takes."""
MIN_SHARE_TO_SAVE = 0.05
"""A few more tickets are not worth writing all the times again."""
MAX_FOLDER_BYTES = 400 * MEGABYTE


class KnownTimes:
    """A new site costs one search from it and one towards it, however many are known."""

    def __init__(self, graph: RoadGraph) -> None:
        self.graph, self._lock = graph, Lock()
        self._path = cache_folder() / "roads" / f"{graph.digest}-1.npz"
        self._file_seen, self._unsaved = 0, 0
        self._take(np.empty(0, complex), np.empty((0, 0), np.float32))

    def among(self, places: np.ndarray) -> tuple[Stops, np.ndarray]:
        """Return the stops for these places on the ground's map, and the hours on the road among them."""
        with self._lock:
            if len(self._unknown(places)):
                self._load(places)
            if len(new := self._unknown(places)):
                if len(self._row) + len(new) > MAX_SITES:
                    self._keep_only(places)
                self._add(new)
                self._save()
            rows = np.array([self._row[place] for place in places.tolist()])
            return rows_of(self._stops, rows), self._hours[np.ix_(rows, rows)]

    def _unknown(self, places: np.ndarray) -> np.ndarray:
        return np.array(
            [place for place in dict.fromkeys(places.tolist()) if place not in self._row]
        )

    def _take(self, places: np.ndarray, hours: np.ndarray) -> None:
        self._row = {place: row for row, place in enumerate(places.tolist())}
        self._stops, self._hours = self.graph.stops(places), hours

    def _keep_only(self, places: np.ndarray) -> None:
        kept = [place for place in dict.fromkeys(places.tolist()) if place in self._row]
        rows = np.array([self._row[place] for place in kept], dtype=np.int64)
        self._take(np.array(kept, complex), self._hours[np.ix_(rows, rows)])

    def _add(self, places: np.ndarray) -> None:
        known, count, new = len(self._row), len(self._row) + len(places), self.graph.stops(places)
        every = Stops(*map(np.append, self._stops, new))
        if count > len(self._hours):
            # Spare room saves an analysis from copying all the times for each storm that it draws.
            roomier = np.empty((count + min(count // 2, 500),) * 2, np.float32)
            roomier[:known, :known] = self._hours[:known, :known]
            self._hours = roomier
        self._hours[known:count, :count] = road_hours(self.graph, new, every)
        self._hours[:known, known:count] = road_hours(self.graph, self._stops, new)
        self._row.update(zip(places.tolist(), range(known, count), strict=True))
        self._stops, self._unsaved = every, self._unsaved + len(places)

    def _load(self, wanted: np.ndarray) -> None:
        """Take the times that another process has saved, if it had more of the wanted places."""
        with suppress(OSError, ValueError, KeyError, EOFError, BadZipFile):
            if (written := self._path.stat().st_mtime_ns) == self._file_seen:
                return
            self._file_seen = written
            with self._path.open("rb") as file, np.load(file) as saved:
                if len(np.setdiff1d(wanted, saved["places"])) < len(self._unknown(wanted)):
                    self._take(saved["places"], saved["hours"])
                    self._unsaved = 0

    def _save(self) -> None:
        count, visits = len(self._row), self._unsaved * len(self.graph.forward.link)
        if visits < MIN_VISITS_TO_SAVE or self._unsaved < MIN_SHARE_TO_SAVE * count:
            return
        self._unsaved, hours = 0, self._hours[:count, :count]
        # With no folder to write to, each process finds the times for itself.
        with suppress(OSError):
            self._path.parent.mkdir(parents=True, exist_ok=True)
            _make_room(self._path.parent, MAX_FOLDER_BYTES - hours.nbytes)
            with NamedTemporaryFile(dir=self._path.parent, delete=False) as file:
                np.savez(file, places=np.array([*self._row]), hours=hours)
            Path(file.name).replace(self._path)
            self._file_seen = self._path.stat().st_mtime_ns


def _make_room(folder: Path, most_bytes: int) -> None:
    """Delete the oldest files, until the rest fit in so many bytes."""
    for file in sorted(folder.iterdir(), key=os.path.getmtime, reverse=True):
        most_bytes -= file.stat().st_size
        if most_bytes < 0:
            file.unlink()
