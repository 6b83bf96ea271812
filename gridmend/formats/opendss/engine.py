"""The child process: a script's commands in, its circuit out, both as JSON."""

import json
import sys
from contextlib import suppress
from typing import Any
from urllib.parse import unquote

from gridmend.errors import InputError, counted, listed
from gridmend.formats.opendss.circuit import Branch, Circuit
from gridmend.formats.opendss.commands import ALLOWED, CONTROLS, NOTED, Rewriter, spelled
from gridmend.limits import MOST_ENGINE_BYTES, MOST_FAULTS

MOST_CPU_SECONDS = 120
KM_PER_UNIT = {1: 1.609344, 2: 0.3048, 3: 1.0, 4: 1e-3, 5: 3.048e-4, 6: 2.54e-5, 7: 1e-5, 8: 1e-6}
"""By the engine's code for a unit. Code 0 is 'none'."""
BRANCHES = ("line", "transformer", "autotrans", "reactor", "capacitor")
GENERATION = ("generator", "pvsystem", "storage", "indmach012", "windgen")
CABLE_PROPERTIES = {"cncable", "cncables", "tscable", "tscables"}


def confine() -> None:
    """A second guard behind the rewriting. On Windows, only the parent's caps hold."""
    if sys.platform != "win32":
        import resource

        for kind, most in (
            (resource.RLIMIT_AS, MOST_ENGINE_BYTES),
            (resource.RLIMIT_CPU, MOST_CPU_SECONDS),
            (resource.RLIMIT_FSIZE, 0),
            (resource.RLIMIT_CORE, 0),
        ):
            with suppress(ValueError, OSError):
                resource.setrlimit(kind, (most, most))


def property_names(dss: Any) -> dict[str, list[str]]:
    from dss import DSSException

    dss.Text.Command = "new circuit.sample"
    names = {}
    for kind in (*ALLOWED, *NOTED):
        with suppress(DSSException):  # A control with nothing to watch complains, but is made.
            dss.Text.Command = f"new {kind}.sample"
        names[kind] = [name.lower() for name in dss.ActiveCircuit.ActiveDSSElement.AllPropertyNames]
    dss.Text.Command = "clear"
    return names


def build(dss: Any, commands: list[Any]) -> tuple[Rewriter, list[str]]:
    from dss import DSSException

    rewriter, problems = Rewriter(property_names(dss)), list[str]()
    # Line codes may come before the circuit, which the engine does not allow.
    waiting: list[str] = []
    for place, name, given in commands:
        if len(problems) > MOST_FAULTS:
            break
        try:
            rewritten = list(rewriter.rewrite(name, given))
            if not rewriter.circuit:
                waiting += rewritten
                continue
            ready, waiting = rewritten + waiting, []
            for command in ready:
                dss.Text.Command = command
        except DSSException as error:
            problems.append(f"{place}: {' '.join(unquote(error.args[1]).split())[:200]}")
        except InputError as error:
            problems.append(f"{place}: {error}")
    return rewriter, problems


def read_circuit(engine: Any, rewriter: Rewriter) -> Circuit:
    circuit, element, defined = Circuit(rewriter.circuit), engine.ActiveCktElement, rewriter.defined

    def buses_of(kind: str, name: str) -> list[str]:
        engine.SetActiveElement(f"{kind}.{spelled(name)}")
        return [unquote(terminal.split(".")[0]) for terminal in element.BusNames]

    for name in defined["vsource"]:
        bus = buses_of("vsource", name)[0]
        if element.Enabled:
            circuit.sources[bus] = float(element.Properties("basekv").Val)
    for name in defined["load"]:
        bus = buses_of("load", name)[0]
        if element.Enabled and not _is_open(element):
            engine.Loads.Name = spelled(name)
            circuit.loads.append((bus, engine.Loads.kW, engine.Loads.NumCust))

    switched, opened = _controlled(rewriter)
    for kind in BRANCHES:
        for name, values in defined[kind].items():
            buses = buses_of(kind, name)
            if len(set(buses)) < 2:
                continue
            is_open = not element.Enabled or _is_open(element) or f"{kind}.{name}" in opened
            branch = Branch(kind, name, buses, [], is_open, f"{kind}.{name}" in switched)
            if kind == "line":
                _describe_line(engine, branch, values, defined["linegeometry"])
            elif kind in ("transformer", "autotrans"):
                ratings = element.Properties("kvs").Val.strip("[] ").replace(",", " ")
                branch.kv = [float(rating) for rating in ratings.split()]
            circuit.branches.append(branch)
    _explain(circuit, rewriter)
    return circuit


def _is_open(element: Any) -> bool:
    """Whether some terminal has every phase open."""
    return any(
        all(element.IsOpen(terminal, phase) for phase in range(1, element.NumPhases + 1))
        for terminal in range(1, element.NumTerminals + 1)
    )


def _describe_line(engine: Any, branch: Branch, values: dict[str, str], geometries: Any) -> None:
    line = engine.Lines
    line.Name = spelled(branch.name)
    branch.is_cable = bool(
        CABLE_PROPERTIES & {*values, *geometries.get(values.get("geometry"), ())}
    )
    if line.IsSwitch:
        branch.is_switch = True
        return
    length, unit = line.Length, int(line.Units)
    if not unit and line.LineCode:
        engine.LineCodes.Name = line.LineCode
        unit = int(engine.LineCodes.Units)
    branch.km = length * KM_PER_UNIT[unit] if unit and 0 <= length < 1e9 else None


def _controlled(rewriter: Rewriter) -> tuple[set[str], set[str]]:
    """The elements that a fuse, recloser, relay or switch control acts on, and those it holds open."""
    switched, opened = set(), set()
    for kind in CONTROLS:
        for values in rewriter.defined[kind].values():
            target = values.get("switchedobj") or values.get("monitoredobj", "")
            if not values.get("enabled", "y").startswith(("y", "t")):
                continue
            switched.add(target)
            state = values.get("state") or values.get("action") or values.get("normal", "")
            phases = state.replace(",", " ").split()
            if phases and all(phase.startswith(("o", "t")) for phase in phases):
                opened.add(target)
    return switched, opened


def _explain(circuit: Circuit, rewriter: Rewriter) -> None:
    for names, words in (
        (rewriter.duplicates, "Defined twice, with the later values kept"),
        (rewriter.unknown, "Unknown properties, left out"),
        (rewriter.missing, "Commands on elements that do not exist, left out"),
    ):
        if names:
            circuit.warnings.append(
                f"{words}: {listed([name[:60] for name in dict.fromkeys(names)])}."
            )
    if generators := sum(rewriter.left_out[kind] for kind in GENERATION):
        circuit.warnings.append(
            f"Left out {counted(generators, 'generator or battery', 'generators and batteries')}: "
            "only the sources supply power."
        )


def main() -> None:
    from dss import DSS

    confine()
    DSS.AllowEditor = DSS.AllowDOScmd = DSS.AllowChangeDir = DSS.AllowForms = False
    rewriter, problems = build(DSS, json.load(sys.stdin))
    circuit = Circuit("") if problems else read_circuit(DSS.ActiveCircuit, rewriter)
    print("\n" + json.dumps({**vars(circuit), "problems": problems}, default=vars))


if __name__ == "__main__":
    main()
