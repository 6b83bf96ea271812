"""Where more switches would cut the most harm."""

from collections.abc import Iterator

import numpy as np

from gridmend.basics.arrays import Flags, Floats, Ints
from gridmend.network.feeder import Feeder
from gridmend.network.repair_tree import RepairTree
from gridmend.network.zones import Configuration
from gridmend.scheduling.thesis.one_crew import one_crew_optimum
from gridmend.work.problem import ROUNDING

MOST_TRIED, FEWEST_TRIED, LINES_TRIED = 200, 10, 150_000


def best_sites(
    feeder: Feeder, hours: Floats, weights: Floats, switched: Flags, allowed: Flags
) -> Iterator[int]:
    """The line whose new switch cuts the one-crew harm most, given those before it, until none helps."""
    switched = switched.copy()

    def harm_with(line: int | None) -> float:
        tried = switched if line is None else switched | (np.arange(len(switched)) == line)
        return one_crew_optimum(
            RepairTree.of_lines(Configuration(feeder, tried), hours, weights)
        ).harm

    harm = harm_with(None)
    while True:
        promising = _promising(feeder, hours, weights, switched, allowed).tolist()
        least, line = min(((harm_with(line), line) for line in promising), default=(harm, 0))
        if least >= harm * (1 - ROUNDING):
            return
        yield line
        switched[line], harm = True, least


def _promising(
    feeder: Feeder, hours: Floats, weights: Floats, switched: Flags, allowed: Flags
) -> Ints:
    """A switch frees the weight above it from the repairs below it. That product ranks the places."""
    heads, to_bus = Configuration(feeder, switched).heads, feeder.lines.to_bus
    in_zones = feeder.supply.cut_above(heads == np.arange(len(heads)))
    work = np.bincount(to_bus, hours * feeder.in_service, len(heads)).astype(np.float64)
    work_below = in_zones.totals_below(work)[to_bus]
    candidates = np.flatnonzero(feeder.in_service & allowed & ~switched & (work_below > 0))
    most = int(np.clip(LINES_TRIED // len(hours), FEWEST_TRIED, MOST_TRIED))
    picks = []
    for weight_below in (in_zones.totals_below(weights), feeder.supply.totals_below(weights)):
        freed = weight_below[heads[to_bus]] - weight_below[to_bus]
        picks.append(
            candidates[np.argsort(-(freed * work_below)[candidates], kind="stable")[:most]]
        )
    return np.union1d(*picks)
