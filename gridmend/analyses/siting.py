"""What more switches would save."""

from dataclasses import dataclass
from itertools import islice

import numpy as np

from gridmend.analyses.exposure import expected_damage, expected_hours
from gridmend.hardening.siting import best_sites
from gridmend.planning.planner import quick_plan
from gridmend.runtime.progress import Progress, silent
from gridmend.study.study import Study


@dataclass(frozen=True)
class NewSwitch:
    line: str
    harm_avoided: float
    """Given the switches proposed before it."""
    share: float
    """Of `harm_before`."""
    harm_before: float
    """With no new switch. Each harm is of a quick plan on expected times, with the study's crews."""


def with_room_for_switches(study: Study) -> Study:
    """A feeder with a switch on every line has room for no more, so it is taken as built."""
    return study.edit(switches="listed") if study.options.network.switches == "all" else study


def propose_switches(study: Study, progress: Progress = silent) -> list[NewSwitch]:
    """They are placed for one crew, and then each is credited with what it saves the study's own."""
    count, feeder = study.options.siting.new_switches, study.feeder
    study, damage = with_room_for_switches(study.before_any_work()), expected_damage(study)
    sites = best_sites(
        feeder, expected_hours(study), study.weights, study.switched, feeder.in_service
    )
    lines = []
    for line in islice(sites, count):
        lines.append(line)
        progress(len(lines) / count)
    harms = [
        quick_plan(study.with_switches_on(lines[:added]).with_damage(damage)).harm
        for added in range(len(lines) + 1 if lines else 0)
    ]
    # A further switch can always be left closed, so it never adds harm.
    gains = -np.diff(np.minimum.accumulate(harms))
    return [
        NewSwitch(feeder.lines.names[line], gain, gain / (harms[0] or 1), harms[0])
        for line, gain in zip(lines, np.abs(gains).tolist(), strict=True)
    ]
