"""The likeliest meaning of each table and column: by its header, and else by what its cells look like."""

import re
from collections.abc import Sequence
from itertools import combinations
from math import log
from statistics import median

from gridmend.formats.gis.layer import Layer
from gridmend.formats.gis.roads import roads_among
from gridmend.formats.mapping import Role, TableMapping
from gridmend.formats.tables.flag_words import meaning_of
from gridmend.formats.tables.headers import FLAGS, RESULTS, UNITS, squeezed
from gridmend.formats.tables.kinds import kind_of
from gridmend.formats.tables.sheet import Sheet, as_text
from gridmend.network.geography import great_circle_km

MOST_COLUMNS, MOST_VALUES, SAMPLE = 60, 12, 300
LENGTH_UNITS = ("km", "m", "ft", "mi")
HINTS = {
    "kw": "kw|kva|demand|load|carga|charge|last|leistung|potenc|puissance",
    "customers": "cust|client|kund|consum|abonn|usuari|uc$|meters|premis",
    "amps": "amp|cnom|inom|imax|corrente|corriente|strom",
    "length_km": "len|comp|long|lunghezza|l[aä]e?nge",
    "repair_hours": "repa|ripar|dauer|hours|horas|heures|stunden",
}
"""Parts of titles, in several languages."""
LAYER_HINTS: dict[Role, str] = {
    "ignore": "solar|^pv|generat|road|street|parcel|building|boundar|railway|river",
    "cables": "^ug|ug$|undergr|cable|kabel|subterr",
    "switches": "switch|fuse|reclos|breaker|sectional|schalter|chave|seccion|interrupt",
    "sources": "source|substation|subest|umspann",
}
PHASE_ENDING = re.compile(r"[\W_]*[ABC]\W?$")
UPPER_END = "parent|upstream|source|from|padre|amont"
OPEN_WORDS = {
    "a",
    "o",
    "open",
    "no",
    "offen",
    "aberta",
    "aberto",
    "abierto",
    "ouvert",
    "aperto",
    "aus",
}
CLOSED_WORDS = {
    "f",
    "c",
    "closed",
    "nc",
    "geschlossen",
    "fechada",
    "cerrado",
    "fermé",
    "chiuso",
    "zu",
    "ein",
}
CABLE_WORDS = {
    "kabel",
    "cable",
    "câble",
    "cavo",
    "subterranea",
    "subterráneo",
    "souterrain",
    "erdkabel",
}


def _are_phases(words: set[str]) -> bool:
    if len(words) > MOST_VALUES:
        return False
    return "abc" in "".join(words) and all(re.fullmatch("a?b?c?n?", word) for word in words)


class _Table:
    def __init__(self, sheet: Sheet, layer: Layer | None) -> None:
        self.sheet, self.layer = sheet, layer
        # A plain table is neither of these.
        self.has_lines = layer is not None and layer.has_lines
        self.lacks_lines = layer is not None and not layer.has_lines
        self.cells = {
            title: [*map(as_text, sheet.own_cells(at))]
            for at, title in enumerate(sheet.own_titles[:MOST_COLUMNS])
            if title
        }
        self.results = {title for title in self.cells if squeezed(title) in RESULTS}
        self.values = {title: set(cells) - {""} for title, cells in self.cells.items()}
        self.columns = {
            name: sheet.titles[at]
            for name, (at, _) in sheet.columns.items()
            if sheet.titles[at] in self.cells
        }
        self.units: dict[str, str] = {}
        self.yes: dict[str, tuple[str, ...]] = {}
        for name, title in self.columns.items():
            scale = sheet.columns[name][1].scale
            unit = next((unit for unit, own in UNITS.get(name, {}).items() if own == scale), "")
            if unit and name not in FLAGS and squeezed(title) != squeezed(name):
                self.units[name] = unit

    @property
    def free(self) -> list[str]:
        added = (part for title in self.columns.values() for part in title.split(" + "))
        taken = {*self.columns.values(), *added, *self.results}
        return [title for title in self.cells if title not in taken and self.values[title]]

    def numbers(self, title: str) -> list[float] | None:
        try:
            return [float(cell.replace(",", ".") or 0) for cell in self.cells[title][:SAMPLE]]
        except ValueError:
            return None

    def could_name(self, title: str) -> bool:
        """Names are many, and are not measurements."""
        has_decimals = self.numbers(title) and any(
            re.search("[.,]", cell) for cell in self.values[title]
        )
        return not has_decimals and 3 * len(self.values[title]) >= len(self.sheet.own_rows)

    def find_ends(self, known: set[str]) -> None:
        """Two columns with names in common, or among those that are `known`, and never the same in a row."""
        if "from" in self.columns and "to" in self.columns:
            return
        titles = [
            *filter(None, map(self.columns.get, ("from", "to", "source", "line"))),
            *self.free,
        ]
        best, most = None, 0.25
        for one, other in combinations(filter(self.could_name, titles), 2):
            pairs = [*zip(self.cells[one], self.cells[other], strict=True)]
            a, b = self.values[one], self.values[other]
            shared = (
                min(len(a & known) / len(a), len(b & known) / len(b))
                if known
                else len(a & b) / min(len(a), len(b))
            )
            if shared > most and sum(x == y for x, y in pairs) <= len(pairs) / 100:
                best, most = (one, other), shared
        if best:
            self.columns.pop("source", None)
            self.columns["from"], self.columns["to"] = self._upper_end_first(*best)

    def _upper_end_first(self, one: str, other: str) -> tuple[str, str]:
        if one[:-1] == other[:-1]:  # Such as 'Node 1' and 'Node 2'.
            return one, other
        says_upper = [bool(re.search(UPPER_END, squeezed(title))) for title in (one, other)]
        if sum(says_upper) == 1:
            is_turned = says_upper[1]
        else:
            # In a tree, each bus is the far end of only one line.
            is_turned = len(self.values[one]) == len(self.cells[one]) > len(self.values[other])
        return (other, one) if is_turned else (one, other)

    def find_bus(self, known: set[str]) -> None:
        shares = {
            title: len(self.values[title] & known) / len(self.values[title])
            for title in self.free
            if self.could_name(title)
            and not any(re.search(hint, squeezed(title)) for hint in HINTS.values())
        }
        if shares and "bus" not in self.columns:
            best = max(shares, key=shares.__getitem__)
            if shares[best] > 0.8:
                self.columns["bus"] = best

    def find_the_rest(self) -> None:
        self._find_length()
        if "pole" in squeezed(self.sheet.short_name):
            self.columns.pop("weight", None)  # That is the pole's own.
        for title in self.free:
            self._guess_meaning(title)
        if "length_km" in self.columns and squeezed(self.columns["length_km"]) != "lengthkm":
            lengths = self.numbers(self.columns["length_km"]) or [0]
            self.units.setdefault("length_km", "m" if median(lengths) > 8 else "km")
        unique = (title for title in self.free if len(self.values[title]) == len(self.cells[title]))
        if name := next(filter(self.could_name, unique), None):
            self.columns.setdefault("line", name)
        self._list_yes_values()

    def _guess_meaning(self, title: str) -> None:
        words = {squeezed(value) for value in self.values[title]}
        hinted = next(
            (name for name, hint in HINTS.items() if re.search(hint, squeezed(title))), ""
        )
        if _are_phases(words):
            self.columns.setdefault("phases", title)
        elif words & OPEN_WORDS and words & CLOSED_WORDS and words <= OPEN_WORDS | CLOSED_WORDS:
            self._flag("normally_open", title, OPEN_WORDS)
        elif len(words) <= 3 and words & CABLE_WORDS:
            self._flag("underground", title, CABLE_WORDS)
        elif hinted and hinted not in self.columns and self.numbers(title):
            self._take_numbers(hinted, title)

    def _take_numbers(self, meaning: str, title: str) -> None:
        """A load may have a column for each phase, and those are added."""
        stem = PHASE_ENDING.sub("", title)
        by_phase = [own for own in self.free if PHASE_ENDING.sub("", own) == stem]
        self.columns[meaning] = " + ".join(by_phase) if meaning in ("kw", "customers") else title
        ending = re.split(r"[\W_]+", title.strip("()[] "))[-1].casefold()
        if ending in UNITS.get(meaning, ()):
            self.units[meaning] = ending

    def _list_yes_values(self) -> None:
        for flag in FLAGS:
            if flag not in self.columns or flag in self.yes:
                continue
            values = self.values[self.columns[flag]]
            has_unknown = any(meaning_of(flag, value) is None for value in values)
            if has_unknown or len(values) <= MOST_VALUES:
                self.yes[flag] = tuple(sorted(value for value in values if meaning_of(flag, value)))

    def _flag(self, meaning: str, title: str, words: set[str]) -> None:
        if self.columns.setdefault(meaning, title) == title:
            self.yes[meaning] = tuple(
                sorted(value for value in self.values[title] if squeezed(value) in words)
            )

    def _find_length(self) -> None:
        """A column that goes as the drawn lengths do, which also gives its unit."""
        if not (self.layer and self.layer.has_lines and self.layer.geographic):
            return
        shapes = [self.layer.shapes[number] for number, _ in self.sheet.own_rows[:SAMPLE]]
        drawn = [
            sum(great_circle_km(*part[:-1].T, *part[1:].T).sum() for part in shape)
            for shape in shapes
        ]
        for title in [self.columns["length_km"]] if "length_km" in self.columns else self.free:
            ratios = [
                km / given
                for km, given in zip(drawn, self.numbers(title) or (), strict=False)
                if km and given > 0
            ]
            if len(ratios) <= 2:
                continue
            for unit in LENGTH_UNITS:
                agreeing = sum(abs(log(ratio / UNITS["length_km"][unit])) < 0.1 for ratio in ratios)
                if agreeing > 0.7 * len(ratios):
                    self.columns["length_km"], self.units["length_km"] = title, unit
                    return

    def role(self) -> Role:
        columns, name = self.columns, squeezed(self.sheet.short_name)
        hinted = next((role for role, hint in LAYER_HINTS.items() if re.search(hint, name)), None)
        if not self.layer:
            if (kind := kind_of(self.sheet)) in (
                "buses",
                "damage",
                "roster",
                "status",
                "travel_times",
            ):
                return kind  # type: ignore[return-value]
        elif self.lacks_lines and self.sheet.has_any("ticket", "damage"):
            return "damage"
        elif hinted == "ignore":
            return "ignore"
        elif hinted == "cables" and self.has_lines and "underground" not in columns:
            return "cables"
        hinted = None if hinted in ("ignore", "cables") else hinted
        is_points = (
            self.layer is not None and not self.layer.has_lines and any(self.layer.shapes.values())
        )
        opens = "normally_open" in columns and not columns.keys() & {"kw", "customers"}
        if is_points and (hinted or opens) and not columns.keys() & {"source", "switch"}:
            return hinted or "switches"
        if "to" in columns or self.has_lines:
            return "switches" if hinted == "switches" else "lines"
        if columns.keys() & {"bus", "kw", "customers", "weight", "source", "switch", "priority"}:
            return "buses"
        if "repair_hours" in columns:
            return "damage"
        return "ignore" if self.layer else "lines"


def suggested(sheets: Sequence[Sheet], layers: Sequence[Layer]) -> list[TableMapping]:
    """For each sheet and then each layer, none of which may have been mapped yet."""
    roads = [layer.sheet for layer in roads_among([*layers])]
    tables = [
        *(_Table(sheet, None) for sheet in sheets),
        *(_Table(one.sheet, one) for one in layers if one.sheet not in roads),
    ]
    known = set[str]()
    # The longest table of lines says what buses are called.
    for table in sorted(tables, key=lambda one: (one.lacks_lines, -len(one.sheet.rows))):
        if not table.lacks_lines:
            table.find_ends(set())
        elif known:
            table.find_ends(known)
        for end in filter(table.columns.__contains__, ("from", "to")):
            known |= table.values[table.columns[end]]
    for table in tables:
        if "to" not in table.columns and not table.has_lines:
            table.find_bus(known)
        table.find_the_rest()
    found = {
        table.sheet: TableMapping(
            name=table.sheet.short_name,
            header=tuple(table.sheet.own_titles),
            role=table.role(),
            columns=table.columns,
            units=table.units,
            values=table.yes,
        )
        for table in tables
    }
    for sheet in roads:
        found[sheet] = TableMapping(
            name=sheet.short_name, header=tuple(sheet.own_titles), role="roads"
        )
    return [found[sheet] for sheet in (*sheets, *(layer.sheet for layer in layers))]
