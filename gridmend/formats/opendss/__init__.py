"""OpenDSS models, read by the real engine.

A model is a program, and may come from a stranger. So `script` follows its includes inside the
bundle, `commands` rewrites it with only the properties that are needed, and `engine` runs that in a child.
"""

from dataclasses import replace

from gridmend.basics.errors import InputError, within
from gridmend.formats.bundle import File
from gridmend.formats.opendss.child import run_engine
from gridmend.formats.opendss.circuit import circuit_of
from gridmend.formats.opendss.coordinates import place_buses
from gridmend.formats.opendss.dropped import naming
from gridmend.formats.opendss.master import find_master
from gridmend.formats.opendss.model import Model
from gridmend.formats.opendss.script import Library
from gridmend.formats.opendss.shape_files import shape_tables
from gridmend.formats.opendss.topology import Topology, topology_of
from gridmend.formats.report import Report
from gridmend.network.assembly import assemble_feeder
from gridmend.network.circuit import Circuit, KeptCircuit
from gridmend.study.study import Study, feeder_bases


def read_opendss(
    files: list[File], master: str | None, keep_secondaries: bool, report: Report
) -> Study:
    library = Library(files, report)
    script = library.flatten(find_master(library, master, report))
    script.shape_tables = shape_tables(library, script)
    model = run_engine(script, report)
    topology = topology_of(model, keep_secondaries, report)
    lines, buses = topology.lines, topology.buses
    geographic = place_buses(library, script, lines, buses, report)
    for bus, origin in topology.parting.origins.items():
        if bus in buses and origin in buses:
            buses[bus].x, buses[bus].y = buses[origin].x, buses[origin].y
    ties = {line.name for line in lines if line.normally_open}
    with within(script.master.name):
        feeder, warnings = assemble_feeder(lines, buses, [*model.sources], geographic)
    report.warnings += warnings
    is_open = zip(feeder.lines.names, feeder.lines.normally_open, strict=True)
    loops = [name for name, flag in is_open if flag and name not in ties]
    model.dropped += naming("The power flow is radial, with these lines of loops open", loops)
    if circuit := _circuit(model, topology, report):
        report.warnings += circuit.dropped
        feeder = replace(feeder, kept_circuit=KeptCircuit(circuit))
    has_switches = (feeder.lines.switch & feeder.in_service).any()
    if not has_switches:
        report.warnings.append("The model has no switches, so one is assumed on every line.")
    return Study(feeder, name=model.name).edit(
        basis=feeder_bases(feeder)[0], switches="listed" if has_switches else "all"
    )


def _circuit(model: Model, topology: Topology, report: Report) -> Circuit | None:
    try:
        return circuit_of(model, topology) if model.parts else None
    except InputError as refusal:
        report.warnings.append(
            "The model's values do not make a circuit, so switching will be checked by ratings and "
            f"phases only. {refusal.problems[0]}"
        )
        return None
