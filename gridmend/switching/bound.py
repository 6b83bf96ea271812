"""A lower bound on harm that holds for every tree."""

from gridmend.scheduling.relaxation import Relaxation
from gridmend.switching.islands import SOURCE, Islands
from gridmend.switching.strategies import least_work


def bound_over_trees(islands: Islands) -> float:
    """The better of two: each island's least work over the crews, and the jobs that no path avoids."""
    work = least_work(islands)
    by_paths = sum(islands.weight[island] * hours for island, hours in work.items()) / islands.crews
    return max(by_paths, unavoidable(islands).quick_bound)


def unavoidable(islands: Islands) -> Relaxation:
    """In every tree, an island waits for the islands and bridges that cut it off from the source."""
    import networkx as nx  # It is slow to load, and only ties need it.

    graph = nx.MultiGraph()
    graph.add_node(SOURCE)
    graph.add_edges_from((*link.ends, at) for at, link in islands.core.items())
    depth = nx.single_source_shortest_path_length(graph, SOURCE)
    # All paths into a biconnected block pass through its island nearest the source.
    gateway, jobs = {}, list(islands.jobs)
    for block in nx.biconnected_components(graph):
        top = min(block, key=depth.__getitem__)
        for island in block - {top}:
            gateway[island] = top
            if len(block) == 2 and len(graph[top][island]) == 1:
                [bridge] = graph[top][island]
                jobs[island] = jobs[island] + islands.links[bridge].jobs
    above = {island: gateway[island] for island in depth if island != SOURCE}
    for island, (link, upper) in islands.dead_ends.items():
        above[island], jobs[island] = upper, jobs[island] + islands.links[link].jobs
    return islands.relaxation_of(
        above, [islands.weight[island] for island in above], [jobs[island] for island in above]
    )
