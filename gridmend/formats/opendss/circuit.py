"""From a model's parts to the circuit that its feeder keeps."""

from collections.abc import Mapping

from gridmend.formats.opendss.dropped import naming
from gridmend.formats.opendss.model import Model, Part
from gridmend.formats.opendss.topology import Topology
from gridmend.network.circuit import TARGETS, Circuit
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

    wired = {
        (bus, node)
        for part in model.parts
        if part.kind not in TARGETS
        for bus, nodes in part.terminals
        for node in (0, *nodes)
    }
    designs: dict[str, tuple[int, Part]] = {}
    elements, opened = list[object](), list[object]()
    element_of, kind_of, lost = dict[str, int](), dict[str, str](), list[str]()
    for part in model.parts:
        own = terminals(part)
        is_placed = part.name not in is_left_out and all(bus >= 0 for bus, *_ in own)
        if part.kind in TARGETS:
            is_placed &= all(
                (bus, node) in wired for bus, nodes in part.terminals for node in nodes
            )
            pairs = zip(part.targets, TARGETS[part.kind], strict=True)
            is_placed &= all(kind_of.get(name) in kinds for name, kinds in pairs)
            if not is_placed and part.targets[0] in element_of:
                lost.append(part.name)
        if not is_placed:
            continue
        design, _ = designs.setdefault(f"{part.kind}{part.values}", (len(designs), part))
        if part.kind not in TARGETS:
            element_of[part.name], kind_of[part.name] = len(elements), part.kind
        opened += [(len(elements), *conductor) for conductor in part.opened]
        sizes = [float(f"{size:.9g}") for size in part.sizes]
        elements.append((design, own, sizes, [element_of[name] for name in part.targets]))
    negative = (part.name for part in model.parts if part.kind == "load" and part.sizes[0] < 0)
    dropped = [
        *model.dropped,
        *naming(
            "The power flow lacks what these controls watch or switch, and leaves them out", lost
        ),
        *naming("The power flow leaves out loads of negative kw", negative),
    ]
    return Circuit.of(
        {
            "buses": [(home.get(bus, bus), topology.kv[bus], fed_by.get(bus, 0)) for bus in names],
            "designs": [{"kind": part.kind, "values": part.values} for _, part in designs.values()],
            "elements": elements,
            "opened": opened,
            "dropped": dropped,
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
