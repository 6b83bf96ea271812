"""A virtual environment in the project folder, made with nothing but Python and pip."""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

PROJECT = Path(__file__).resolve().parent.parent
ENVIRONMENT = PROJECT / ".venv"
PROGRAMS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
OLDEST_PYTHON = (3, 11)


def install(extra: str) -> None:
    """Install the project, unless its requirements are as they were the last time."""
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(f"Gridmend needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    requirements = hashlib.sha256((PROJECT / "pyproject.toml").read_bytes()).hexdigest()
    stamp = ENVIRONMENT / f"installed-{extra}"
    if stamp.exists() and stamp.read_text() == requirements:
        return
    print(f"Installing Gridmend into {ENVIRONMENT}", flush=True)
    venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
    if run("python", "-m", "pip", "install", "--quiet", "-e", f".[{extra}]"):
        sys.exit("pip could not install Gridmend. Its messages are above.")
    stamp.write_text(requirements)
    if extra != "test":
        run("gridmend", "compile")


def run(program: str, *arguments: str, folder: Path = PROJECT) -> int:
    try:
        return subprocess.call([str(PROGRAMS / program), *arguments], cwd=folder)
    except KeyboardInterrupt:
        return 130
