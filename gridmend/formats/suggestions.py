"""The likeliest meaning of each table and column: by its header, and else by what its cells look like."""

import re
from collections.abc import Sequence
from itertools import combinations
from math import log
from statistics import median

from gridmend.formats.gis.layer import Layer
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


class _Table:
    def __init__(self, sheet: Sheet, layer: Layer | None) -> None:
        self.sheet, self.layer = sheet, layer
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
            self.units |= (
                {name: unit}
                if unit and name not in FLAGS and squeezed(title) != squeezed(name)
                else {}
            )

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
            # In a tree, each bus is the far end of only one line.
            is_turned = (
                len(self.values[best[0]]) == len(self.cells[best[0]]) > len(self.values[best[1]])
            )
            upper = [bool(re.search(UPPER_END, squeezed(title))) for title in best]
            is_turned = upper[1] if sum(upper) == 1 else is_turned
            is_numbered = best[0][:-1] == best[1][:-1]
            self.columns["from"], self.columns["to"] = (
                best[::-1] if is_turned and not is_numbered else best
            )

    def find_bus(self, known: set[str]) -> None:
        shares = {
            title: len(self.values[title] & known) / len(self.values[title])
            for title in self.free
            if self.could_name(title)
            and not any(re.search(hint, squeezed(title)) for hint in HINTS.values())
        }
        if (
            "bus" not in self.columns
            and shares
            and shares[best := max(shares, key=shares.__getitem__)] > 0.8
        ):
            self.columns["bus"] = best

    def find_the_rest(self) -> None:
        self._find_length()
        if "pole" in squeezed(self.sheet.short_name):
            self.columns.pop("weight", None)  # That is the pole's own.
        for title in self.free:
            words = {squeezed(value) for value in self.values[title]}
            meaning = next(
                (name for name, hint in HINTS.items() if re.search(hint, squeezed(title))), ""
            )
            if (
                len(words) <= MOST_VALUES
                and all(re.fullmatch("a?b?c?n?", word) for word in words)
                and "abc" in "".join(words)
            ):
                self.columns.setdefault("phases", title)
            elif words & OPEN_WORDS and words & CLOSED_WORDS and words <= OPEN_WORDS | CLOSED_WORDS:
                self._flag("normally_open", title, OPEN_WORDS)
            elif len(words) <= 3 and words & CABLE_WORDS:
                self._flag("underground", title, CABLE_WORDS)
            elif meaning and meaning not in self.columns and self.numbers(title):
                stem = PHASE_ENDING.sub("", title)
                phases = [own for own in self.free if PHASE_ENDING.sub("", own) == stem]
                self.columns[meaning] = (
                    " + ".join(phases) if meaning in ("kw", "customers") else title
                )
                ending = re.split(r"[\W_]+", title.strip("()[] "))[-1].casefold()
                self.units |= {meaning: ending} if ending in UNITS.get(meaning, ()) else {}
        if "length_km" in self.columns and squeezed(self.columns["length_km"]) != "lengthkm":
            lengths = self.numbers(self.columns["length_km"]) or [0]
            self.units.setdefault("length_km", "m" if median(lengths) > 8 else "km")
        unique = (title for title in self.free if len(self.values[title]) == len(self.cells[title]))
        if name := next(filter(self.could_name, unique), None):
            self.columns.setdefault("line", name)
        for flag in (flag for flag in FLAGS if flag in self.columns and flag not in self.yes):
            values = self.values[self.columns[flag]]
            if (
                any(meaning_of(flag, value) is None for value in values)
                or len(values) <= MOST_VALUES
            ):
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
            for unit in LENGTH_UNITS if len(ratios) > 2 else ():
                if sum(
                    abs(log(ratio / UNITS["length_km"][unit])) < 0.1 for ratio in ratios
                ) > 0.7 * len(ratios):
                    self.columns["length_km"], self.units["length_km"] = title, unit
                    return

    def role(self) -> Role:
        columns, name = self.columns, squeezed(self.sheet.short_name)
        hinted = next((role for role, hint in LAYER_HINTS.items() if re.search(hint, name)), None)
        if not self.layer and (kind := kind_of(self.sheet)) in (
            "buses",
            "damage",
            "roster",
            "status",
        ):
            return kind  # type: ignore[return-value]
        if (
            self.layer
            and not self.layer.has_lines
            and ("ticket" in self.sheet or "damage" in self.sheet)
        ):
            return "damage"
        if self.layer and (
            hinted == "ignore"
            or (hinted == "cables" and self.layer.has_lines and "underground" not in columns)
        ):
            return hinted
        hinted = None if hinted in ("ignore", "cables") else hinted
        is_points = (
            self.layer is not None and not self.layer.has_lines and any(self.layer.shapes.values())
        )
        opens = "normally_open" in columns and not columns.keys() & {"kw", "customers"}
        if is_points and (hinted or opens) and not columns.keys() & {"source", "switch"}:
            return hinted or "switches"
        if "to" in columns or (self.layer and self.layer.has_lines):
            return "switches" if hinted == "switches" else "lines"
        if columns.keys() & {"bus", "kw", "customers", "weight", "source", "switch", "priority"}:
            return "buses"
        if "repair_hours" in columns:
            return "damage"
        return "ignore" if self.layer else "lines"


def suggested(sheets: Sequence[Sheet], layers: Sequence[Layer]) -> list[TableMapping]:
    """For each sheet and then each layer, none of which may have been mapped yet."""
    tables = [
        *(_Table(sheet, None) for sheet in sheets),
        *(_Table(one.sheet, one) for one in layers),
    ]
    known = set[str]()
    # The longest table of lines says what buses are called.
    for table in sorted(
        tables, key=lambda one: (bool(one.layer and not one.layer.has_lines), -len(one.sheet.rows))
    ):
        if known or not table.layer or table.layer.has_lines:
            table.find_ends(known if table.layer and not table.layer.has_lines else set())
        for end in filter(table.columns.__contains__, ("from", "to")):
            known |= table.values[table.columns[end]]
    for table in tables:
        if "to" not in table.columns and not (table.layer and table.layer.has_lines):
            table.find_bus(known)
        table.find_the_rest()
    return [
        TableMapping(
            name=table.sheet.short_name,
            header=tuple(table.sheet.own_titles),
            role=table.role(),
            columns=table.columns,
            units=table.units,
            values=table.yes,
        )
        for table in tables
    ]
