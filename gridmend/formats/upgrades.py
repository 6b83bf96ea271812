"""Opens what earlier releases stored. No other module knows their forms.

Formats 1 and 2 kept one flat dictionary of settings, in study files, share links and browsers alike.
"""

from typing import Any

from gridmend.hardening.case_settings import Case
from gridmend.hazards.settings import Storm
from gridmend.network.feeder import Feeder
from gridmend.study.study import Study
from gridmend.uncertainty.settings import Uncertainty


def study_from_flat_settings(feeder: Feeder, stored: dict[str, Any]) -> Study:
    """Return the study that these settings of format 1 or 2 describe."""
    settings = dict(stored)
    hardening = settings.get("hardening")
    if isinstance(hardening, dict) and hardening.get("budget") and "method" in hardening:
        # A budget that was stored before there was a case was spent line by line.
        settings["hardening"] = {"question": "lines", **hardening}
    for name, group in (("storm", Storm), ("uncertainty", Uncertainty), ("case", Case)):
        # They are taken whole, since changing one of their keys may change another.
        settings[name] = group.of(settings.get(name, {}))
    situation = settings.pop("situation", None)
    study = Study(feeder).edit(**settings)
    return study.edit(situation=situation) if situation else study
