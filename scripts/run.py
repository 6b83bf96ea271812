"""Installs Gridmend if need be, and runs the `gridmend` command with these arguments."""

import sys
from pathlib import Path

from environment import install, run

if __name__ == "__main__":
    install("gis")
    sys.exit(run("gridmend", *sys.argv[1:], folder=Path.cwd()))
