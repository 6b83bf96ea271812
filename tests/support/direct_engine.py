"""Voltages from OpenDSS run directly on a script, to compare with Gridmend's power flow."""

from math import sqrt

import networkx as nx
import numpy as np
from dss import DSS

from gridmend.electrical.readings import State


def solved_directly(*scripts):
    """Return the engine's circuit after running each script in turn and solving it."""
    dss = DSS.NewContext()
    dss.AllowChangeDir = False
    for script in scripts:
        for row in script.splitlines():
            dss.Text.Command = row
        dss.Text.Command = "set maxiterations=100 maxcontroliter=100"
        dss.ActiveCircuit.Solution.Solve()
    return dss.ActiveCircuit


def lowest_voltages(circuit, kv=12.47):
    """Return each bus's lowest voltage to earth on a phase that is fed, per unit of `kv`."""
    lowest = {}
    for name, volts in zip(circuit.AllNodeNames, circuit.AllBusVmag, strict=True):
        bus, node = name.split(".")
        if int(node) <= 3 and (per_unit := volts * sqrt(3) / 1000 / kv) > 0.5:
            lowest[bus] = min(per_unit, lowest.get(bus, per_unit))
    return lowest


def direct_voltages(*scripts):
    return lowest_voltages(solved_directly(*scripts))


def state_with(feeder, opened=(), closed=()):
    """Return the state in which these lines differ from normal."""
    lines = feeder.lines
    is_closed = (~lines.normally_open | np.isin(lines.names, closed)) & ~np.isin(
        lines.names, opened
    )
    graph = nx.Graph([*zip(lines.from_bus[is_closed], lines.to_bus[is_closed], strict=True)])
    graph.add_edges_from(("grid", source) for source in feeder.sources)
    reached = nx.node_connected_component(graph, "grid")
    energized = np.array([bus in reached for bus in range(len(feeder.buses))])
    return State(energized, is_closed & energized[lines.from_bus])
