"""The child process: a script's commands in, what the engine makes of them out, both as JSON."""

import json
import sys
from contextlib import suppress
from typing import Any
from urllib.parse import unquote

from gridmend.basics.errors import InputError, counted, listed
from gridmend.basics.limits import MOST_FAULTS
from gridmend.formats.opendss.cables import cable_evidence
from gridmend.formats.opendss.commands import (
    ALLOWED,
    CONTROLS,
    FOLLOWED,
    SIZES,
    TOPOLOGY,
    Rewriter,
    spelled,
)
from gridmend.formats.opendss.controls import is_enabled, target_of
from gridmend.formats.opendss.dropped import dropped_from_circuit, dropped_from_topology, naming
from gridmend.formats.opendss.model import Branch, Load, Model
from gridmend.formats.opendss.openings import open_conductors
from gridmend.formats.opendss.parts import add_parts, phases_at, rated_kv
from gridmend.runtime.confinement import confined_engine

KM_PER_UNIT = {1: 1.609344, 2: 0.3048, 3: 1.0, 4: 1e-3, 5: 3.048e-4, 6: 2.54e-5, 7: 1e-5, 8: 1e-6}
"""By the engine's code for a unit. Code 0 is 'none'."""
TOKEN_LENGTH = 0.001
"""What `switch=yes` sets a line's length to. It stands for no length at all."""
BRANCHES = ("line", "transformer", "autotrans", "reactor", "capacitor")
UNITS = {"mi": 1, "kft": 2, "km": 3, "m": 4, "ft": 5, "in": 6, "cm": 7, "mm": 8}


def property_names(dss: Any) -> dict[str, list[str]]:
    from dss import DSSException

    dss.Text.Command = "new circuit.sample"
    names = {}
    for kind in (*ALLOWED, *FOLLOWED):
        with suppress(DSSException):  # A control with nothing to watch complains, but is made.
            dss.Text.Command = f"new {kind}.sample"
        names[kind] = [name.lower() for name in dss.ActiveCircuit.ActiveDSSElement.AllPropertyNames]
    options = range(1, dss.Executive.NumOptions + 1)
    names["set"] = [dss.Executive.Option(number).lower() for number in options]
    dss.Text.Command = "clear"
    return names


def build(
    dss: Any, commands: list[Any], is_electrical: bool, tables: dict[str, list[str]]
) -> tuple[Rewriter, list[str]]:
    from dss import DSSException

    rewriter = Rewriter(property_names(dss), ALLOWED if is_electrical else TOPOLOGY, tables)
    problems: list[str] = []
    # Line codes may come before the circuit, which the engine does not allow.
    waiting: list[str] = []
    for place, name, given in commands:
        if len(problems) > MOST_FAULTS:
            break
        try:
            rewritten = list(rewriter.rewrite(name, given, place))
            if not rewriter.circuit:
                waiting += rewritten
                continue
            # The frequency must be set before the circuit is made, and the codes after.
            early = [command for command in waiting if command.startswith("set defaultbase")]
            ready, waiting = early + rewritten + waiting, []
            for command in ready:
                dss.Text.Command = command
        except DSSException as error:
            problems.append(f"{place}: {' '.join(unquote(error.args[1]).split())[:200]}")
        except InputError as error:
            problems.append(f"{place}: {error}")
    return rewriter, problems


def read_model(engine: Any, rewriter: Rewriter) -> Model:
    model, element, defined = Model(rewriter.circuit), engine.ActiveCktElement, rewriter.defined

    def buses_of(kind: str, name: str) -> list[str]:
        engine.SetActiveElement(f"{kind}.{spelled(name)}")
        return [unquote(terminal.split(".")[0]) for terminal in element.BusNames]

    for name in defined["vsource"]:
        bus = buses_of("vsource", name)[0]
        if element.Enabled:
            model.sources[bus] = float(element.Properties("basekv").Val)
    live, partly_open = list[str](), list[str]()
    switched, opened = _controlled(rewriter)
    for name in defined["load"]:
        bus = buses_of("load", name)[0]
        if element.Enabled and not _is_open(element) and f"load.{name}" not in opened:
            engine.Loads.Name = spelled(name)
            load = Load(bus, phases_at(element)[0], engine.Loads.kW, engine.Loads.NumCust)
            model.loads.append(load)
            live.append(name)

    for kind in BRANCHES:
        for name, values in defined[kind].items():
            buses = buses_of(kind, name)
            if len(set(buses)) < 2:
                continue
            is_open = not element.Enabled or _is_open(element) or f"{kind}.{name}" in opened
            is_switch = f"{kind}.{name}" in switched
            branch = Branch(kind, name, buses, phases_at(element), [], is_open, is_switch)
            if not is_open and open_conductors(element):
                partly_open.append(f"{kind}.{name}")
            if kind == "line":
                branch.cable_by, branch.code = cable_evidence(values, defined)
                _describe_line(engine, branch, values)
            elif kind in ("transformer", "autotrans"):
                branch.kv = rated_kv(element, branch.phases)
            model.branches.append(branch)
    _explain(model, rewriter, live, partly_open)
    return model


def _is_open(element: Any) -> bool:
    """Whether some terminal has every phase open."""
    return any(
        all(element.IsOpen(terminal, phase) for phase in range(1, element.NumPhases + 1))
        for terminal in range(1, element.NumTerminals + 1)
    )


def _describe_line(engine: Any, branch: Branch, values: dict[str, str]) -> None:
    line = engine.Lines
    line.Name = spelled(branch.name)
    length, unit = line.Length, int(line.Units)
    branch.is_switch |= line.IsSwitch
    if line.IsSwitch and length == TOKEN_LENGTH:
        return
    # The engine forgets the unit when an impedance comes after it.
    unit = unit or UNITS.get(values.get("units", ""), 0)
    if not unit and line.LineCode:
        engine.LineCodes.Name = line.LineCode
        unit = int(engine.LineCodes.Units)
    branch.km = length * KM_PER_UNIT[unit] if unit and 0 <= length < 1e9 else None


def _controlled(rewriter: Rewriter) -> tuple[set[str], set[str]]:
    """The elements that a fuse, recloser, relay or switch control acts on, and those it holds open."""
    controls = (values for kind in CONTROLS for values in rewriter.defined[kind].values())
    switched = {target_of(values) for values in controls if is_enabled(values)}
    return switched, {target for target, _ in rewriter.held_open}


def _lost_controls(rewriter: Rewriter) -> list[str]:
    lost = []
    for kind in CONTROLS:
        for name, values in rewriter.defined[kind].items():
            target_kind, _, target = target_of(values).partition(".")
            is_left_out = target_kind in rewriter.left_out
            if not is_left_out and target not in rewriter.defined.get(target_kind, ()):
                lost.append(f"{kind}.{name}")
    return lost


def _explain(model: Model, rewriter: Rewriter, loads: list[str], partly_open: list[str]) -> None:
    if shaped := [name[:60] for name in loads if name in rewriter.shaped]:
        model.notes.append(
            f"A load shape gave the size of {counted(len(shaped), 'load')}, by its peak: "
            f"{listed(shaped)}."
        )
    unsized = [name for name in loads if not SIZES & rewriter.defined["load"][name].keys()]
    model.warnings += [
        *naming("Defined twice, with the later values kept", rewriter.duplicates),
        *naming("Commands on elements that do not exist, left out", rewriter.missing),
        *naming("Controls of elements that do not exist, left out", _lost_controls(rewriter)),
        *naming("Opened, but closed again by a device that came later", rewriter.controls.undone),
        *naming("Loads with no size, taken at OpenDSS's default of 10 kW", unsized),
    ]
    model.dropped += dropped_from_topology(rewriter)
    model.dropped += naming("Open in only some phases, and taken as closed", partly_open)


def main() -> None:
    dss, asked = confined_engine(), json.load(sys.stdin)
    rewriter, problems = build(dss, asked["commands"], asked["is_electrical"], asked["tables"])
    model = Model("") if problems else read_model(dss.ActiveCircuit, rewriter)
    if asked["is_electrical"] and not problems:
        add_parts(dss, rewriter, model)
    if model.parts:
        model.dropped += dropped_from_circuit(dss.ActiveCircuit.Solution, rewriter)
    print("\n" + json.dumps({**vars(model), "problems": problems}, default=vars))


if __name__ == "__main__":
    main()
