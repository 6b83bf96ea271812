"""OpenDSS models, read by the real engine.

A model is a program, and may come from a stranger. So `script` follows its includes inside the
bundle, `commands` rewrites it with only what topology needs, and `engine` runs that in a child.
"""

from gridmend.errors import within
from gridmend.formats.bundle import File
from gridmend.formats.opendss.child import run_engine
from gridmend.formats.opendss.coordinates import place_buses
from gridmend.formats.opendss.master import find_master
from gridmend.formats.opendss.script import Library
from gridmend.formats.opendss.topology import topology_of
from gridmend.formats.report import Report
from gridmend.network.assembly import assemble_feeder
from gridmend.settings import Settings
from gridmend.study import Study, feeder_bases


def read_opendss(
    files: list[File], master: str | None, keep_secondaries: bool, report: Report
) -> Study:
    library = Library(files, report)
    script = library.flatten(find_master(library, master, report))
    circuit = run_engine(script, report)
    lines, buses, sources = topology_of(circuit, keep_secondaries, report)
    geographic = place_buses(library, script, lines, buses, report)
    with within(script.master.name):
        feeder, warnings = assemble_feeder(lines, buses, sources, geographic)
    report.warnings += warnings
    has_switches = (feeder.lines.switch & feeder.in_service).any()
    if not has_switches:
        report.warnings.append("The model has no switches, so one is assumed on every line.")
    settings = Settings(basis=feeder_bases(feeder)[0], switches="listed" if has_switches else "all")
    return Study(feeder, settings, circuit.name)
