"""The application: the command line, the Dash factory and its server."""

import sys
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path


class _OwnPackages:
    """Finds the application's other packages beside this one.

    Their names are common, and a server may put the user's folder first on the path.
    """

    @staticmethod
    def find_spec(name: str, *_: object) -> ModuleSpec | None:
        if name not in ("callbacks", "layouts"):
            return None
        return PathFinder.find_spec(name, [str(Path(__file__).parent.parent)])


sys.meta_path.insert(0, _OwnPackages())
