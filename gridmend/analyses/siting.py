"""What more switches would save."""

from dataclasses import dataclass

from gridmend.analyses.exposure import expected_hours
from gridmend.hardening.siting import site_switches
from gridmend.progress import Progress, silent
from gridmend.study import Study


@dataclass(frozen=True)
class NewSwitch:
    line: str
    harm_avoided: float
    """For one crew on expected times, given the switches proposed before it."""
    share: float


def with_room_for_switches(study: Study) -> Study:
    """A feeder with a switch on every line has room for no more, so it is taken as built."""
    return study.edit(switches="listed") if study.settings.switches == "all" else study


def propose_switches(study: Study, progress: Progress = silent) -> list[NewSwitch]:
    count, feeder = study.settings.hardening.new_switches, study.feeder
    switched = with_room_for_switches(study.before_any_work()).switched
    harm, sites = site_switches(
        feeder, expected_hours(study), study.weights, switched, count, progress
    )
    return [NewSwitch(feeder.lines.names[line], gain, gain / harm) for line, gain in sites]
