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
    "rephase": "rep",
    "reset": "r",
    "solve": "so",
}
"""The commands that bear on the circuit, and the shortest form by which the engine knows each."""
_COMMANDS = {"~": "more", "m": "more"} | {
    name[:length]: name
    for name, shortest in SHORTEST.items()
    for length in range(len(shortest), len(name) + 1)
}


SHORTEST_OPTIONS = {
    "allocationfactors": "alloc",
    "cfactors": "cf",
    "loadmult": "loadmu",
    "earthmodel": "ea",
    "defaultbasefrequency": "defaultb",
    "datapath": "da",
    "object": "o",
    "element": "e",
}
"""The same for the options of Set."""
_OPTIONS = {
    name[:length]: name
    for name, shortest in SHORTEST_OPTIONS.items()
    for length in range(len(shortest), len(name) + 1)
}


def is_yes(value: str) -> bool:
    return value.lower().startswith(("y", "t"))


def _unquoted(text: str) -> str:
    return text[1:].removesuffix(_CLOSING[text[0]]).strip() if text[:1] in _CLOSING else text


def parameters(line: str) -> list[Parameter]:
    found = []
    for comment, first, equals, second in _PARAMETER.findall(line):
        if comment:
            break
        found.append((first.lower(), _unquoted(second)) if equals else ("", _unquoted(first)))
    return found


def _spelled_out(word: str, given: list[Parameter]) -> Iterator[tuple[str, list[Parameter]]]:
    """Solve takes the options of Set, and some of those select an element."""
    name = _COMMANDS.get(word, word)
    if name == "set" or (name == "solve" and given):
        options = [(_OPTIONS.get(key, key), value) for key, value in given]
        yield "set", options
        for key, value in options:
            if key in ("object", "element"):
                yield "select", [("", value)]
    if name != "set":
        yield name, given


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
                for command, given in _spelled_out(value.lower(), found[1:]):
                    yield number, command, given
            elif name.count(".") >= 2:
                element, _, attribute = name.rpartition(".")
                yield number, "edit", [("", element), (attribute, value), *found[1:]]
            else:
                yield number, "more", found
