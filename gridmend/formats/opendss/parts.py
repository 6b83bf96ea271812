"""In the child process: reads each element's electrical facts out of the engine, as numbers."""

import re
from collections.abc import Iterator, Mapping
from functools import lru_cache
from math import sqrt, tau
from typing import Any
from urllib.parse import unquote

import numpy as np

from gridmend.basics.errors import counted, listed
from gridmend.formats.opendss.commands import Rewriter, spelled
from gridmend.formats.opendss.dropped import naming
from gridmend.formats.opendss.model import Branch, Model, Part
from gridmend.formats.opendss.openings import close_all, is_cut_off, matters_open
from gridmend.formats.opendss.syntax import is_yes
from gridmend.network.circuit import PROPERTIES, SHUNTS, TARGETS, TRANSFORMERS
from gridmend.network.phases import phases_of_nodes

Defined = Mapping[str, dict[str, dict[str, str]]]
"""The last value that the script gave every property, by class and element."""
HERTZ = 60
"""Circuits are solved at this frequency, so capacitances are scaled to it."""
WHOLE_MATRIX = 2
BY_WINDING = ("conn", "kv", "kva", "tap", "%r", "maxtap", "mintap", "numtaps", "rneut", "xneut")
GIVES_IMPEDANCE = {"r1", "x1", "rmatrix", "xmatrix", "geometry", "spacing"}
EMERGENCY_OVER_NAMEPLATE = 1.5
COUPLES_PHASES = {"rmatrix", "xmatrix", "z1", "z0"}
RARE: dict[str, Mapping[str, tuple[str, ...]]] = {
    "vsource": {"z2": ("z2", "puz2")} | {key: (key,) for key in ("sequence", "model", "puzideal")},
    "capacitor": {"cuf": (), "r": ("r",), "xl": ("xl", "harm")},
    "reactor": {"rp": ("rp",), "rmatrix": (), "xmatrix": ()},
    "load": {key: (key,) for key in ("rneut", "xneut")},
    "regcontrol": {key: (key,) for key in ("inversetime", "ldc_z", "rev_z", "cogen")},
    "capcontrol": {"pctminkvar": ("pctminkvar",)},
}
"""Properties that are stored only if the script sets one of those beside them."""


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


def add_parts(dss: Any, rewriter: Rewriter, model: Model) -> None:
    """It closes every element in the engine, so the topology must have been read already."""
    engine, element = dss.ActiveCircuit, dss.ActiveCircuit.ActiveCktElement
    defined, kinds = rewriter.defined, [kind for kind in PROPERTIES if kind not in TARGETS]
    branches = {(branch.kind, branch.name): branch for branch in model.branches}
    opened = close_all(engine, rewriter, [(kind, name) for kind in kinds for name in defined[kind]])
    for kind, name in (key for key, branch in branches.items() if branch.is_open):
        dss.Text.Command = f"enable {kind}.{spelled(name)}"
    engine.Solution.BuildYMatrix(WHOLE_MATRIX, True)

    lost, cut_off = [], []
    for kind in PROPERTIES if rewriter.has_controls_on else kinds:
        for name, given in defined[kind].items():
            engine.SetActiveElement(f"{kind}.{spelled(name)}")
            branch, conductors = branches.get((kind, name)), opened.get((kind, name), [])
            if not element.Enabled:
                continue
            if kind == "load" and is_cut_off(element, conductors):
                cut_off.append(f"load.{name}")
                continue
            part = _part(engine, kind, name, given, bool(branch))
            if branch:
                branch.amps = _rating(element, branch, defined)
            elif kind in SHUNTS:
                part.opened = conductors
            if conductors and not part.opened and matters_open(part, branch, conductors):
                lost.append(part.name)
            model.parts.append(part)
    model.dropped += naming("The power flow does not follow how these are opened", lost)
    model.dropped += naming(
        "Opened loads, which draw nothing here though the engine may leave them a little", cut_off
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


def _part(engine: Any, kind: str, name: str, given: dict[str, str], is_branch: bool) -> Part:
    element, full_name = engine.ActiveCktElement, f"{kind}.{name}"
    names = [key for key in PROPERTIES[kind] if _is_worth_keeping(kind, key, given)]
    nodes = np.reshape(element.NodeOrder, (element.NumTerminals, -1)).tolist()
    terminals = [
        (unquote(bus.split(".")[0]), own) for bus, own in zip(element.BusNames, nodes, strict=True)
    ]
    if kind in TARGETS:
        remote = terminals if given.get("bus") else []
        return Part(kind, full_name, remote, [*_values(element, names)], [], _targets(engine, kind))
    if kind == "line":
        line = engine.Lines
        line.Name = spelled(name)
        hertz, length = engine.Solution.Frequency, line.Length
        matrices = (line.Rmatrix, line.Xmatrix, line.Cmatrix * hertz / HERTZ)
        if float(element.Properties("basefreq").Val) != hertz:
            # The engine corrects the reactance and the earth return for the frequency.
            ohms = _series_ohms(element) / length
            matrices = (ohms.real, ohms.imag, matrices[2])
        return Part(kind, full_name, terminals, _line_values(*matrices), [length])
    if is_branch and kind not in TRANSFORMERS:
        # A reactor or capacitor in series is a line with the same impedance.
        ohms = _series_ohms(element)
        values = _line_values(ohms.real, ohms.imag, 0 * ohms.real)
        return Part("line", full_name, terminals, values, [1])
    if kind == "reactor" and COUPLES_PHASES & given.keys() and len(terminals) == 2:
        ohms = _series_ohms(element)
        return Part(kind, full_name, terminals, _line_values(ohms.real, ohms.imag))
    if kind == "load":
        load = engine.Loads
        load.Name = spelled(name)
        return Part(kind, full_name, terminals, [*_values(element, names)], [load.kW, load.kvar])
    if kind in TRANSFORMERS:
        return Part(kind, full_name, terminals, [*_windings(element, kind)])
    if kind == "capacitor" and [key for key in given if key in ("kvar", "cuf")][-1:] == ["cuf"]:
        values = _by_capacitance(element, names, engine.Solution.Frequency)
        return Part(kind, full_name, terminals, values)
    return Part(kind, full_name, terminals, [*_values(element, names)])


def _by_capacitance(element: Any, names: list[str], hertz: float) -> list[tuple[str, Any]]:
    """Return the values of a capacitor that was sized in microfarads, with its kvar worked out."""
    values = dict(_values(element, [*names, "cuf"]))
    is_star = values["conn"] == "wye" and element.NumPhases > 1
    kv = values["kv"] / (sqrt(3) if is_star else 1)
    values["kvar"] = [
        tau * hertz * cuf * kv * kv * element.NumPhases / 1000 for cuf in values["cuf"]
    ]
    values["cuf"] = [cuf * hertz / HERTZ for cuf in values["cuf"]]
    return [(name, values[name]) for name in PROPERTIES["capacitor"] if name in values]


def _is_worth_keeping(kind: str, key: str, given: dict[str, str]) -> bool:
    setters = RARE.get(kind, {}).get(key)
    return setters is None or any(setter in given for setter in setters)


def _series_ohms(element: Any) -> Any:
    """Return the impedance matrix between an element's two terminals, row after row."""
    count = element.NumConductors
    admittance = np.asarray(element.Yprim).view(complex).reshape(2 * count, -1)
    return np.linalg.inv(-admittance[:count, count:]).ravel()


def _line_values(*matrices: Any) -> list[tuple[str, Any]]:
    count = round(sqrt(len(matrices[0])))
    lower = [row * count + column for row in range(count) for column in range(row + 1)]
    triangles = ([float(f"{matrix[at]:.7g}") for at in lower] for matrix in matrices)
    return [*zip(PROPERTIES["line"], (count, *triangles), strict=False)]


def _windings(element: Any, kind: str) -> Iterator[tuple[str, Any]]:
    names = PROPERTIES[kind]
    yield from _values(element, ["phases", "windings"])
    for winding in range(1, element.NumTerminals + 1):
        element.Properties("wdg").Val = str(winding)
        yield "wdg", winding
        yield from _values(element, [name for name in names if name in BY_WINDING])
    # With two windings, 'kva' sets both of them, so only 'kvas' can tell them apart.
    is_even = len(set(_parsed(element.Properties("kvas").Val))) == 1
    done = (*BY_WINDING, "kvas") if is_even else BY_WINDING
    yield from _values(element, [name for name in names[3:] if name not in done])


def _targets(engine: Any, kind: str) -> list[str]:
    """Return the full names of what the active control acts on, and then watches."""

    def named(key: str) -> str:
        return unquote(engine.ActiveCktElement.Properties(key).Val.lower())

    if kind == "capcontrol":
        return [f"capacitor.{named('capacitor')}", named("element")]
    name = named("transformer")
    is_auto = engine.SetActiveElement(f"transformer.{spelled(name)}") < 0
    return [f"{'autotrans' if is_auto else 'transformer'}.{name}"]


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
    if is_yes(defined["line"][branch.name].get("switch", "")):
        return False
    return not any(GIVES_IMPEDANCE & values.keys() for values in _definitions(branch, defined))
