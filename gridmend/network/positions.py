"""A place on a flat map for every bus, whatever coordinates the feeder came with."""

import numpy as np

from gridmend.basics.arrays import Floats
from gridmend.network.feeder import NONE, Feeder, Supply, trace_supply
from gridmend.network.geography import web_mercator

GOLDEN_ANGLE = 2.399963
TREE_ASPECT = 1.6


def has_own_positions(feeder: Feeder) -> bool:
    """Whether the feeder's coordinates span any area or length at all."""
    points = (feeder.buses.x + 1j * feeder.buses.y)[~np.isnan(feeder.buses.x)]
    return len(points) > 0 and bool((points != points[0]).any())


def map_positions(feeder: Feeder) -> tuple[Floats, Floats]:
    """x to the right and y downwards. Geographic feeders are in `web_mercator` units."""
    forest = spanning_forest(feeder)
    if not has_own_positions(feeder):
        return _tree_layout(forest)
    x, y = feeder.buses.x, feeder.buses.y
    x, y = web_mercator(x, y) if feeder.geographic else (x, -y)
    return _filled_in(forest, x, y)


def spanning_forest(feeder: Feeder) -> Supply:
    """The supply forest, with one more tree for each island."""
    if feeder.supply.connected.all():
        return feeder.supply
    import networkx as nx

    lines, closed = feeder.lines, ~feeder.lines.normally_open
    stranded = closed & ~feeder.in_service
    islands = nx.Graph(
        zip(lines.from_bus[stranded].tolist(), lines.to_bus[stranded].tolist(), strict=True)
    )
    islands.add_nodes_from(np.flatnonzero(~feeder.supply.connected).tolist())
    roots = [*feeder.sources, *(min(island) for island in nx.connected_components(islands))]
    return trace_supply(len(feeder.buses), roots, lines.from_bus, lines.to_bus, closed)


def _tree_layout(forest: Supply) -> tuple[Floats, Floats]:
    """Sources on the left, a row for each line end, and each bus in the middle of its rows."""
    parent = forest.parent.tolist()
    is_end = ~np.isin(np.arange(len(parent)), forest.parent)
    rows = forest.totals_below(is_end.astype(np.float64))
    x, y = np.zeros(len(parent)), np.zeros(len(parent))
    rows_used = 0
    for bus in forest.order:
        x[bus] = 0 if parent[bus] == NONE else x[parent[bus]] + 1
        y[bus] = rows_used + (rows[bus] - 1) / 2
        rows_used += int(is_end[bus])
    return x / max(x.max(), 1) * TREE_ASPECT, y / max(y.max(), min(x.max(), 4), 1)


def _filled_in(forest: Supply, x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """Put a bus between placed neighbours where it has them, and else beside its parent."""
    points = x + 1j * y
    placed = ~np.isnan(points)
    if placed.all():
        return x, y
    parent = forest.parent.tolist()
    spans = np.abs(points - points[forest.parent])[forest.parent != NONE]
    spans = spans[spans > 0]
    extent = np.ptp(x[placed]) + np.ptp(y[placed])
    step = 0.4 * (np.median(spans) if len(spans) else extent / np.sqrt(len(parent)))

    hops, target = np.where(placed, 0, np.inf), points.copy()
    for bus in reversed(forest.order):
        if parent[bus] != NONE and hops[bus] + 1 < hops[parent[bus]]:
            hops[parent[bus]], target[parent[bus]] = hops[bus] + 1, target[bus]

    corner = complex(x[placed].min(), y[placed].max())
    for turn, bus in enumerate(bus for bus in forest.order if not placed[bus]):
        aside = step * np.exp(1j * GOLDEN_ANGLE * turn)
        above = points[parent[bus]] if parent[bus] != NONE else None
        if np.isinf(hops[bus]):
            points[bus] = corner + aside * np.sqrt(turn + 1) if above is None else above + aside
        elif above is None:
            points[bus] = target[bus] - step * hops[bus]
        else:
            points[bus] = above + (target[bus] - above) / (hops[bus] + 1)
    return points.real, points.imag
