"""In the child process: reads each element's electrical facts out of the engine, as numbers."""

import re
from collections.abc import Iterator, Mapping
from functools import lru_cache
from math import sqrt
from typing import Any
from urllib.parse import unquote

import numpy as np

from gridmend.basics.errors import counted, listed
from gridmend.formats.opendss.commands import spelled
from gridmend.formats.opendss.model import Branch, Model, Part
from gridmend.network.circuit import PROPERTIES, TARGETS, TRANSFORMERS
from gridmend.network.phases import phases_of_nodes

Defined = Mapping[str, dict[str, dict[str, str]]]
"""The last value that the script gave every property, by class and element."""
HERTZ = 60
"""Circuits are solved at this frequency, so capacitances are scaled to it."""
WHOLE_MATRIX = 2
BY_WINDING = ("conn", "kv", "kva", "tap", "%r", "maxtap", "mintap", "numtaps", "rneut", "xneut")
GIVES_IMPEDANCE = {"r1", "x1", "rmatrix", "xmatrix", "geometry", "spacing", "switch"}
EMERGENCY_OVER_NAMEPLATE = 1.5
LOW_TAP = 0.95


def phases_at(element: Any) -> list[int]:
    """At each terminal. Nodes that the script does not name are 1, 2, 3 and then earth."""
    usual = list(range(1, element.NumPhases + 1))
    named = ([*map(int, filter(str.isdigit, bus.split(".")[1:]))] for bus in element.BusNames)
    return [
        phases_of_nodes((nodes + usual[len(nodes) :])[: element.NumConductors]) for nodes in named
    ]


def rated_kv(element: Any, phases: list[int]) -> list[float]:
    """Between phases. A single-phase winding to earth is rated for the voltage across it."""
    ratings = _parsed(element.Properties("kvs").Val)
    return [
        rating * (sqrt(3) if element.NumPhases == 1 and own.bit_count() == 1 else 1)
        for rating, own in zip(ratings, phases, strict=False)
    ]


def add_parts(dss: Any, defined: Defined, model: Model) -> None:
    """It closes every branch in the engine, so the topology must have been read already."""
    engine, element = dss.ActiveCircuit, dss.ActiveCircuit.ActiveCktElement
    branches = {(branch.kind, branch.name): branch for branch in model.branches}
    for kind, name in (key for key, branch in branches.items() if branch.is_open):
        dss.Text.Command = f"enable {kind}.{spelled(name)}"
    for kind, name in branches:
        engine.SetActiveElement(f"{kind}.{spelled(name)}")
        for terminal in range(1, element.NumTerminals + 1):
            element.Close(terminal, 0)
    engine.Solution.BuildYMatrix(WHOLE_MATRIX, True)

    for kind in PROPERTIES:
        for name in defined[kind]:
            engine.SetActiveElement(f"{kind}.{spelled(name)}")
            if element.Enabled and (part := _part(engine, kind, name, (kind, name) in branches)):
                model.parts.append(part)
            if branch := branches.get((kind, name)):
                branch.amps = _rating(element, branch, defined)
    _start_regulators_low(model.parts)
    if (factor := engine.Solution.LoadMult) != 1:
        model.warnings.append(
            f"The model multiplies its loads by {factor:g}, which is left out. To check switching "
            "at that load, set the load factor."
        )
    codes = (values["linecode"] for values in defined["line"].values() if "linecode" in values)
    if missing := [code for code in dict.fromkeys(codes) if code not in defined["linecode"]]:
        model.parts.clear()
        model.warnings.append(
            f"These line codes are not among the files: {listed([code[:40] for code in missing])}. "
            "Without their impedances, switching is checked by ratings and phases only."
        )
    elif guessed := sum(_lacks_impedance(branch, defined) for branch in model.branches):
        model.warnings.append(
            f"The model gives no impedance for {counted(guessed, 'line')}, so a power flow takes "
            "OpenDSS's default."
        )


def _part(engine: Any, kind: str, name: str, is_branch: bool) -> Part | None:
    element, full_name = engine.ActiveCktElement, f"{kind}.{name}"
    if kind in TARGETS:
        return _control(element, kind, name)
    nodes = np.reshape(element.NodeOrder, (element.NumTerminals, -1)).tolist()
    terminals = [
        (unquote(bus.split(".")[0]), own) for bus, own in zip(element.BusNames, nodes, strict=True)
    ]
    if kind == "line":
        line = engine.Lines
        line.Name = spelled(name)
        hertz = engine.Solution.Frequency
        matrices = (line.Rmatrix, line.Xmatrix, line.Cmatrix * hertz / HERTZ)
        return Part(kind, full_name, terminals, _line_values(*matrices), [line.Length])
    if is_branch and kind not in TRANSFORMERS:
        # A reactor or capacitor in series is a line with the same impedance.
        count = element.NumConductors
        admittance = np.asarray(element.Yprim).view(complex).reshape(2 * count, -1)
        ohms = np.linalg.inv(-admittance[:count, count:]).ravel()
        return Part(
            "line", full_name, terminals, _line_values(ohms.real, ohms.imag, 0 * ohms.real), [1]
        )
    if kind == "load":
        load = engine.Loads
        load.Name = spelled(name)
        sizes = [load.kW, load.kvar]
        return Part(kind, full_name, terminals, [*_values(element, PROPERTIES[kind])], sizes)
    values = (
        _windings(element, kind) if kind in TRANSFORMERS else _values(element, PROPERTIES[kind])
    )
    return Part(kind, full_name, terminals, [*values])


def _line_values(*matrices: Any) -> list[tuple[str, Any]]:
    count = round(sqrt(len(matrices[0])))
    lower = [row * count + column for row in range(count) for column in range(row + 1)]
    triangles = ([float(f"{matrix[at]:.7g}") for at in lower] for matrix in matrices)
    return [*zip(PROPERTIES["line"], (count, *triangles), strict=True)]


def _windings(element: Any, kind: str) -> Iterator[tuple[str, Any]]:
    names = PROPERTIES[kind]
    yield from _values(element, ["phases", "windings"])
    for winding in range(1, element.NumTerminals + 1):
        element.Properties("wdg").Val = str(winding)
        yield "wdg", winding
        yield from _values(element, [name for name in names if name in BY_WINDING])
    yield from _values(element, [name for name in names[3:] if name not in BY_WINDING])


def _control(element: Any, kind: str, name: str) -> Part | None:
    def named(key: str) -> str:
        return unquote(element.Properties(key).Val.lower())

    values = [*_values(element, PROPERTIES[kind])]
    if kind == "regcontrol":
        return Part(kind, name, [], values, targets=[f"transformer.{named('transformer')}"])
    if named("type") not in ("current", "voltage", "kvar", "pf", "powerfactor"):
        return None  # A power flow has no time of day.
    targets = [f"capacitor.{named('capacitor')}", named("element")]
    return Part(kind, name, [], values, targets=targets)


def _values(element: Any, names: list[str]) -> Iterator[tuple[str, Any]]:
    for name in names:
        if (value := _parsed(element.Properties(name).Val)) not in ("", []):
            yield name, value


@lru_cache(maxsize=4096)
def _parsed(text: str) -> Any:
    """A word, a number or a list of numbers."""
    if text.isalpha() or not text:
        return text.lower()
    numbers = [float(number) for number in re.findall(r"[^\s,\[\]|]+", text)]
    return numbers if text.startswith("[") else numbers[0]


def _rating(element: Any, branch: Branch, defined: Defined) -> float | None:
    """The emergency rating, or else the normal one. The engine's default is neither."""
    given = set[str]().union(*_definitions(branch, defined))
    if branch.kind not in TRANSFORMERS:
        key = next((key for key in ("emergamps", "normamps") if key in given), None)
        return max(0.0, float(element.Properties(key).Val)) if key else None
    if "emerghkva" in given:
        kva = float(element.Properties("emerghkva").Val)
    elif given & {"kva", "kvas"}:
        kva = EMERGENCY_OVER_NAMEPLATE * _parsed(element.Properties("kvas").Val)[0]
    else:
        return None
    kv = _parsed(element.Properties("kvs").Val)[0]
    return kva / kv if element.NumPhases == 1 else kva * sqrt(3) / kv / element.NumPhases


def _definitions(branch: Branch, defined: Defined) -> list[dict[str, str]]:
    """The element's own properties, and those of the codes, geometry and wires that it names."""
    own = defined[branch.kind][branch.name]
    codes = {"linecode": "linecode", "xfmrcode": "xfmrcode", "geometry": "linegeometry"}
    found = [own, *(defined[kind].get(own.get(key, ""), {}) for key, kind in codes.items())]
    wires = " ".join(
        values.get(key + plural, "")
        for values in found
        for key in ("wire", "cncable", "tscable")
        for plural in ("", "s")
    )
    names = wires.replace(",", " ").split()
    return found + [
        defined[kind].get(name, {}) for name in names for kind in ("wiredata", "cndata", "tsdata")
    ]


def _lacks_impedance(branch: Branch, defined: Defined) -> bool:
    if branch.kind != "line" or branch.km == 0:
        return False
    return not any(GIVES_IMPEDANCE & values.keys() for values in _definitions(branch, defined))


def _start_regulators_low(parts: list[Part]) -> None:
    """Where the model sets no tap, a regulator then settles at the cautious end of its band."""
    regulated = {
        part.targets[0]: dict(part.values)
        for part in parts
        if part.kind == "regcontrol" and dict(part.values)["maxtapchange"]
    }
    for part in (part for part in parts if part.name in regulated):
        taps = [at for at, (name, _) in enumerate(part.values) if name == "tap"]
        lowest = [value for name, value in part.values if name == "mintap"]
        winding = int(regulated[part.name]["tapwinding"]) - 1
        if part.values[taps[winding]][1] == 1:
            part.values[taps[winding]] = ("tap", max(LOW_TAP, lowest[winding]))
