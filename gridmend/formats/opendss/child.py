"""Runs the engine in a process of its own, so that a crash or hang stays there."""

import json
import tempfile
from functools import partial

from gridmend.basics.errors import InputError, refuse
from gridmend.basics.limits import MOST_ENGINE_BYTES
from gridmend.formats.opendss.model import Model
from gridmend.formats.opendss.script import Script
from gridmend.formats.report import Report
from gridmend.runtime.child_process import module_command
from gridmend.runtime.watched_child import OutOfMemoryError, OutOfTimeError, WatchedChild

MOST_SECONDS = 60
COMMAND = module_command("gridmend.formats.opendss.engine")


class _TooCostlyError(InputError):
    """Asking for less of the model would hardly help."""


def run_engine(script: Script, report: Report) -> Model:
    """A model whose electrical data the engine refuses still gives its topology."""
    try:
        model = _run(script, is_electrical=True)
    except _TooCostlyError:
        raise
    except InputError as refusal:
        model = _run(script, is_electrical=False)
        model.warnings.append(
            "The model's impedances and ratings could not be read, so only the phases of switching "
            f"will be checked. {refusal.problems[0]}"
        )
    report.notes += model.notes
    report.warnings += [*model.warnings, *model.dropped]
    return model


def _run(script: Script, is_electrical: bool) -> Model:
    name = script.master.name
    commands = [(command.place, command.name, command.parameters) for command in script.commands]
    asked = json.dumps(
        {"commands": commands, "tables": script.shape_tables, "is_electrical": is_electrical}
    ).encode()
    # Windows may hold on to the folder of a process that has only just been ended.
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as empty:
        child = WatchedChild(COMMAND, folder=empty, quiet=True)
        try:
            output, _ = child.within(
                MOST_SECONDS, MOST_ENGINE_BYTES, partial(child.popen.communicate, asked)
            )
        except OutOfTimeError:
            raise _TooCostlyError(f"{name}: OpenDSS was stopped after {MOST_SECONDS} s.") from None
        except OutOfMemoryError:
            raise _TooCostlyError(f"{name}: OpenDSS ran out of memory on this model.") from None
        child.end()
    if child.popen.returncode:
        raise InputError(f"{name}: OpenDSS crashed or ran out of memory on this model.")
    # The engine may print before the answer, which is the last line.
    found = json.loads(output.splitlines()[-1])
    refuse(found.pop("problems"))
    return Model.of(found)
