"""The JavaScript modules in assets/, and which of them an entry point needs."""

import posixpath
import re
from pathlib import Path

from layouts.site import ASSETS

IMPORT = re.compile(r'^import (?:(?P<names>\{[^}]*\}) from )?"(?P<path>\.[^"]+)";$', re.MULTILINE)
"""An import of names, or of nothing. ESLint allows the scripts no other kind."""


def imported_by(module: str, statement: re.Match[str]) -> str:
    return posixpath.normpath(posixpath.join(posixpath.dirname(module), statement["path"]))


def module_sources(entry: str, folder: Path = ASSETS) -> dict[str, str]:
    """The text of the entry and of all that it imports, by path, in the order that they run."""
    sources: dict[str, str] = {}

    def visit(module: str, importers: tuple[str, ...]) -> None:
        if module in importers:
            raise ValueError(f"Imports go in a circle: {', '.join([*importers, module])}")
        if module in sources:
            return
        source = (folder / module).read_text("utf-8")
        for statement in IMPORT.finditer(source):
            visit(imported_by(module, statement), (*importers, module))
        sources[module] = source

    visit(entry, ())
    return sources
