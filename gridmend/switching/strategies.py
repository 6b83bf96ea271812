"""The thesis's trees, which take no search (section 6.1): shortest paths, and the least work."""

from collections.abc import Callable
from typing import Any

import numpy as np

from gridmend.switching.islands import SOURCE, Islands, Tree

AGAINST_TIES = 1e-9
"""Added to a tie's hours, so that it closes only where it does better than the normal line."""


def _steps(islands: Islands, length: Callable[[float, int], float]) -> Any:
    """The shortest link each way between islands. `length` takes a step's hours and its island."""
    import networkx as nx  # It is slow to load, and only ties need it.

    inside, steps = [sum(jobs) for jobs in islands.jobs], dict[tuple[int, int], dict[str, float]]()
    for at, link in islands.core.items():
        hours = link.hours
        for start, end in (link.ends, link.ends[::-1]):
            weight = length(hours + inside[end] + AGAINST_TIES * link.is_tie, end)
            if end != SOURCE and (
                (start, end) not in steps or weight < steps[start, end]["weight"]
            ):
                steps[start, end] = {"weight": weight, "link": at}
    graph = nx.DiGraph()
    graph.add_node(SOURCE)
    graph.add_edges_from((*ends, facts) for ends, facts in steps.items())
    return graph


def _shortest_paths(islands: Islands, length: Callable[[float, int], float]) -> Tree:
    import networkx as nx

    graph = _steps(islands, length)
    before, _ = nx.dijkstra_predecessor_and_distance(graph, SOURCE)
    closed = {graph.edges[starts[0], end]["link"] for end, starts in before.items() if starts}
    return frozenset(islands.core) - closed


def spt(islands: Islands) -> Tree:
    return _shortest_paths(islands, lambda hours, _: hours)


def wspt(islands: Islands) -> Tree:
    """A step's hours count for less, the more weight it brings back on the way."""
    usual = float(np.mean(islands.weight)) or 1.0
    return _shortest_paths(islands, lambda hours, end: hours / (1 + islands.weight[end] / usual))


def mst(islands: Islands) -> Tree:
    links = islands.core
    return islands.spanning(sorted(links, key=lambda at: (links[at].hours, links[at].is_tie)))


def nearest_normal(islands: Islands) -> Tree:
    links = islands.core
    return islands.spanning(sorted(links, key=lambda at: (links[at].is_tie, links[at].hours)))


STRATEGIES = {"spt": spt, "mst": mst, "wspt": wspt}


def least_work(islands: Islands) -> dict[int, float]:
    """Per island: the fewest hours of work on any path to it."""
    import networkx as nx

    graph = _steps(islands, lambda hours, _: max(0.0, hours - AGAINST_TIES))
    work = nx.single_source_dijkstra_path_length(graph, SOURCE)
    for island, (link, above) in islands.dead_ends.items():
        work[island] = work[above] + islands.links[link].hours + sum(islands.jobs[island])
    return work
