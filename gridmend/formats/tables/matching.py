"""Finds the line or bus that a row means. What is ambiguous is named, never guessed."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property
from itertools import compress

import numpy as np

from gridmend.basics.errors import MOST_SUGGESTIONS, InputError, listed, quoted, suggestion
from gridmend.formats.tables.numbers import without_point
from gridmend.formats.tables.sheet import HOW_TO_MAP, NotUnderstoodError, Row, Sheet
from gridmend.network.feeder import NONE, Buses, Feeder, Lines

NAMES_SHOWN = 8
MOST_SPELLINGS = 20
"""Of one name, in other cases or spacings. Every pair of two names' spellings is looked up."""


def _folded(name: str) -> str:
    return " ".join(name.casefold().split())


def spellings(name: str) -> list[str]:
    """Return the name, and also its last part if it is written as OpenDSS does ('Line.L1')."""
    kind, _, element = name.partition(".")
    return [name, element] if kind.casefold() in ("line", "transformer", "reactor") else [name]


def _by_alias(table: Buses | Lines) -> dict[str, list[str]]:
    found = defaultdict(list)
    for name, aliases in zip(table.names, table.aliases, strict=True):
        for alias in aliases:
            found[_folded(alias)].append(name)
    return dict(found)


class Finder:
    def __init__(self, kind: str, names: Iterable[str]) -> None:
        self.kind, self.names = kind, dict.fromkeys(names)

    @cached_property
    def alike(self) -> dict[str, list[str]]:
        alike = defaultdict(list)
        for name in self.names:
            alike[_folded(name)].append(name)
        return dict(alike)

    def matches(self, name: str) -> list[str]:
        if name in self.names:
            return [name]
        return self.alike.get(_folded(name)) or self.alike.get(without_point(name), [])

    def find(self, row: Row, name: str, must_exist: bool = True) -> str | None:
        if not name:
            row.complain(f"The {self.kind} name is missing.")
            return None
        if name in self.names:
            return name
        if not (matches := self.matches(name)) and not must_exist:
            return name
        return self.only(row, matches, quoted(name), name)

    def only(self, row: Row, matches: list[str], described: str, name: str = "") -> str | None:
        if len(matches) == 1:
            return matches[0]
        if matches:
            names = listed(
                [*map(quoted, matches[:NAMES_SHOWN]), *matches[NAMES_SHOWN:]], NAMES_SHOWN
            )
            row.complain(f"The {self.kind} {described} could be any of {names}.")
        else:
            is_early = name and len(row.sheet.problems) < MOST_SUGGESTIONS
            hint = suggestion(name, [*self.names]) if is_early else ""
            row.complain(f"The feeder has no {self.kind} {described}.{hint}")
        return None


def require_line_names(sheet: Sheet) -> None:
    if "line" not in sheet and not ("from" in sheet and "to" in sheet):
        sheet.require()
        raise NotUnderstoodError(
            f"{sheet.name}: there is no column 'line', nor 'from' and 'to'. {HOW_TO_MAP}"
        )


class LineFinder:
    """Finds a line by its name, or by its two buses in either order."""

    def __init__(self, sheet: Sheet, feeder: Feeder) -> None:
        require_line_names(sheet)
        self.feeder = feeder
        self.lines, self.buses = (
            Finder("line", feeder.lines.names),
            Finder("bus", feeder.buses.names),
        )

    @cached_property
    def _by_ends(self) -> dict[frozenset[str], list[str]]:
        lines, buses, by_ends = self.feeder.lines, self.feeder.buses.names, defaultdict(list)
        for name, one, other in zip(lines.names, lines.from_bus, lines.to_bus, strict=True):
            by_ends[frozenset((buses[one], buses[other]))].append(name)
        return dict(by_ends)

    @cached_property
    def _merged(self) -> dict[str, list[str]]:
        return _by_alias(self.feeder.lines)

    @cached_property
    def _folded_in(self) -> dict[str, list[str]]:
        return _by_alias(self.feeder.buses)

    def between(self, one: str, other: str) -> list[str]:
        ones, others = self.buses.matches(one), self.buses.matches(other)
        if len(ones) * len(others) > MOST_SPELLINGS**2:
            raise InputError(
                f"Too many buses differ from {quoted(one)} and {quoted(other)} only in case or "
                "spacing. Spell them as the feeder does."
            )
        pairs = {frozenset((a, b)) for a in ones for b in others}
        return sorted(name for pair in pairs for name in self._by_ends.get(pair, []))

    def _named(self, name: str) -> list[str]:
        """Also as OpenDSS spells it ('Line.L1'), or as its buses with a dash between."""
        for spelling in spellings(name):
            if matches := self.lines.matches(spelling):
                return matches
        for spelling in spellings(name):
            if merged := self._merged.get(_folded(spelling)):
                return merged
        dashes = [at for at, sign in enumerate(name[:200]) if sign in "-–"]
        return [line for at in dashes for line in self.between(name[:at], name[at + 1 :])]

    def matches(self, row: Row) -> list[str]:
        name = row.text("line")
        return self._named(name) if name else self.between(row.text("from"), row.text("to"))

    def _folded_away(self, name: str) -> str:
        """Why an element of the model is no line of the feeder, if it was folded into a bus."""
        for spelling in spellings(name):
            if homes := self._folded_in.get(_folded(spelling)):
                fault = f"{quoted(name)} is no line here, since it was folded into bus {quoted(homes[0])}."
                if self.feeder.kept_circuit:
                    fault += " To keep it, open the model with --keep-secondaries (Keep OpenDSS secondaries)."
                return fault
        return ""

    def find(self, row: Row) -> str | None:
        name, ends = row.text("line"), (row.text("from"), row.text("to"))
        between = f"between {quoted(ends[0])} and {quoted(ends[1])}"
        if not name and not all(ends):
            row.complain("It names no line, nor two buses.")
            return None
        matches = self.matches(row)
        if name and not matches and (fault := self._folded_away(name)):
            row.complain(fault)
            return None
        if name and all(ends) and matches:
            joining = set(self.between(*ends))
            if not (agreeing := [line for line in matches if line in joining]):
                row.complain(f"Line {quoted(name)} does not run {between}.")
                return None
            matches = agreeing
        return self.lines.only(row, matches, quoted(name) if name else between, name)


class BusFinder:
    """Finds the line into a pole or bus, by its name, its label or a name that was folded into it."""

    def __init__(self, feeder: Feeder) -> None:
        self._feeder, self._buses = feeder, Finder("pole or bus", feeder.buses.names)
        self._others = _by_alias(feeder.buses)
        for name, label in compress(
            zip(feeder.buses.names, feeder.buses.labels, strict=True), feeder.buses.labels
        ):
            self._others.setdefault(_folded(label), []).append(name)

    def line_at(self, row: Row, name: str) -> str | None:
        matches = self._buses.matches(name) or self._others.get(_folded(spellings(name)[-1]), [])
        if not (found := self._buses.only(row, matches, quoted(name), name)):
            return None
        lines, bus = self._feeder.lines, self._feeder.buses.index[found]
        if (line := self._feeder.supply.feed_line[bus]) == NONE:
            touching = np.flatnonzero((lines.from_bus == bus) | (lines.to_bus == bus))
            if len(touching) != 1:
                row.complain(f"No one line leads to {quoted(found)}.")
                return None
            [line] = touching
        return lines.names[line]
