"""From a model's parts to the circuit that its feeder keeps."""

from collections.abc import Mapping

from gridmend.formats.opendss.model import Model, Part
from gridmend.formats.opendss.topology import Topology
from gridmend.network.circuit import Circuit
from gridmend.network.phases import phases_of_nodes


def circuit_of(model: Model, topology: Topology, merged: Mapping[str, str] = {}) -> Circuit:
    """Of all that has a path to a source. `merged` moves buses into others of the feeder."""
    home = {**topology.home, **merged}
    fed_by, is_left_out = topology.fed_by, _open_but_no_tie(model, topology)
    # A feeder's own bus comes before those that were folded into it.
    names = sorted(topology.kv, key=home.__contains__)
    place = {name: at for at, name in enumerate(names)}

    def terminals(part: Part) -> list[list[int]]:
        return [
            [place.get(topology.parting.name_of(bus, phases_of_nodes(nodes)), -1), *nodes]
            for bus, nodes in part.terminals
        ]

    designs: dict[str, tuple[int, Part]] = {}
    elements, element_of = list[object](), dict[str, int]()
    for part in model.parts:
        own, targets = terminals(part), [element_of.get(name, -1) for name in part.targets]
        if part.name in is_left_out or -1 in targets or any(bus < 0 for bus, *_ in own):
            continue
        design, _ = designs.setdefault(f"{part.kind}{part.values}", (len(designs), part))
        element_of[part.name] = len(elements)
        elements.append((design, own, [float(f"{size:.9g}") for size in part.sizes], targets))
    return Circuit.of(
        {
            "buses": [(home.get(bus, bus), topology.kv[bus], fed_by.get(bus, 0)) for bus in names],
            "designs": [{"kind": part.kind, "values": part.values} for _, part in designs.values()],
            "elements": elements,
        }
    )


def _open_but_no_tie(model: Model, topology: Topology) -> set[str]:
    ties = {
        frozenset((line.from_bus, line.to_bus)) for line in topology.lines if line.normally_open
    }
    return {
        f"{branch.kind}.{branch.name}"
        for branch in model.branches
        if branch.is_open and frozenset(branch.buses) not in ties
    }
