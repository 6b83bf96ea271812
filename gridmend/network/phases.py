"""A set of phases as a number, with one bit for each of A, B and C."""

import re

from gridmend.basics.errors import InputError, quoted

LETTERS = "ABC"
UNKNOWN, ALL = 0, 0b111
SPELLINGS = ("ABC", "RST", "RYB", "UVW", "123")
"""The first that fits is taken, so that a lone B is the second phase."""


def phases_named(text: str) -> int:
    """From 'ABC', 'b', 'AN', '1.3', 'L1 L2', 'RST' and the like. Nothing at all is UNKNOWN."""
    marks = re.sub(r"PHASES?|L(?=[123])|[N0\W_]", "", text.upper())
    for spelling in SPELLINGS:
        if set(marks) <= set(spelling) and len(set(marks)) == len(marks):
            return sum(1 << spelling.index(mark) for mark in marks)
    raise InputError(f"The phases must be letters such as ABC or B, not {quoted(text)}.")


def letters(phases: int) -> str:
    return "".join(letter for bit, letter in enumerate(LETTERS) if phases >> bit & 1)


def phases_of_nodes(nodes: list[int]) -> int:
    """From OpenDSS's numbers, of which 0 is earth and 4 or more a neutral."""
    return sum(1 << node - 1 for node in set(nodes) if 1 <= node <= 3)
