"""The crews: when and where each can take its next job."""

from collections.abc import Sequence
from math import inf
from typing import NamedTuple

import numpy as np

from gridmend.basics.arrays import Flags, Floats, Ints
from gridmend.work.roster import Crew
from gridmend.work.shifts import DAY, on_shift


class Fleet(NamedTuple):
    """Dispatch works on a copy, in which it moves `free` and `site` on."""

    free: Floats
    """The hour from which the crew can set off. Infinite once it takes no more jobs."""
    site: Ints
    released: Floats
    """The hour from which it sets off on no new job."""
    is_tree: Flags
    shift_start: Floats
    shift_hours: Floats

    @classmethod
    def alike(cls, crews: int) -> "Fleet":
        """The thesis's fleet: all are free at hour 0, in one place, never rest and stay to the end."""
        return cls(
            free=np.zeros(crews),
            site=np.zeros(crews, dtype=np.int64),
            released=np.full(crews, inf),
            is_tree=np.zeros(crews, dtype=np.bool_),
            shift_start=np.zeros(crews),
            shift_hours=np.full(crews, DAY),
        )

    @classmethod
    def of(cls, roster: Sequence[Crew], now: float, shift: float | None = None) -> "Fleet":
        """Return the roster at site 0. Of each kind, those released last stay until the work is done."""
        is_tree = np.array([crew.kind == "tree" for crew in roster])
        begins = [crew.shift_start for crew in roster]
        lengths = [crew.shift_hours or shift or DAY for crew in roster]
        arrivals = (max(crew.from_hour, now) for crew in roster)
        free = np.array([*map(on_shift, arrivals, begins, lengths)], dtype=np.float64)
        released = np.array([crew.released for crew in roster])
        for kind in (is_tree, ~is_tree):
            released[kind & (released == released[kind].max(initial=0))] = inf
        return cls.alike(len(roster))._replace(
            free=np.where(free < released, free, inf),
            released=released,
            is_tree=is_tree,
            shift_start=np.array(begins, dtype=np.float64),
            shift_hours=np.array(lengths, dtype=np.float64),
        )
