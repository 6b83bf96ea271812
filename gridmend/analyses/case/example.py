"""One storm to watch, without and with a case's projects."""

import numpy as np

from gridmend.analyses.case.climate import REPORTING, Climate
from gridmend.analyses.case.findings import NEW_SWITCH, HardeningCase
from gridmend.planning.planner import quick_plan
from gridmend.planning.results.plan import Plan
from gridmend.study.study import Study


def example_plans(study: Study, case: HardeningCase) -> tuple[Plan, Plan]:
    """They are of the storm that the case names."""
    study = study.before_any_work().with_spans()
    wind, number = case.example
    climate, index = Climate.of(study), study.feeder.lines.index
    storm, threat = (
        climate.storm(study.options.seed, REPORTING, wind, number),
        climate.threats[wind],
    )
    measures = {measure.option: measure for measure in study.options.hardening.catalogue}
    effect, switches = np.zeros(threat.units.shape), []
    for project in case.projects:
        lines = [index[line] for line in project.lines]
        if project.measure == NEW_SWITCH:
            switches += lines
        else:
            whole = measures[project.measure].effect_on(threat.has_own_chance[lines])
            effect[:, lines] += whole * project.shares
    hardened = study.with_switches_on(switches) if switches else study
    return (
        quick_plan(study.with_damage(threat.damage(storm.failures))),
        quick_plan(hardened.with_damage(threat.damage(storm.despite(effect)))),
    )
