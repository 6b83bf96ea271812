"""Runs the engine in a process of its own, so that a crash or hang stays there."""

import json
import subprocess
import tempfile

from gridmend.child_process import child_environment, module_command
from gridmend.errors import InputError, refuse
from gridmend.formats.opendss.circuit import Branch, Circuit
from gridmend.formats.opendss.script import Script
from gridmend.formats.report import Report

MOST_SECONDS = 60
COMMAND = module_command("gridmend.formats.opendss.engine")


def run_engine(script: Script, report: Report) -> Circuit:
    name = script.master.name
    with tempfile.TemporaryDirectory() as empty:
        try:
            child = subprocess.run(
                COMMAND,
                input=json.dumps(script.commands).encode(),
                capture_output=True,
                timeout=MOST_SECONDS,
                cwd=empty,
                env={**child_environment(), "OPENBLAS_NUM_THREADS": "1"},
            )
        except subprocess.TimeoutExpired:
            raise InputError(f"{name}: OpenDSS was stopped after {MOST_SECONDS} s.") from None
    if child.returncode:
        raise InputError(f"{name}: OpenDSS crashed or ran out of memory on this model.")
    # The engine may print before the answer, which is the last line.
    found = json.loads(child.stdout.splitlines()[-1])
    refuse(found.pop("problems"))
    circuit = Circuit(**{**found, "branches": [Branch(**branch) for branch in found["branches"]]})
    report.notes += circuit.notes
    report.warnings += circuit.warnings
    return circuit
