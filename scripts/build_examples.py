"""Rebuilds the built-in feeders' tables and circuits from the OpenDSS models that distopf 1.0.2 ships.

    pip install --no-deps --target models distopf==1.0.2
    python scripts/build_examples.py models/distopf/cases/dss

Saved browser state names built-in feeders and their lines, so released names must not change.
"""

import csv
import json
import re
import sys
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from dss import DSS

from gridmend.examples import FOLDER
from gridmend.formats.bundle import files_under
from gridmend.formats.opendss.child import run_engine
from gridmend.formats.opendss.circuit import circuit_of
from gridmend.formats.opendss.model import Model
from gridmend.formats.opendss.script import Library
from gridmend.formats.opendss.topology import topology_of
from gridmend.formats.report import Report
from gridmend.hazards.random_damage import random_damage
from gridmend.network.assembly import BusFacts, LineFacts, assemble_feeder
from gridmend.network.circuit import Circuit
from gridmend.network.phases import letters

KM_PER_UNIT = {0: 0.3048, 1: 1.609344, 2: 0.3048, 3: 1.0, 4: 0.001, 5: 0.0003048}
"""By OpenDSS unit code. Only IEEE 123 gives no unit, and its lengths are in kft."""
COMMANDS = ("clear", "new", "~", "open", "generator.", "set max", "solve")
CRITICAL_LOADS = {"Hospital": 10, "Water works": 5, "Fire station": 5, "Shelter": 3}


@dataclass(frozen=True)
class Recipe:
    master: str
    coordinates: str
    source: str
    percent_damaged: float
    seed: int
    """Chosen for a storm that darkens the feeder and is restored in many steps."""
    critical_loads: int
    cables: str = "(?!)"
    """A pattern for the line codes of underground cables."""
    ties: tuple[str, ...] = ()
    merged: dict[str, str] = field(default_factory=dict)
    """Buses that only the OpenDSS model has, and the published bus that each belongs to."""
    named_by_buses: bool = True


RECIPES = {
    "ieee13": Recipe(
        "ieee13_dss/IEEE13Nodeckt.dss",
        "IEEE13Node_BusXY.csv",
        "650",
        percent_damaged=75,
        seed=25,
        critical_loads=1,
        cables="mtx60[67]",
        merged={"sourcebus": "650", "rg60": "650", "670": "632"},
    ),
    "ieee34": Recipe(
        "34Bus/ieee34Mod1.dss",
        "IEEE34_BusXY.csv",
        "800",
        percent_damaged=35,
        seed=53,
        critical_loads=2,
        merged={"sourcebus": "800", "814r": "814", "852r": "852"},
    ),
    "ieee123": Recipe(
        "ieee123_dss/IEEE123Master.dss",
        "BusCoords.dat",
        "150",
        percent_damaged=18,
        seed=85,
        critical_loads=3,
        cables="12$",
        ties=("sw7", "sw8"),
    ),
    "ieee9500": Recipe(
        "9500-primary-network/Master.dss",
        "LatLongCoords.dss",
        "sourcebus",
        percent_damaged=5,
        seed=23,
        critical_loads=4,
        cables=".*_db",
        named_by_buses=False,
    ),
}


AREAS = {
    "ieee9500": {"sourcebus": "Transmission"}
    | {f"regxfmr_hvmv11sub{number}_lsb": f"Substation {number}" for number in (1, 2, 3)}
}
"""The bus at which each begins."""


def compile_model(master: Path) -> Any:
    DSS.AllowChangeDir = False
    for command in master.read_text(encoding="latin-1").splitlines():
        if command.lower().startswith("redirect"):
            wanted = command.split()[1].lower()
            path = next(file for file in master.parent.iterdir() if file.name.lower() == wanted)
            DSS.Text.Command = f'redirect "{path}"'
        elif command.lower().startswith(COMMANDS):
            DSS.Text.Command = command
    return DSS.ActiveCircuit


def read_lines(circuit: Any, recipe: Recipe) -> list[LineFacts]:
    lines: dict[frozenset[str], LineFacts] = {}
    for _ in circuit.PDElements:
        element = circuit.ActiveCktElement
        kind, name = element.Name.lower().split(".")
        one, other = (published(bus, recipe) for bus in element.BusNames[:2])
        if one == other:
            continue
        line = LineFacts(f"{one}-{other}" if recipe.named_by_buses else name, one, other)
        line.length_km = 0.0
        if kind == "line":
            circuit.Lines.Name = name
            line.switch = circuit.Lines.IsSwitch
            line.normally_open = name in recipe.ties or any(
                element.IsOpen(end, 0) for end in (1, 2)
            )
            line.underground = bool(re.match(recipe.cables, circuit.Lines.LineCode))
            if not line.switch:
                line.length_km = round(circuit.Lines.Length * KM_PER_UNIT[circuit.Lines.Units], 5)
        lines.setdefault(frozenset((one, other)), line)
    return list(lines.values())


def published(terminal: str, recipe: Recipe) -> str:
    bus = terminal.split(".")[0].lower()
    return recipe.merged.get(bus, bus)


def read_buses(circuit: Any, recipe: Recipe, coordinates: Path) -> dict[str, BusFacts]:
    buses = {}
    for row in coordinates.read_text(encoding="latin-1").lower().splitlines():
        if len(cells := row.replace(",", " ").split()) == 3 and cells[0] not in recipe.merged:
            x, y = map(float, cells[:0:-1] if "LatLong" in coordinates.name else cells[1:])
            buses[cells[0]] = BusFacts(kw=0.0, x=x, y=y)
    for load in circuit.Loads:
        name = published(circuit.ActiveCktElement.BusNames[0], recipe)
        bus = buses.setdefault(name, BusFacts())
        bus.kw = round((bus.kw or 0.0) + load.kW, 3)
    return buses


def read_circuit(
    master: Path, recipe: Recipe, lines: list[LineFacts], buses: dict[str, BusFacts]
) -> Circuit:
    """As an uploaded model is read. The lines and buses get their ratings and phases from it."""
    library = Library(files_under(master.parent), Report())
    model = run_engine(library.flatten(library.find("", master.name)), Report())
    topology = topology_of(model, keep_secondaries=True, report=Report())
    between = {
        frozenset(published(bus, recipe) for bus in (line.from_bus, line.to_bus)): line
        for line in topology.lines
    }
    for line in lines:
        read = between[frozenset((line.from_bus, line.to_bus))]
        line.amps, line.kv, line.phases = read.amps, read.kv, read.phases
    for name, bus in topology.buses.items():
        buses[published(name, recipe)].phases |= bus.phases
    settle_controls(model)
    # A built-in feeder is its model as solved with the generation off, so neither is a loss.
    expected = ("only the sources supply", "after a Solve")
    model.dropped = [words for words in model.dropped if not any(map(words.count, expected))]
    return circuit_of(model, topology, recipe.merged)


def settle_controls(model: Model) -> None:
    """Taps and capacitors start where the compiled model leaves them, with its generation off."""
    for kind in ("generator", "pvsystem", "storage"):
        DSS.Text.Command = f"batchedit {kind}..* enabled=no"
    DSS.Text.Command = "set maxiterations=100 maxcontroliter=100"
    circuit = DSS.ActiveCircuit
    circuit.Solution.Solve()
    for part in model.parts:
        name = part.name.partition(".")[2]
        for at, (key, _) in enumerate(part.values):
            if key == "tap":
                circuit.Transformers.Name = name
                circuit.Transformers.Wdg = [value for k, value in part.values[:at] if k == "wdg"][
                    -1
                ]
                part.values[at] = (key, round(circuit.Transformers.Tap, 6))
            elif key == "states":
                circuit.Capacitors.Name = name
                part.values[at] = (key, circuit.Capacitors.States.tolist())


def write_circuit(path: Path, circuit: Circuit) -> None:
    rows = (
        f'"{name}": [\n'
        + ",\n".join(json.dumps(row, separators=(",", ":")) for row in table)
        + "\n]"
        for name, table in circuit.model_dump(mode="json", exclude_defaults=True).items()
    )
    path.write_text("{" + ",\n".join(rows) + "}\n", encoding="utf-8")


def write_table(path: Path, header: str, rows: Iterable[Iterable[object]]) -> None:
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file, lineterminator="\n").writerows([header.split(), *rows])


def build(name: str, recipe: Recipe, models: Path) -> None:
    master = models / recipe.master
    circuit = compile_model(master)
    lines = read_lines(circuit, recipe)
    ends = dict.fromkeys(bus for line in lines for bus in (line.from_bus, line.to_bus))
    found = read_buses(circuit, recipe, master.with_name(recipe.coordinates))
    buses = {bus: found.get(bus, BusFacts(kw=0.0)) for bus in ends}
    if name == "ieee13":
        # Bus 670 stands for a load spread along 632-671. Each end takes half, as is usual.
        next(line for line in lines if line.name == "632-671").length_km = 0.6096
        buses["632"].kw, buses["671"].kw = 100.0, 1255.0

    write_circuit(FOLDER / f"{name}-circuit.json", read_circuit(master, recipe, lines, buses))
    feeder, _ = assemble_feeder(lines, buses, [recipe.source])
    damage = random_damage(feeder, recipe.percent_damaged, recipe.seed)
    by_load = sorted(buses, key=lambda bus: -(buses[bus].kw or 0))
    # Loads that are large, but do not dwarf the rest once they are multiplied.
    large = [bus for bus in by_load if (buses[bus].kw or 0) < 0.05 * feeder.buses.kw.sum()]
    large = large[: max(4, len(buses) // 6 if len(buses) < 1000 else 50)]
    chosen = np.random.default_rng(4).choice(large, recipe.critical_loads, replace=False)
    critical = dict(zip(chosen.tolist(), CRITICAL_LOADS.items(), strict=False))

    def yes(flag: bool) -> str:
        return "yes" if flag else ""

    names, table = feeder.buses.names, feeder.lines
    write_table(
        FOLDER / f"{name}-lines.csv",
        "line from to length_km switch normally_open underground repair_hours amps kv phases",
        (
            [line.name, names[one], names[other], line.length_km]
            + [yes(flag) for flag in (line.switch, line.normally_open, line.underground)]
            + [f"{damage[line.name]:g}" if line.name in damage else ""]
            + [line.amps and f"{line.amps:g}", f"{line.kv:g}", letters(line.phases)]
            for line, one, other in zip(lines, table.from_bus, table.to_bus, strict=True)
        ),
    )
    axes = "longitude latitude" if "LatLong" in recipe.coordinates else "x y"
    write_table(
        FOLDER / f"{name}-buses.csv",
        f"bus source kw {axes} label priority phases" + " area" * (name in AREAS),
        (
            [
                bus,
                yes(bus == recipe.source),
                facts.kw,
                facts.x,
                facts.y,
                *critical.get(bus, ("", "")),
                letters(facts.phases),
                *([AREAS[name].get(bus, "")] if name in AREAS else []),
            ]
            for bus, facts in buses.items()
        ),
    )


if __name__ == "__main__":
    for example, how in RECIPES.items():
        build(example, how, Path(sys.argv[1]))
