"""What a view is to show."""

from dataclasses import dataclass

from callbacks.services.keys import study_key
from gridmend import Study
from layouts.parts import Json


@dataclass(frozen=True)
class Asked:
    base: str
    study: Study
    pinned: Json | None = None
    question: str = "times"
    """Whether the Uncertainty view is about repair times or storms, or which deck to present."""

    def key(self, step: str, ignoring: tuple[str, ...]) -> str:
        """No analysis depends on the date or on how Restore orders its repairs."""
        ignored = ("start_time", "method", "own_order", *ignoring)
        return study_key(step, self.base, self.study, ignored)
