"""What a view is to show."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from callbacks.services.steps import Step, step_on
from gridmend import Study
from gridmend.runtime.progress import Progress
from gridmend.study.options import CONDITIONS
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
        return self.study.options.harden_view.question == "case"

    def step(
        self, name: str, title: str, reads: Sequence[str], work: Callable[[Study, Progress], Any]
    ) -> Step:
        """Return a step of an analysis. Every analysis reads the conditions, and may name loads."""
        return step_on(self.base, self.study, name, title, (*CONDITIONS, "labels", *reads), work)
