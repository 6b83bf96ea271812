"""Streams the XML parts of a workbook, counting as it goes.

A spreadsheet library builds all the shared text and styles first, and fills in every cell up to
the last, so a file of a few kilobytes could cost it minutes.
"""

import posixpath
from collections.abc import Iterator
from xml.parsers import expat

from gridmend.formats.bundle import open_zip
from gridmend.formats.tally import Tally

CHUNK_BYTES = 1 << 16
Attributes = dict[str, str]
Element = tuple[str, Attributes, list[str]]
"""Its name with no prefix, its attributes, and the pieces of text up to the next element."""


def _refuse_doctype(*_: object) -> None:
    raise ValueError("A workbook has no document type, whose entities could grow without end.")


class Parts:
    def __init__(self, name: str, content: bytes, tally: Tally) -> None:
        self._name, self._tally, self._archive = name, tally, open_zip(name, content)

    def elements(self, path: str) -> Iterator[Element]:
        """In the order that they open."""
        found: list[Element] = []
        text: list[str] = []

        def start(tag: str, attributes: Attributes) -> None:
            nonlocal text
            text = []
            found.append((tag.rpartition(":")[2], attributes, text))

        def end(_: str) -> None:
            nonlocal text
            text = []  # What follows is only indentation.

        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = start, end
        parser.CharacterDataHandler = lambda piece: text.append(piece)
        parser.StartDoctypeDeclHandler = _refuse_doctype
        with self._archive.open(path) as stream:
            size = CHUNK_BYTES
            while chunk := stream.read(size):
                self._tally.workbook_bytes.add(self._name, len(chunk))
                parser.Parse(chunk)
                # The last may have more text to come.
                whole = found[:-1]
                del found[:-1]
                self._tally.workbook_entries.add(self._name, len(whole))
                # The parser goes over an unfinished tag again with every chunk.
                size = CHUNK_BYTES if whole else min(2 * size, 64 * CHUNK_BYTES)
                yield from whole
        parser.Parse(b"", True)
        yield from found

    def links(self, path: str) -> dict[str, tuple[str, str]]:
        """The kind and path of each part that this one refers to, by id."""
        folder, name = posixpath.split(path)
        links = {}
        for tag, given, _ in self.elements(posixpath.join(folder, "_rels", f"{name}.rels")):
            if tag == "Relationship":
                target = posixpath.normpath(posixpath.join(folder, given["Target"])).lstrip("/")
                links[given["Id"]] = (posixpath.basename(given["Type"]), target)
        return links
