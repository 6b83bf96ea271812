"""What a view is to show."""

from collections.abc import Sequence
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
    scenarios: Sequence[Json] = ()
    """The name and state of each to compare. The one that is open has no state here."""
    outcome: Json | None = None
    """The plan that the browser holds for the study."""

    @property
    def is_for_a_case(self) -> bool:
        """Whether Harden is to show the case, and not the choice line by line."""
        return self.study.settings.hardening.question == "case"

    def key(self, step: str, ignoring: tuple[str, ...]) -> str:
        """No analysis depends on the date or on how Restore orders its repairs."""
        ignored = ["start_time", "time_zone", "method", "own_order", *ignoring]
        ignored += ["more_crews"] if step != "more crews" else []
        ignored += [] if step.endswith("case") else ["case", "hardening.question"]
        return study_key(step, self.base, self.study, ignored)
