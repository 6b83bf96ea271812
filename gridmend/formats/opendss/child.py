"""Runs the engine in a process of its own, so that a crash or hang stays there."""

import json
import tempfile
from functools import partial

from gridmend.child_process import module_command
from gridmend.errors import InputError, refuse
from gridmend.formats.opendss.circuit import Branch, Circuit
from gridmend.formats.opendss.script import Script
from gridmend.formats.report import Report
from gridmend.limits import MOST_ENGINE_BYTES
from gridmend.watched_child import OutOfMemoryError, OutOfTimeError, WatchedChild

MOST_SECONDS = 60
COMMAND = module_command("gridmend.formats.opendss.engine")


def run_engine(script: Script, report: Report) -> Circuit:
    name = script.master.name
    commands = json.dumps(script.commands).encode()
    # Windows may hold on to the folder of a process that has only just been ended.
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as empty:
        child = WatchedChild(COMMAND, folder=empty, quiet=True)
        try:
            output, _ = child.within(
                MOST_SECONDS, MOST_ENGINE_BYTES, partial(child.popen.communicate, commands)
            )
        except OutOfTimeError:
            raise InputError(f"{name}: OpenDSS was stopped after {MOST_SECONDS} s.") from None
        except OutOfMemoryError:
            raise InputError(f"{name}: OpenDSS ran out of memory on this model.") from None
        child.end()
    if child.popen.returncode:
        raise InputError(f"{name}: OpenDSS crashed or ran out of memory on this model.")
    # The engine may print before the answer, which is the last line.
    found = json.loads(output.splitlines()[-1])
    refuse(found.pop("problems"))
    circuit = Circuit(**{**found, "branches": [Branch(**branch) for branch in found["branches"]]})
    report.notes += circuit.notes
    report.warnings += circuit.warnings
    return circuit
