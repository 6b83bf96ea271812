"""Joins modules into one script, since a report has no files beside it to import.

Importing from data: addresses instead would need a looser Content-Security-Policy.
"""

import json
import re
from pathlib import Path

from layouts.modules import IMPORT, imported_by, module_sources
from layouts.site import ASSETS

EXPORT = re.compile(r"^export (?=(?:const|class|function|async function) (\w+))", re.MULTILINE)
UNJOINABLE = re.compile(r"^(?:import|export)\b.*|(?i:</script|<!--)", re.MULTILINE)


def inline_script(entry: str, folder: Path = ASSETS) -> str:
    """A script element that runs the entry module."""
    parts = [_enclosed(module, source) for module, source in module_sources(entry, folder).items()]
    return f'<script type="module">const $modules = {{}};\n{"".join(parts)}</script>'


def _enclosed(module: str, source: str) -> str:
    """The module as a function, which keeps its names to itself and returns its exports."""

    def look_up(statement: re.Match[str]) -> str:
        names = (statement["names"] or "{}").replace(" as ", ": ")
        return f"const {names} = $modules[{json.dumps(imported_by(module, statement))}];"

    exports = ", ".join(EXPORT.findall(source))
    body = EXPORT.sub("", IMPORT.sub(look_up, source))
    if found := UNJOINABLE.search(body):
        raise ValueError(f"{module} cannot go into a report, because of {found[0]!r}")
    return f"$modules[{json.dumps(module)}] = (() => {{\n{body}\nreturn {{ {exports} }};\n}})();\n"
