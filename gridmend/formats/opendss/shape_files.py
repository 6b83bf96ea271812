"""Reads the files that load shapes name, from inside the bundle, since the engine may open none."""

import re
from contextlib import suppress

import numpy as np

from gridmend.basics.errors import InputError
from gridmend.formats.bundle import File
from gridmend.formats.opendss.script import Command, Library, Script
from gridmend.formats.opendss.syntax import is_yes, parameters
from gridmend.formats.report import Report
from gridmend.formats.tally import Count
from gridmend.formats.text import decode

MOST_BYTES, MOST_ROWS = 60_000_000, 5_000_000
"""A file counts each time that it is read. What is beyond these stays unread, with a warning."""
BINARY = {"sngfile": "<f4", "dblfile": "<f8"}
FILE_PROPERTIES = ("csvfile", "sngfile", "dblfile", "pqcsvfile")
ON_ELEMENTS = ("new", "edit", "select", "batchedit")


def shape_tables(library: Library, script: Script) -> dict[str, list[str]]:
    """Each file's columns as text, by the place and value that name it."""
    on_shapes = _on_shapes(script.commands)
    given = (pair for command in on_shapes for pair in command.parameters)
    # Shapes can be far larger than the model, and most are only factors.
    if not any("useactual".startswith(key) and is_yes(value) for key, value in given):
        return {}
    tables, bytes_left = dict[str, list[str]](), MOST_BYTES
    rows = Count("rows of load shapes", MOST_ROWS)
    for command in on_shapes:
        for key, value in command.parameters:
            kind, written, options = _reference(key, value)
            file = library.find(command.folder, written) if kind else None
            if file and file.size <= bytes_left:
                bytes_left -= file.size
                with suppress(InputError, ValueError):
                    tables[f"{command.place} {value}"] = _columns(file, kind, options, rows)
    return tables


def _on_shapes(commands: list[Command]) -> list[Command]:
    found, kind = [], ""
    for command in commands:
        if command.name in ON_ELEMENTS and command.parameters:
            named, dot, _ = command.parameters[0][1].lower().partition(".")
            kind = named if dot else kind
        if kind == "loadshape" and command.name in (*ON_ELEMENTS, "more"):
            found.append(command)
    return found


def _reference(key: str, value: str) -> tuple[str, str, list[tuple[str, str]]]:
    """The kind of file, its name and its options. There is no kind if the value names no file."""
    if re.match(r"(file|sngfile|dblfile)\s*=", value, re.IGNORECASE):
        (kind, written), *options = parameters(value)
        return kind, written, options
    return next((name for name in FILE_PROPERTIES if key and name.startswith(key)), ""), value, []


def _columns(file: File, kind: str, options: list[tuple[str, str]], rows: Count) -> list[str]:
    content = file.read(rows)
    if kind in BINARY:
        return [" ".join(map(str, np.frombuffer(content, BINARY[kind])))]
    column, has_header = 1, False
    for key, value in options:
        if key and "column".startswith(key):
            column = max(1, int(value))
        elif key and "header".startswith(key):
            has_header = is_yes(value)
    lines = decode(file.name, content, Report(), strict=False).splitlines()[has_header:]
    wanted = [column - 1] if kind == "file" else [0, 1, 2]
    columns: list[list[str]] = [[] for _ in wanted]
    for line in filter(str.strip, lines):
        cells = line.replace(",", " ").split()
        for at, numbers in zip(wanted, columns, strict=True):
            if at < len(cells):
                numbers.append(cells[at].strip('"'))
    return [" ".join(numbers) for numbers in columns]
