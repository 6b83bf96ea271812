"""The parts of a feeder that no source reaches, and how far each is from a line that could feed it."""

from dataclasses import dataclass

import numpy as np

from gridmend.errors import quoted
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
            return f"{quoted(self.name)} lies behind an open switch{', with no load' * (not self.load)}"
        return f"{quoted(self.name)} is {self.size} from {quoted(self.nearest)}"


def gaps_of(feeder: Feeder) -> list[Gap]:
    """The most load first."""
    buses, lines = feeder.buses, feeder.lines
    stranded = np.flatnonzero(~feeder.supply.connected & ~np.isnan(buses.x))
    if not len(stranded):
        return []
    points = np.column_stack([buses.x[stranded], buses.y[stranded]])
    nearest, away, there = map_of(feeder).nearest(points, feeder.in_service)
    forest = spanning_forest(feeder)
    part = forest.nearest_marked(forest.parent == NONE)
    load = next(
        (own for own in (buses.kw, buses.customers, buses.weight) if own is not None), 0 * part
    )
    loads, is_closed = np.bincount(part, load), ~lines.normally_open
    counts = np.bincount(part[lines.to_bus[is_closed]], minlength=len(loads))
    tied = {*part[lines.from_bus[~is_closed]].tolist(), *part[lines.to_bus[~is_closed]].tolist()}
    line_at = np.full(len(buses), NONE)
    line_at[lines.from_bus[is_closed]] = line_at[lines.to_bus[is_closed]] = np.flatnonzero(
        is_closed
    )
    found: dict[int, Gap] = {}
    is_waiting = np.ones(len(away), dtype=bool)
    for _ in range(MOST_CHAINED if len(away) else 0):
        # A part that is nearest now would carry power on, so others may be joined to it instead.
        joined = part[stranded[np.where(is_waiting, away, np.inf).argmin()]]
        is_waiting &= part[stranded] != joined
        if not is_waiting.any():
            break
        waiting, own_lines = np.flatnonzero(is_waiting), is_closed & (part[lines.to_bus] == joined)
        if len((found_now := map_of(feeder).nearest(points[waiting], own_lines))[0]):
            is_nearer = found_now[1] < away[waiting]
            for best, new in zip((nearest, away, there), found_now, strict=True):
                best[waiting[is_nearer]] = new[is_nearer]
    for at in np.argsort(away, kind="stable").tolist():
        if (own := int(part[bus := stranded[at]])) not in found:
            found[own] = Gap(
                buses.names[bus] if line_at[bus] == NONE else feeder.title_of(line_at[bus]),
                feeder.title_of(nearest[at]),
                (f"{away[at]:,.0f}" if away[at] >= 100 else f"{away[at]:.3g}")
                + (" m" if feeder.geographic else " units"),
                (points[at].tolist(), there[at].tolist()),
                int(counts[own]),
                float(loads[own]),
                own in tied,
            )
    return sorted(found.values(), key=lambda gap: (-gap.load, -gap.lines))
