from collections.abc import Collection
from dataclasses import dataclass

from callbacks.services.cache import content_key
from gridmend import Study
from layouts.parts import Json

SHARED = {"basis", "weights", "priority", "switches", "custom_switches", "crews", "seed"}


@dataclass(frozen=True)
class Asked:
    """What a view is to show."""

    base: str
    study: Study
    pinned: Json | None = None
    question: str = "times"
    """Whether the Uncertainty view is about repair times or storms, or which deck to present."""

    def key(self, *own: str, leaving_out: Collection[str] = ()) -> str:
        """Of the settings that every analysis uses and these, less some keys of `hardening`."""
        settings = self.study.settings.model_dump(mode="json", include={*SHARED, *own})
        for name in leaving_out:
            del settings["hardening"][name]
        return content_key(own, self.base, settings)
