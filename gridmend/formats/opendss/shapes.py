"""Follows load shapes as the engine would, for the size that a `useactual` shape gives a load."""

from collections.abc import Callable
from dataclasses import dataclass, field
from math import isfinite

import numpy as np
from numpy.typing import NDArray

from gridmend.formats.opendss.syntax import is_yes

SHAPE_KEYS = ("yearly", "daily", "duty")
Numbers = NDArray[np.float64]
Columns = Callable[[str], list[str] | None]
"""Gives the columns of the file that a value names, if it was read."""


@dataclass
class Shape:
    points: int = 0
    has_hours: bool = False
    """Whether its files give the hour before each value."""
    is_actual: bool = False
    is_unread: bool = False
    kw: Numbers = field(default_factory=lambda: np.zeros(0))
    kvar: Numbers = field(default_factory=lambda: np.zeros(0))
    given: dict[str, float] = field(default_factory=dict)

    def take(self, key: str, value: str, columns: Columns) -> None:
        try:
            self._take(key, value, columns)
        except (ValueError, IndexError, OverflowError):
            self.is_unread = self.is_unread or key != "qmult"

    def peak(self) -> tuple[float, float] | None:
        """In kW and kvar. The values outrank `pmax`, and the one furthest from 0 counts."""
        kw = self.kw[: self.points]
        if self.is_unread or not len(kw):
            has_pmax = "pmax" in self.given
            return (self.given["pmax"], self.given.get("qmax", 0.0)) if has_pmax else None
        at = int(np.abs(kw).argmax())
        return kw[at], self.given.get("qmax", self.kvar[at] if at < len(self.kvar) else 0.0)

    def _take(self, key: str, value: str, columns: Columns) -> None:
        if key == "npts":
            self.points = max(0, round(float(value)))
        elif key in ("interval", "sinterval", "minterval"):
            self.has_hours = value.strip("0.") == ""
        elif key == "useactual":
            self.is_actual = is_yes(value)
        elif key in ("pmax", "qmax", "pbase"):
            self.given[key] = self._finite(value)
        elif key in ("mult", "pmult"):
            self.kw, self.is_unread = self._numbers((columns(value) or [value])[0]), False
        elif key == "qmult":
            self.kvar = self._numbers((columns(value) or [value])[0])
        elif key in ("csvfile", "pqcsvfile"):
            found = (columns(value) or [])[self.has_hours :]
            self.kw, self.is_unread = self._numbers(found[0]), False
            self.kvar = self._numbers(found[1]) if key == "pqcsvfile" else self.kvar
        elif key in ("sngfile", "dblfile"):
            words = (columns(value) or [])[0].split()
            self.kw = self._numbers(" ".join(words[1::2] if self.has_hours else words))
            self.is_unread = False
        elif key == "action" and value.lower().startswith("n"):
            base = self.given.get("pbase") or np.abs(self.kw).max(initial=0) or 1
            self.kw, self.is_actual = self.kw / base, False

    def _numbers(self, text: str) -> Numbers:
        words = text.replace(",", " ").split()[: self.points]
        return np.array([self._finite(word) for word in words])

    @staticmethod
    def _finite(word: str) -> float:
        if not isfinite(number := float(word)):
            raise ValueError(word)
        return number
