"""Splits a script into commands and their parameters, as the engine's parser does."""

import re
from collections.abc import Iterator

from gridmend.formats.text import lines_of

Parameter = tuple[str, str]
"""A name in lower case, or nothing for a value given by position, and the value."""

_QUOTED = r"""\([^)]*\)?|\[[^\]]*\]?|\{[^}]*\}?|"[^"]*"?|'[^']*'?"""
_BARE = r"(?:[^\s,=!/]|/(?!/))+"
_PARAMETER = re.compile(rf"(!|//)|({_QUOTED}|{_BARE})(?:\s*(=)\s*({_QUOTED}|{_BARE})?)?")
_CLOSING = {"(": ")", "[": "]", "{": "}", '"': '"', "'": "'"}

SHORTEST = {
    "new": "n",
    "edit": "e",
    "more": "mo",
    "select": "s",
    "enable": "en",
    "disable": "d",
    "compile": "c",
    "set": "set",
    "open": "o",
    "close": "cl",
    "redirect": "red",
    "clear": "cle",
    "clearall": "cleara",
    "buscoords": "bus",
    "latlongcoords": "la",
    "setbusxy": "setb",
    "batchedit": "ba",
    "var": "var",
    "cd": "cd",
    "remove": "rem",
    "reduce": "redu",
    "allocateloads": "al",
}
"""The commands that bear on topology, and the shortest form by which the engine knows each."""
_COMMANDS = {"~": "more", "m": "more"} | {
    name[:length]: name
    for name, shortest in SHORTEST.items()
    for length in range(len(shortest), len(name) + 1)
}


def _unquoted(text: str) -> str:
    return text[1:].removesuffix(_CLOSING[text[0]]).strip() if text[:1] in _CLOSING else text


def parameters(line: str) -> list[Parameter]:
    found = []
    for comment, first, equals, second in _PARAMETER.findall(line):
        if comment:
            break
        found.append((first.lower(), _unquoted(second)) if equals else ("", _unquoted(first)))
    return found


def commands(text: str, file_name: str = "") -> Iterator[tuple[int, str, list[Parameter]]]:
    """Each command's line number, full name and parameters. One not in SHORTEST keeps its own."""
    in_comment = False
    for number, line in enumerate(lines_of(file_name, text), 1):
        line = line.strip()
        if in_comment or line.startswith("/*"):
            in_comment = "*/" not in line
        elif line and (found := parameters("~ " + line[1:] if line.startswith("~") else line)):
            name, value = found[0]
            if not name:
                yield number, _COMMANDS.get(value.lower(), value.lower()), found[1:]
            elif name.count(".") >= 2:
                element, _, attribute = name.rpartition(".")
                yield number, "edit", [("", element), (attribute, value), *found[1:]]
            else:
                yield number, "more", found
