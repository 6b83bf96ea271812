"""Starts Gridmend's own modules in other processes, which never import a user's namesakes."""

import os
import sys
from pathlib import Path

APPLICATION = ("dashboard", "callbacks", "layouts")
HOME = Path(__file__).resolve().parents[2]


def module_command(module: str) -> tuple[str, ...]:
    return (sys.executable, "-P", "-m", module)


def child_environment() -> dict[str, str]:
    """With this process's path, less any folder of the user's that has a name of the application."""
    folders = (Path(entry).resolve() for entry in sys.path if entry)
    paths = [str(folder) for folder in folders if folder == HOME or not _has_namesake(folder)]
    if str(HOME) not in paths:
        paths.append(str(HOME))
    return {**os.environ, "PYTHONPATH": os.pathsep.join(paths), "PYTHONSAFEPATH": "1"}


def _has_namesake(folder: Path) -> bool:
    forms = ("{}.py", "{}/__init__.py")
    return any((folder / form.format(name)).is_file() for name in APPLICATION for form in forms)
