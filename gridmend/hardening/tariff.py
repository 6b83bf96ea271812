"""What an outage costs, by the class of customer and by how long it lasts."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gridmend.basics.arrays import Floats, Ints
from gridmend.basics.errors import listed, quoted
from gridmend.hardening.case_settings import HOMES, LARGE, PRICED_HOURS, SMALL, ClassPrices

CLASS_WORDS = {
    HOMES: r"resid|home|hous|domest|^res$|^r$|wohn|haushalt",
    SMALL: r"small|^sme$|shop|pequen",
    LARGE: r"large|medium|indus|^ind$|^i$",
}
OF_ANY_SIZE = r"commer|comer|business|gewerbe|^com$|^c$|^c ?& ?i$"
BANDS = len(PRICED_HOURS) + 1
"""Each length that has a price, and then the hours past the longest."""
_KNOTS = (0, *PRICED_HOURS)


@dataclass(frozen=True, eq=False)
class Tariff:
    load: Floats
    """Per bus."""
    row: Ints
    """Per bus: its row of `prices`. The last row is for load of no known class."""
    prices: Floats
    """By row and band, for each unit of load for an hour."""
    warnings: tuple[str, ...] = ()

    @classmethod
    def flat(cls, load: Floats, price: float) -> "Tariff":
        return cls(load, np.zeros(len(load), dtype=np.int64), np.full((1, BANDS), price))

    @classmethod
    def by_class(cls, kw: Floats, classes: Sequence[str], table: Sequence[ClassPrices]) -> "Tariff":
        names = [row.customer_class for row in table]
        given = sorted(
            {name for name, load in zip(classes, kw.tolist(), strict=True) if name and load}
        )
        rows = {name: _row_of(name, names) for name in given}
        unknown = [quoted(name) for name in given if rows[name] == len(names)]
        guessed = [
            quoted(name) for name in given if rows[name] < len(names) and _has_no_size(name, names)
        ]
        warnings = []
        if unknown:
            warnings.append(
                f"No prices are given for class {listed(unknown)}, so those of {names[0]} are used."
            )
        if guessed:
            warnings.append(
                f"Class {listed(guessed)} does not say how large its customers are, so it is priced as "
                f"{LARGE}. Add a row of prices with its name to settle that."
            )
        prices = np.array([(*row.by_length, row.by_length[-1]) for row in (*table, table[0])])
        row = np.array([rows.get(name, len(names)) for name in classes], dtype=np.int64)
        return cls(kw, row, prices, tuple(warnings))

    @cached_property
    def _loaded(self) -> Ints:
        return np.flatnonzero(self.load)

    def lost(self, hours: Floats) -> tuple[Floats, Floats]:
        """From each bus's hours in the dark: the load lost by row and band, and each bus's cost.

        The cost of a whole outage is interpolated between the lengths that have a price, so an outage's
        hours are shared between the bands on either side of it.
        """
        dark = self._loaded[hours[self._loaded] > 0]
        own, rows = hours[dark], self.row[dark]
        shares = [np.interp(own, _KNOTS, knots) for knots in np.diag(_KNOTS)[1:]]
        lost = np.column_stack([*shares, (own - _KNOTS[-1]).clip(0)]) * self.load[dark, None]
        costs = np.zeros(len(hours))
        costs[dark] = (lost * self.prices[rows]).sum(axis=1)
        return (rows == np.arange(len(self.prices))[:, None]) @ lost, costs


def _row_of(given: str, names: list[str]) -> int:
    rows = {name.casefold(): row for row, name in enumerate(names)}
    if (word := given.strip().casefold()) in rows:
        return rows[word]
    meant = next((name for name, words in CLASS_WORDS.items() if re.search(words, word)), "")
    return rows.get((LARGE if _has_no_size(given, names) else meant).casefold(), len(names))


def _has_no_size(given: str, names: list[str]) -> bool:
    word = given.strip().casefold()
    is_plain = word in map(str.casefold, names) or re.search("|".join(CLASS_WORDS.values()), word)
    return not is_plain and bool(re.search(OF_ANY_SIZE, word))
