"""A feeder's electrical facts as arrays by bus, line and phase.

Voltages are per unit, and currents are in kVA at 1 pu. So a load of S kVA draws conj(S / V), and
a transformer is one more impedance.
"""

from collections import defaultdict
from dataclasses import dataclass
from functools import lru_cache
from math import inf, sqrt
from typing import Any, NamedTuple

import numpy as np

from gridmend.basics.arrays import Flags, Floats, Ints
from gridmend.network.circuit import TRANSFORMERS, Circuit, Design, Element
from gridmend.network.feeder import NONE, Feeder
from gridmend.network.phases import ALL, phases_of_nodes

Complexes = np.ndarray[Any, np.dtype[np.complex128]]
BITS = np.array([1, 2, 4])
OTHER_LEVEL = 1.25
"""Voltages in this ratio or more need a transformer between them."""
TYPICAL_OHMS_PER_KM, MIN_TIE_KM = 0.3 + 0.4j, 0.003
"""For a tie that the circuit lacks."""
SECONDARY_DROP = 0.01
"""What the screen allows for the way from a primary bus to a load that was folded into it."""
USUAL_SWITCHING_PU = 0.99


class Taps(NamedTuple):
    """By line and phase. A line that cannot regulate has the band from 0 to infinity."""

    ratio: Floats
    least: Floats
    most: Floats
    low: Floats
    high: Floats
    low_backwards: Floats
    """The foot of the band when it is fed backwards. It is 0 if the tap is then held at neutral."""
    compensation: Complexes


@dataclass(frozen=True, eq=False)
class Wiring:
    kv: Floats
    """Per bus, or NaN."""
    volts: Floats
    """Per bus: for a source, its voltage."""
    needs: Ints
    """Per bus: the phases that its load must have."""
    load: Complexes
    kvar: Floats
    """Of the capacitors that are normally on."""
    spare_kvar: Floats
    """Of those that come on when the voltage is low."""
    drop_inside: Floats
    """Per bus: how far its loads are below it."""
    sagging: float
    """The voltage under which loads draw less power."""
    phases: Ints
    """Per line."""
    line_kv: Floats
    one_way: Flags
    """Per line: whether it steps the voltage down, and so must not be fed backwards."""
    mismatched: Flags
    """Per line: whether it is a tie between voltage levels, with no transformer."""
    impedance: Complexes
    taps: Taps


@lru_cache(maxsize=4)
def wiring_of(feeder: Feeder) -> Wiring:
    buses, lines, circuit = feeder.buses, feeder.lines, feeder.circuit
    kv = _levels(feeder)
    phases = np.where(lines.phases > 0, lines.phases, ALL)
    normal = _normal_phases(feeder, phases)
    has_load = np.zeros(len(buses), dtype=np.bool_)
    for values in (buses.kw, buses.customers, buses.weight):
        has_load |= values is not None and values > 0
    if not has_load.any():
        has_load[:] = True
    # What a load lacks even in the normal state cannot be asked of a tie.
    needs = np.where(buses.phases & normal, buses.phases & normal, normal) * has_load
    on_phase = (needs[:, None] & BITS) > 0
    kw = np.zeros(len(buses)) if buses.kw is None else buses.kw
    share = on_phase / on_phase.sum(axis=1, keepdims=True).clip(1)

    def by_line(value: complex) -> Any:
        return np.full((len(lines), 3), value)

    upper, lower = kv[lines.from_bus], kv[lines.to_bus]
    wiring = Wiring(
        kv=kv,
        volts=np.ones(len(buses)),
        needs=needs,
        load=(kw[:, None] * share).astype(np.complex128),
        kvar=np.zeros((len(buses), 3)),
        spare_kvar=np.zeros((len(buses), 3)),
        drop_inside=np.zeros(len(buses)),
        sagging=_sagging(circuit) if circuit else 0.0,
        phases=phases,
        line_kv=np.where(np.isnan(lines.kv), lower, lines.kv),
        one_way=upper >= OTHER_LEVEL * lower,
        mismatched=lines.normally_open
        & (np.fmax(upper, lower) >= OTHER_LEVEL * np.fmin(upper, lower)),
        impedance=np.zeros((len(lines), 3, 3), dtype=np.complex128),
        taps=Taps(*map(by_line, (1.0, 0.0, inf, 0.0, inf, 0.0, 0j))),
    )
    if circuit:
        _add_loads(wiring, feeder, circuit)
        _add_branches(wiring, feeder, circuit)
    return wiring


def homes_of(feeder: Feeder, circuit: Circuit) -> list[int]:
    """For each of the circuit's buses, the feeder's."""
    return [feeder.buses.index[bus.home] for bus in circuit.buses]


@lru_cache(maxsize=4)
def lines_of_elements(feeder: Feeder) -> dict[int, int]:
    """For each of the circuit's elements that is all or part of one of the feeder's lines: that line."""
    circuit, lines = feeder.circuit, feeder.lines
    assert circuit
    home, between = homes_of(feeder, circuit), dict[frozenset[int], int]()
    for line, ends in enumerate(zip(lines.from_bus.tolist(), lines.to_bus.tolist(), strict=True)):
        between.setdefault(frozenset(ends), line)
    found = {
        at: between.get(frozenset(home[terminal[0]] for terminal in element.terminals[:2]), NONE)
        for at, element, _ in circuit.of_kind("line", *TRANSFORMERS)
    }
    return {at: line for at, line in found.items() if line != NONE}


def bare_ties(feeder: Feeder) -> dict[int, complex]:
    """The ties that the circuit lacks, such as those that the user added, each with its ohms."""
    lines, built = feeder.lines, set(lines_of_elements(feeder).values())
    km = np.fmax(lines.length_km, MIN_TIE_KM)
    ties = np.flatnonzero(lines.normally_open).tolist()
    return {tie: TYPICAL_OHMS_PER_KM * km[tie] for tie in ties if tie not in built}


def load_scales(feeder: Feeder, circuit: Circuit) -> Floats:
    """Per bus: what makes the circuit's loads add up to the feeder's, which a bus table may have set."""
    home, total = homes_of(feeder, circuit), np.zeros(len(feeder.buses))
    for _, element, _ in circuit.of_kind("load"):
        total[home[element.terminals[0][0]]] += max(0.0, element.sizes[0])
    wanted = total if feeder.buses.kw is None else feeder.buses.kw
    return np.divide(wanted, total, out=np.ones_like(total), where=total > 0)


def _levels(feeder: Feeder) -> Floats:
    """Per bus. Without a circuit it is that of the line above, or of the nearest line that has one."""
    if circuit := feeder.circuit:
        known = {bus.home: bus.kv for bus in reversed(circuit.buses)}
        return np.array([known.get(name, np.nan) for name in feeder.buses.names])
    supply = feeder.supply
    kv, parent = (
        np.append(feeder.lines.kv, np.nan)[supply.feed_line].tolist(),
        supply.parent.tolist(),
    )
    downwards = [(bus, parent[bus]) for bus in supply.order if parent[bus] != NONE]
    upwards = [(above, bus) for bus, above in reversed(downwards)]
    for bus, other in (*downwards, *upwards, *downwards):
        if kv[bus] != kv[bus]:
            kv[bus] = kv[other]
    return np.array(kv)


def _normal_phases(feeder: Feeder, of_line: Ints) -> Ints:
    """Per bus: the phases that reach it. Where none would, the data is taken to be at fault."""
    supply = feeder.supply
    found, parent = np.append(of_line, ALL)[supply.feed_line].tolist(), supply.parent.tolist()
    for bus in supply.order:
        if parent[bus] != NONE:
            found[bus] &= found[parent[bus]]
    return np.array(found)


def _sagging(circuit: Circuit) -> float:
    """Loads of constant impedance or current count as if they gave way from 1 pu down."""
    loads = [(abs(element.sizes[0]), design) for _, element, design in circuit.of_kind("load")]
    own = [design.number("vminpu") if design.number("model") == 1 else 1.0 for _, design in loads]
    total = sum(kw for kw, _ in loads)
    return sum(kw * pu for (kw, _), pu in zip(loads, own, strict=True)) / (total or 1)


def _columns(phases: int) -> list[int]:
    return [column for column in range(3) if phases >> column & 1]


def _add_loads(wiring: Wiring, feeder: Feeder, circuit: Circuit) -> None:
    home, scale = homes_of(feeder, circuit), load_scales(feeder, circuit)
    controlled = {element.targets[0] for _, element, _ in circuit.of_kind("capcontrol")}
    opened = {at for at, _, _ in circuit.opened}
    wiring.load[:] = 0
    for at, element, design in circuit.of_kind("load", "capacitor", "vsource"):
        place, *nodes = element.terminals[0]
        bus, fed_by = home[place], circuit.buses[place].fed_by
        columns = _columns(fed_by or phases_of_nodes(nodes))
        if design.kind == "vsource":
            wiring.volts[bus] = design.number("pu", 1)
        elif design.kind == "load":
            kva = complex(*element.sizes) * scale[bus] if element.sizes[0] >= 0 else 0
            for column in columns:
                wiring.load[bus, column] += kva / len(columns)
            wiring.drop_inside[bus] = SECONDARY_DROP * bool(fed_by)
        else:
            for kvar, state in zip(design.every("kvar"), design.every("states"), strict=False):
                is_on = state and at not in opened
                if is_on or at in controlled:
                    (wiring.kvar if is_on else wiring.spare_kvar)[bus, columns] += kvar / max(
                        1, len(columns)
                    )


def _add_branches(wiring: Wiring, feeder: Feeder, circuit: Circuit) -> None:
    home, line_of = homes_of(feeder, circuit), lines_of_elements(feeder)
    controls = {element.targets[0]: design for _, element, design in circuit.of_kind("regcontrol")}
    # A built-in feeder may hold a regulator inside a bus. It counts with the line that follows it.
    leading_to = defaultdict[int, list[int]](list)
    for at, element, _ in circuit.of_kind(*TRANSFORMERS):
        near, far = (terminal[0] for terminal in element.terminals[:2])
        if home[near] == home[far] and at in controls:
            leading_to[far].append(at)
    for at, line in line_of.items():
        element = circuit.elements[at]
        if any(circuit.buses[terminal[0]].fed_by for terminal in element.terminals):
            continue  # The drop to a secondary's loads is allowed for as a whole.
        _add_impedance(wiring.impedance[line], circuit, element)
        if circuit.designs[element.design].kind in TRANSFORMERS:
            wiring.mismatched[line] = False
            is_turned = home[element.terminals[0][0]] != feeder.lines.from_bus[line]
            _add_taps(wiring.taps, line, circuit, element, controls.get(at), is_turned)
        for inner in leading_to.get(element.terminals[0][0], ()):
            _add_taps(wiring.taps, line, circuit, circuit.elements[inner], controls[inner], False)
    for tie, ohms in bare_ties(feeder).items():
        wiring.impedance[tie] = np.eye(3) * np.nan_to_num(ohms / _ohms_base(wiring.line_kv[tie]))
    for _, element, design in circuit.of_kind("vsource"):
        ohms = complex(design.number("r1"), design.number("x1"))
        leaving = feeder.lines.from_bus == home[element.terminals[0][0]]
        wiring.impedance[leaving] += np.eye(3) * ohms / _ohms_base(design.number("basekv") or 1)


def _ohms_base(kv: float) -> float:
    return 1000 * kv * kv / 3


def _add_impedance(matrix: Complexes, circuit: Circuit, element: Element) -> None:
    design, (place, *nodes) = circuit.designs[element.design], element.terminals[0]
    if design.kind == "line":
        scale = element.sizes[0] / _ohms_base(circuit.buses[place].kv)
        pairs = ((row, column) for at, row in enumerate(nodes) for column in nodes[: at + 1])
        ohms = zip(pairs, design.every("rmatrix"), design.every("xmatrix"), strict=False)
        entries = {pair: scale * complex(r, x) for pair, r, x in ohms}
    else:
        percent = complex(sum(design.every("%r")[:2]), design.number("xscarray"))
        own = percent / 100 * design.number("phases") / (design.number("kva") or inf)
        entries = {(node, node): own for node in nodes}
    for (row, column), value in entries.items():
        if 1 <= row <= 3 and 1 <= column <= 3:
            if (beside := matrix[row - 1, column - 1]) and beside + value:
                value = value * beside / (value + beside)
            matrix[row - 1, column - 1] = matrix[column - 1, row - 1] = value


def _add_taps(
    taps: Taps,
    line: int,
    circuit: Circuit,
    element: Element,
    control: Design | None,
    is_turned: bool,
) -> None:
    design, (place, *nodes) = circuit.designs[element.design], element.terminals[1]
    own = (line, _columns(phases_of_nodes(nodes)))
    near, far = (tap or 1 for tap in (*design.every("tap"), 1, 1)[:2])
    taps.ratio[own] = near / far if is_turned else far / near
    if control is None or is_turned or not control.number("maxtapchange"):
        return
    is_star = design.number("phases") > 1
    winding_volts = 1000 * (*design.every("kv"), 0, 0)[1] / (sqrt(3) if is_star else 1)
    per_volt = control.number("ptratio") / (winding_volts or inf)
    set_point, band = control.number("vreg"), control.number("band")
    taps.low[own], taps.high[own] = ((set_point + side * band / 2) * per_volt for side in (-1, 1))
    taps.least[own] = min(design.every("mintap"), default=1)
    taps.most[own] = max(design.every("maxtap"), default=1)
    volts = complex(control.number("r"), control.number("x"))
    amps_per_kva = sqrt(3) / circuit.buses[place].kv
    taps.compensation[own] = volts * per_volt * amps_per_kva / (control.number("ctprim") or inf)
    if control.says("reversible", "yes") and not control.says("revneutral", "yes"):
        foot = control.number("revvreg") - control.number("revband") / 2
        taps.low_backwards[own] = foot * per_volt
