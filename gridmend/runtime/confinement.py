"""How a child process runs OpenDSS or GDAL: with no way to write, and with caps on time and memory."""

import sys
from contextlib import suppress
from typing import Any

from gridmend.basics.limits import MOST_ENGINE_BYTES

MAX_CPU_SECONDS = 120


def confine() -> None:
    """This is a second guard, behind what a library is given. On Windows, only the parent's caps hold."""
    if sys.platform != "win32":
        import resource

        for kind, most in (
            (resource.RLIMIT_AS, MOST_ENGINE_BYTES),
            (resource.RLIMIT_CPU, MAX_CPU_SECONDS),
            (resource.RLIMIT_FSIZE, 0),
            (resource.RLIMIT_CORE, 0),
        ):
            with suppress(ValueError, OSError):
                resource.setrlimit(kind, (most, most))


def confined_engine() -> Any:
    from dss import DSS

    confine()
    DSS.AllowEditor = DSS.AllowDOScmd = DSS.AllowChangeDir = DSS.AllowForms = False
    return DSS
