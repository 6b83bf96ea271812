"""Runs the dashboard as its users do: a process of its own, on loopback."""

import re
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

PROJECT = Path(__file__).parent.parent
COMMAND = (sys.executable, "-m", "dashboard")


@contextmanager
def serving(*arguments, command=COMMAND, port=0, **options):
    """Gives the address."""
    arguments = [*command, "--no-browser", "--port", str(port), *arguments]
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, text=True, **options) as server:
        try:
            yield re.search(r"http://\S+", server.stdout.readline())[0]
        finally:
            server.terminate()
