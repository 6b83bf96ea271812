from dataclasses import dataclass

from gridmend import Study
from layouts.parts import Json


@dataclass(frozen=True)
class Asked:
    """What a view is to show."""

    base: str
    study: Study
    pinned: Json | None = None
    question: str = "times"
    """Whether the Uncertainty view is about repair times or storms."""
