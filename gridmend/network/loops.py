"""Opens the few loops of a nearly radial network, and refuses a meshed one."""

from dataclasses import replace

import networkx as nx
import numpy as np

from gridmend.basics.errors import InputError, listed, quoted
from gridmend.network.feeder import NONE, Feeder

LOOPS_ALWAYS_OPENED = 5
MOST_LOOPS_PER_LINE = 0.05
MOST_LOOPS_DESCRIBED = 20
"""Each takes a walk to the source."""


def open_loops(feeder: Feeder, names_lines: bool = False) -> tuple[Feeder, list[str]]:
    """Make one line of each loop a tie: a switch if the loop has one, and far from the source."""
    lines = feeder.lines
    # A path between two sources is a loop too, so all sources become one node.
    node = np.arange(len(feeder.buses))
    node[list(feeder.sources)] = NONE
    ends = {
        line: (int(node[lines.from_bus[line]]), int(node[lines.to_bus[line]]))
        for line in np.flatnonzero(feeder.in_service).tolist()
    }
    depth = nx.single_source_shortest_path_length(nx.Graph(ends.values()), NONE)

    joined, opened = nx.utils.UnionFind(), []
    for line in sorted(ends, key=lambda at: (lines.switch[at], sum(map(depth.get, ends[at])))):
        one, other = ends[line]
        if joined[one] == joined[other]:
            opened.append(line)
        joined.union(one, other)

    is_opened = np.isin(np.arange(len(lines)), opened)
    ties = replace(
        lines, normally_open=lines.normally_open | is_opened, switch=lines.switch | is_opened
    )
    radial = replace(feeder, lines=ties)
    most = max(LOOPS_ALWAYS_OPENED, int(MOST_LOOPS_PER_LINE * len(ends)))
    if len(opened) > most:
        raise InputError(
            f"The network is meshed: it has {len(opened):,} loops, and Gridmend opens at most "
            f"{most:,} in a feeder of this size. One is {_describe_loop(radial, opened[0], names_lines)}. "
            "Mark the normally open lines."
        )
    warnings = [
        f"Opened line {quoted(lines.names[line])} to break {_describe_loop(radial, line, names_lines)}. "
        "It is now a normally open tie."
        for line in opened[:MOST_LOOPS_DESCRIBED]
    ]
    if rest := [quoted(lines.names[line]) for line in opened[MOST_LOOPS_DESCRIBED:]]:
        warnings.append(f"Also opened, to break other loops: {listed(rest, most=100)}.")
    return radial, warnings


def _describe_loop(radial: Feeder, tie: int, names_lines: bool) -> str:
    def path_to_source(bus: int) -> list[str]:
        path = []
        while bus != NONE:
            path.append(radial.buses.names[bus])
            bus = int(radial.supply.parent[bus])
        return path

    one = path_to_source(int(radial.lines.from_bus[tie]))
    other = path_to_source(int(radial.lines.to_bus[tie]))
    if one[-1] != other[-1]:
        return f"the path between the sources {quoted(one[-1])} and {quoted(other[-1])}"
    while len(one) > 1 and len(other) > 1 and one[-2] == other[-2]:
        del one[-1], other[-1]
    if names_lines:
        fed = [radial.buses.index[bus] for bus in (*reversed(one[:-1]), *other[:-1])]
        names = [radial.title_of(line) for line in radial.supply.feed_line[fed]]
        return f"the loop through lines {listed(names, most=12)}"
    return f"the loop through buses {listed([*reversed(one), *other[:-1]], most=12)}"
