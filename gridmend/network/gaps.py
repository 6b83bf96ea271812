"""The parts of a feeder that no source reaches, and how far each is from a line that could feed it."""

from dataclasses import dataclass

import numpy as np

from gridmend.basics.arrays import Floats, Ints
from gridmend.basics.errors import quoted
from gridmend.network.feeder import NONE, Feeder
from gridmend.network.nearness import map_of
from gridmend.network.positions import spanning_forest

MOST_CHAINED = 40


@dataclass(frozen=True)
class Gap:
    name: str
    """Of a line, or of a lone bus, at the gap."""
    nearest: str
    size: str
    ends: tuple[list[float], list[float]]
    """The x and y of each side, the unconnected one first."""
    lines: int
    load: float
    """In kW, or else customers or weight."""
    is_switched_off: bool
    """Whether an open switch leads to it, so that it is no fault of the drawing."""

    @property
    def matters(self) -> bool:
        return bool(self.load or (self.lines and not self.is_switched_off))

    @property
    def words(self) -> str:
        if self.is_switched_off:
            remark = "" if self.load else ", with no load"
            return f"{quoted(self.name)} lies behind an open switch{remark}"
        return f"{quoted(self.name)} is {self.size} from {quoted(self.nearest)}"


def gaps_of(feeder: Feeder) -> list[Gap]:
    """The most load first."""
    buses, lines = feeder.buses, feeder.lines
    stranded = np.flatnonzero(~feeder.supply.connected & ~np.isnan(buses.x))
    if not len(stranded):
        return []
    points = np.column_stack([buses.x[stranded], buses.y[stranded]])
    forest = spanning_forest(feeder)
    part = forest.nearest_marked(forest.parent == NONE)
    nearest, away, there = _nearest_supply(feeder, points, part[stranded], part[lines.to_bus])
    load = next(
        (own for own in (buses.kw, buses.customers, buses.weight) if own is not None), 0 * part
    )
    loads, is_closed = np.bincount(part, load), ~lines.normally_open
    counts = np.bincount(part[lines.to_bus[is_closed]], minlength=len(loads))
    tied = {*part[lines.from_bus[~is_closed]].tolist(), *part[lines.to_bus[~is_closed]].tolist()}
    line_at = np.full(len(buses), NONE)
    closed = np.flatnonzero(is_closed)
    line_at[lines.from_bus[closed]] = line_at[lines.to_bus[closed]] = closed
    found: dict[int, Gap] = {}
    for at in np.argsort(away, kind="stable").tolist():
        bus = stranded[at]
        own = int(part[bus])
        if own in found:
            continue
        distance = f"{away[at]:,.0f}" if away[at] >= 100 else f"{away[at]:.3g}"
        found[own] = Gap(
            name=buses.names[bus] if line_at[bus] == NONE else feeder.title_of(line_at[bus]),
            nearest=feeder.title_of(nearest[at]),
            size=f"{distance} m" if feeder.geographic else f"{distance} units",
            ends=(points[at].tolist(), there[at].tolist()),
            lines=int(counts[own]),
            load=float(loads[own]),
            is_switched_off=own in tied,
        )
    return sorted(found.values(), key=lambda gap: (-gap.load, -gap.lines))


def _nearest_supply(
    feeder: Feeder, points: Floats, part_of_point: Ints, part_of_line: Ints
) -> tuple[Ints, Floats, Floats]:
    """For each point: the line that could feed it, the distance, and the nearest point on that line."""
    line_map, is_closed = map_of(feeder), ~feeder.lines.normally_open
    nearest, away, there = line_map.nearest(points, feeder.in_service)
    is_waiting = np.ones(len(away), dtype=bool)
    for _ in range(MOST_CHAINED if len(away) else 0):
        # A part that is nearest now would carry power on, so others may be joined to it instead.
        joined = part_of_point[np.where(is_waiting, away, np.inf).argmin()]
        is_waiting &= part_of_point != joined
        if not is_waiting.any():
            break
        waiting = np.flatnonzero(is_waiting)
        lines, gaps, spots = line_map.nearest(points[waiting], is_closed & (part_of_line == joined))
        if len(lines):
            is_nearer = gaps < away[waiting]
            moved = waiting[is_nearer]
            nearest[moved], away[moved], there[moved] = (
                lines[is_nearer],
                gaps[is_nearer],
                spots[is_nearer],
            )
    return nearest, away, there
