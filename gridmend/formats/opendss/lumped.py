"""Finds load that dwarfs the rest, and so may stand for other feeders."""

from collections import defaultdict
from statistics import median

from gridmend.basics.errors import listed

SHARE, TIMES_USUAL = 0.15, 100
FEEDER_KW, GAP, GROUP_TIMES_USUAL = 1000, 10, 50
"""Buses also count if each has a small feeder's load, and a wide gap parts them from the rest."""


def lumped_warnings(loads: list[tuple[str, float]]) -> list[str]:
    """Of loads by bus and kW. Whole buses are compared, since a lump may come in many pieces."""
    loads = [(bus, kw) for bus, kw in loads if kw > 0]
    at_bus = defaultdict[str, float](float)
    for bus, kw in loads:
        at_bus[bus] += kw
    if len(at_bus) < 2:
        return []
    ranked = sorted(at_bus, key=lambda bus: -at_bus[bus])
    sizes = [at_bus[bus] for bus in ranked]
    total = sum(sizes)
    large = max(SHARE * total, TIMES_USUAL * median(kw for _, kw in loads))
    lumped = {bus for bus, kw in loads if kw > large} | set(ranked[: _count_on_top(sizes)])
    if not lumped:
        return []
    names = [f"{bus} ({at_bus[bus]:,.0f} kW)" for bus in ranked if bus in lumped]
    where = "one bus" if len(lumped) == 1 else f"{len(lumped):,} buses"
    return [
        f"{sum(at_bus[bus] for bus in lumped):,.0f} of {total:,.0f} kW sits on {where}: "
        f"{listed(names)}. These loads dwarf the rest, and may stand for other feeders. "
        "A priority factor of 0 leaves a bus out of harm."
    ]


def _count_on_top(sizes: list[float]) -> int:
    """`sizes` run from the largest down."""
    found, above, total = 0, 0.0, sum(sizes)
    for count, least in enumerate(sizes[:-1], 1):
        above += least
        usual = sizes[(count + len(sizes)) // 2]
        stands_alone = least > max(SHARE * total, TIMES_USUAL * usual) and len(sizes) > 2 * count
        is_apart = least >= max(FEEDER_KW, GAP * sizes[count], GROUP_TIMES_USUAL * usual)
        if stands_alone or (is_apart and above > total / 2):
            found = count
    return found
