"""The hours that each kind of damage takes. The defaults are illustrative."""

import re
from collections.abc import Mapping
from typing import Annotated, Any

from gridmend.basics.checked import AS_DICT, Checked, by_name, ranged
from gridmend.basics.quantities import Quantity

KIND_HOURS = Quantity("The hours for a kind of damage", 0.01, 100)
Hours = Annotated[float, ranged(KIND_HOURS)]
NO_ESTIMATE_CV = 1.0
WORDS = {
    "tree": r"\b(tree|limb|branch|veg)",
    "transformer": r"transformer|\b(xfmr|xfrm|xfm|tx)\b",
    "crossarm": r"cross\W?arm|\bx\W?arm|\barms?\b",
    "pole": r"\bpoles?\b",
    "wire": r"wire|conductor|\bspans?\b|\b(primary|neutral|lines?) down|downed line",
}
"""Where several fit, as in 'Tree on wire', the first is taken."""


class Catalogue(Checked):
    pole: Hours = 4.0
    wire: Hours = 2.5
    tree: Hours = 2.0
    crossarm: Hours = 2.0
    transformer: Hours = 3.0
    unknown: Hours = 4.0
    """For a ticket with no hours and no known kind."""
    others: Annotated[Mapping[str, float], by_name("kind", KIND_HOURS), AS_DICT] = {}
    """The user's own kinds of line work, by a word that their tickets use."""

    def kinds_in(self, damage: str) -> list[str]:
        text = damage.casefold()
        own = [kind for kind in self.others if kind.casefold() in text]
        return own + [kind for kind, words in WORDS.items() if re.search(words, text)]

    def estimate(self, damage: str, count: float) -> dict[str, Any]:
        """As a job's fields."""
        if not (kinds := self.kinds_in(damage)):
            return {"hours": self.unknown * count, "hours_from": "default", "cv": NO_ESTIMATE_CV}
        each = self.others.get(kinds[0]) or getattr(self, kinds[0])
        return {"hours": each * count, "hours_from": "catalogue", "cv": None}
