"""Trees that take no search, and a bound that holds for every tree."""

from collections.abc import Callable

import networkx as nx
import numpy as np

from gridmend.network.feeder import NONE
from gridmend.network.repair_tree import RepairTree
from gridmend.scheduling.problem import Problem
from gridmend.switching.islands import SOURCE, Islands, Tree

AGAINST_TIES = 1e-9
"""Added to a tie's hours, so that it closes only where it does better than the normal line."""


def _steps(islands: Islands, length: Callable[[float, int], float]) -> nx.DiGraph:
    """The shortest link each way between islands. `length` takes a step's hours and its island."""
    graph = nx.DiGraph()
    graph.add_node(SOURCE)
    for at, link in enumerate(islands.links):
        for start, end in (link.ends, link.ends[::-1]):
            weight = length(
                link.hours + sum(islands.repairs[end]) + AGAINST_TIES * link.is_tie, end
            )
            if (
                end != SOURCE
                and weight < graph.edges.get((start, end), {"weight": np.inf})["weight"]
            ):
                graph.add_edge(start, end, weight=weight, link=at)
    return graph


def _shortest_paths(islands: Islands, length: Callable[[float, int], float]) -> Tree:
    graph = _steps(islands, length)
    before, _ = nx.dijkstra_predecessor_and_distance(graph, SOURCE)
    closed = {graph.edges[starts[0], end]["link"] for end, starts in before.items() if starts}
    return frozenset(range(len(islands.links))) - closed


def spt(islands: Islands) -> Tree:
    return _shortest_paths(islands, lambda hours, _: hours)


def wspt(islands: Islands) -> Tree:
    """A step's hours count for less, the more weight it brings back on the way."""
    usual = float(np.mean(islands.weight)) or 1.0
    return _shortest_paths(islands, lambda hours, end: hours / (1 + islands.weight[end] / usual))


def mst(islands: Islands) -> Tree:
    links = islands.links
    return islands.spanning(
        sorted(range(len(links)), key=lambda at: (links[at].hours, links[at].is_tie))
    )


def nearest_normal(islands: Islands) -> Tree:
    links = islands.links
    return islands.spanning(
        sorted(range(len(links)), key=lambda at: (links[at].is_tie, links[at].hours))
    )


STRATEGIES = {"spt": spt, "mst": mst, "wspt": wspt}


def bound_over_trees(islands: Islands) -> float:
    """The better of two: each island's least work over the crews, and the repairs that no path avoids."""
    graph = _steps(islands, lambda hours, _: max(0.0, hours - AGAINST_TIES))
    work = nx.single_source_dijkstra_path_length(graph, SOURCE)
    by_paths = sum(islands.weight[island] * hours for island, hours in work.items()) / islands.crews
    return max(by_paths, Problem(_unavoidable(islands), islands.crews).quick_bound)


def _unavoidable(islands: Islands) -> RepairTree:
    """Every tree has these repairs, and makes each island wait for those that dominate it."""
    count, graph = len(islands.weight), nx.DiGraph()
    graph.add_node(SOURCE)
    for at, link in enumerate(islands.links):
        graph.add_edges_from(
            edge for end in link.ends for edge in ((end, count + at), (count + at, end))
        )
    above = {
        node: up for node, up in nx.immediate_dominators(graph, SOURCE).items() if node != SOURCE
    }
    repairs = [*islands.repairs, *([link.hours] * (link.hours > 0) for link in islands.links)]
    zone_of, parent, weight, hours = {SOURCE: NONE}, [], [], []
    for _, node in nx.bfs_edges(graph, SOURCE):
        zone_of[node] = zone_of[above[node]]
        if repairs[node]:
            parent.append(zone_of[node])
            weight.append(0.0)
            hours.append(sorted(repairs[node], reverse=True))
            zone_of[node] = len(parent) - 1
        if node < count and zone_of[node] != NONE:
            weight[zone_of[node]] += islands.weight[node]
    zone = np.repeat(np.arange(len(hours)), [len(own) for own in hours]).astype(np.int64)
    flat = np.array([length for own in hours for length in own])
    return RepairTree(
        zone, flat, zone, np.array(parent, dtype=np.int64), np.array(weight), zone[:0]
    )
