"""Puts positions on the nearest line, and says where that is in doubt."""

from typing import NamedTuple

import numpy as np

from gridmend.basics.arrays import Floats
from gridmend.basics.errors import quoted
from gridmend.network.nearness import map_of
from gridmend.network.scale import Ground

SURE_METRES, NEARLY_AS_NEAR = 50.0, 5.0


class Placement(NamedTuple):
    line: str
    """Empty if none is near enough."""
    doubt: str = ""
    other_line: str = ""


def placements(ground: Ground, points: Floats, most_metres: float) -> list[Placement]:
    """`points` are in the feeder's coordinates. Devices of no length take no damage."""
    feeder, lines = ground.feeder, ground.feeder.lines
    line_map, scale = map_of(feeder), 1.0 if feeder.geographic else 1000 * ground.km_per_unit
    spans = (
        lines.length_km != 0 if (lines.length_km != 0).any() else np.ones(len(lines), dtype=bool)
    )
    nearest, away, _ = line_map.nearest(points, spans)
    if not len(nearest):
        return [Placement("", "The feeder has no coordinates to place it by.")] * len(points)
    metres = away * scale
    is_near = np.flatnonzero(metres <= most_metres)
    spot, other = line_map.within(points[is_near], away[is_near] + NEARLY_AS_NEAR / scale, spans)
    spot, own = is_near[spot], nearest[is_near[spot]]
    # The next span of the same line is no rival, since the crew goes to the same place.
    is_rival = other != own
    for end in (lines.from_bus, lines.to_bus):
        is_rival &= (end[other] != lines.from_bus[own]) & (end[other] != lines.to_bus[own])
    rivals = dict(zip(spot[is_rival].tolist(), other[is_rival].tolist(), strict=True))
    found = []
    for at, (line, gap) in enumerate(zip(nearest.tolist(), metres.tolist(), strict=True)):
        name, size = lines.names[line], f"{gap:,.0f} m" if gap < 2000 else f"{gap / 1000:,.0f} km"
        if gap > most_metres:
            found.append(
                Placement("", f"It is {size} from the nearest line, {quoted(name)}.", name)
            )
        elif at in rivals:
            rival = lines.names[rivals[at]]
            found.append(Placement(name, f"Line {quoted(rival)} is about as near.", rival))
        elif gap > SURE_METRES:
            found.append(Placement(name, f"It is {size} from this line."))
        else:
            found.append(Placement(name))
    return found
