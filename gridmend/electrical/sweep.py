"""The screen: a three-phase power flow on a tree, by a few backward and forward sweeps.

Regulators move at once to their band, loads are wye-connected, and transformers shift no phase.
Without impedances that is exact, and gives each line its load by phase. Otherwise it is an estimate
that steers the search, and OpenDSS has the last word.
"""

from math import sqrt
from typing import NamedTuple

import numpy as np

from gridmend.basics.arrays import Flags, Floats, Ints
from gridmend.electrical.wiring import USUAL_SWITCHING_PU, Complexes, Taps
from gridmend.network.feeder import NONE
from gridmend.network.phases import ALL
from gridmend.runtime.compiling import Kernel, compilable, compilable_apart

IMPOSSIBLE = 100.0
"""The stress of a state that lacks a phase, or feeds a transformer backwards."""
VOLTS_AS_LOADING = 10.0
"""A hundredth of a per unit too low counts as a tenth too much current."""
HALF_STEP = 0.003
"""A tap moves in steps, and so ends about this far inside its band."""
TURN = complex(-0.5, -sqrt(3) / 2)
"""From one phase to the next."""


class Nodes(NamedTuple):
    first: Ints
    """Node n's ways out are the slots from first[n] up to first[n + 1]."""
    way: Ints
    """Per slot. Way 2s runs along segment s as power normally does, and 2s + 1 runs back."""
    volts: Floats
    needs: Ints
    load: Complexes
    kvar: Floats
    spare_kvar: Floats
    floor: Floats
    """By phase: the lowest voltage that is allowed, or 0."""


class Segments(NamedTuple):
    start: Ints
    """Per way: the node that it leaves. It ends where the opposite way starts."""
    is_barred: Flags
    """Per way."""
    link: Ints
    """The segment's place among those that can be opened, or NONE."""
    phases: Ints
    impedance: Complexes
    most: Floats
    """The highest current that is allowed."""
    is_tapped: Flags


class Net(NamedTuple):
    nodes: Nodes
    segments: Segments
    taps: Taps
    sweeps: int
    sagging: float


class Flows(NamedTuple):
    """What a sweep leaves, by node."""

    order: Ints
    way_in: Ints
    phases: Ints
    volts: Complexes
    current: Complexes
    """In the way that feeds it."""
    ratio: Floats
    visited: Ints
    """Its one entry counts the nodes that have been swept, as a measure of work."""

    @classmethod
    def of(cls, net: Net) -> "Flows":
        count = len(net.nodes.volts)
        by_node = (np.zeros(count, dtype=np.int64) for _ in range(3))
        volts, current = (np.zeros((count, 3), dtype=np.complex128) for _ in range(2))
        return cls(*by_node, volts, current, np.ones((count, 3)), np.zeros(1, dtype=np.int64))  # type: ignore[arg-type,call-arg]


@compilable_apart
def stress_of(net: Net, flows: Flows, is_closed: Flags, head: int) -> float:
    """How far the worst limit is passed, in all that the way `head` out of a source feeds.

    It is 0 or less where every limit is kept.
    """
    count, is_possible = _trace(net, flows, is_closed, head)
    flows.visited[0] += count
    if not is_possible:
        return IMPOSSIBLE
    _solve(net, flows, count)
    worst = -1.0
    for place in range(count):
        node = flows.order[place]
        most = net.segments.most[flows.way_in[node] >> 1]
        for phase in range(3):
            worst = max(worst, _size(flows.current[node, phase]) / most - 1)
            floor = net.nodes.floor[node, phase]
            if floor > 0:
                worst = max(worst, VOLTS_AS_LOADING * (floor - _size(flows.volts[node, phase])))
    return min(worst, IMPOSSIBLE / 2)


@Kernel
def sweep_all(net: Net, flows: Flows, is_closed: Flags, heads: Ints, stress: Floats) -> None:
    """Leaves the flows of these heads, even where a state is impossible, and the stress of each."""
    for at, head in enumerate(heads):
        stress[at] = stress_of(net, flows, is_closed, head)
        if stress[at] == IMPOSSIBLE:
            _solve(net, flows, _trace(net, flows, is_closed, head)[0])


@compilable
def _size(value: complex) -> float:
    return sqrt(value.real * value.real + value.imag * value.imag)


@compilable_apart
def _trace(net: Net, flows: Flows, is_closed: Flags, head: int) -> tuple[int, bool]:
    """Lists the nodes, each after the one that feeds it, and gives their number."""
    nodes, segments, order = net.nodes, net.segments, flows.order
    source = segments.start[head]
    flows.phases[source], volts = ALL, complex(nodes.volts[source])
    for phase in range(3):
        flows.volts[source, phase], volts = volts, volts * TURN
    order[0] = segments.start[head ^ 1]
    flows.way_in[order[0]] = head
    place, count, is_possible = 0, 1, True
    while place < count:
        node = order[place]
        way = flows.way_in[node]
        above = segments.start[way]
        flows.phases[node] = phases = flows.phases[above] & segments.phases[way >> 1]
        if segments.is_barred[way] or nodes.needs[node] & ~phases:
            is_possible = False
        for phase in range(3):
            flows.volts[node, phase], flows.ratio[node, phase] = flows.volts[above, phase], 1.0
        for slot in range(nodes.first[node], nodes.first[node + 1]):
            onward = nodes.way[slot]
            link = segments.link[onward >> 1]
            if onward != way ^ 1 and (link == NONE or is_closed[link]) and count < len(order):
                order[count] = segments.start[onward ^ 1]
                flows.way_in[order[count]] = onward
                count += 1
        place += 1
    return count, is_possible


@compilable_apart
def _solve(net: Net, flows: Flows, count: int) -> None:
    for _ in range(net.sweeps):
        _add_up_currents(net, flows, count)
        if net.sweeps > 1:
            _drop_volts(net, flows, count)


@compilable
def _add_up_currents(net: Net, flows: Flows, count: int) -> None:
    nodes, current, least = net.nodes, flows.current, max(net.sagging, 0.5) ** 2
    for place in range(count):
        node = flows.order[place]
        for phase in range(3):
            volts, kvar = flows.volts[node, phase], nodes.kvar[node, phase]
            square = volts.real * volts.real + volts.imag * volts.imag
            if square < USUAL_SWITCHING_PU**2:
                kvar += nodes.spare_kvar[node, phase]
            load, scale = nodes.load[node, phase], 1 / max(square, least)
            current[node, phase] = complex(load.real * scale, kvar - load.imag * scale) * volts
    for place in range(count - 1, 0, -1):
        node = flows.order[place]
        above = net.segments.start[flows.way_in[node]]
        for phase in range(3):
            current[above, phase] += flows.ratio[node, phase] * current[node, phase]


@compilable
def _drop_volts(net: Net, flows: Flows, count: int) -> None:
    segments, current = net.segments, flows.current
    for place in range(count):
        node = flows.order[place]
        way = flows.way_in[node]
        segment, above = way >> 1, segments.start[way]
        for phase in range(3):
            volts = flows.volts[above, phase]
            if segments.is_tapped[segment]:
                flows.ratio[node, phase] = _tap(net.taps, way, phase, volts, current[node, phase])
                volts *= flows.ratio[node, phase]
            for other in range(3):
                volts -= segments.impedance[segment, phase, other] * current[node, other]
            flows.volts[node, phase] = volts


@compilable
def _tap(taps: Taps, way: int, phase: int, volts: complex, current: complex) -> float:
    """The ratio at which a regulator comes to rest, from its normal one or, backwards, from neutral."""
    own, size = (way >> 1, phase), max(_size(volts), 0.1)
    if way & 1:
        ratio = max(1.0, (taps.low_backwards[own] + HALF_STEP) / size)
    else:
        ratio = taps.ratio[own]
        sensed = _size(ratio * volts - taps.compensation[own] * current)
        if sensed < taps.low[own]:
            ratio += (taps.low[own] + HALF_STEP - sensed) / size
        elif sensed > taps.high[own]:
            ratio += (taps.high[own] - HALF_STEP - sensed) / size
    return min(max(ratio, taps.least[own]), taps.most[own])
